"""The name under which the library keeps what it knows about one printer."""

from urllib.parse import quote, unquote

_PICKS_A_DEVICE = ("port", "serial")
_LONGEST = 200


def device_key(uri: str) -> str:
    """A file name for a device URI. Options of the line, such as its speed, do not change it."""
    place, _, query = uri.partition("://")[2].partition("?")
    link, _, address = unquote(place).partition("/")
    link = link.lower()
    pairs = (option.partition("=") for option in query.replace("+", "&").split("&"))
    options = {name.lower(): unquote(value) for name, _, value in pairs}
    words = [link, address if link == "serial" else address.lower().removesuffix("+")]
    words += [f"{name}={options[name]}" for name in _PICKS_A_DEVICE if options.get(name)]
    return quote(",".join(words), safe=",=:", errors="replace")[-_LONGEST:]

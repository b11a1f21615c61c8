"""The options string that CUPS hands to a filter or a backend."""

_QUOTES = "'\""


def parse_options(text: str) -> dict[str, str]:
    """Read options as libcups does, with the names in lower case. Nothing is an error.

    A bare `name` is true and a bare `noname` false. The last of two equal names wins.
    """
    options = {}
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        start = at
        while at < len(text) and text[at] != "=" and not text[at].isspace():
            at += 1
        name = text[start:at].lower()
        if text[at : at + 1] == "=":
            options[name], at = _read_value(text, at + 1)
        elif name.startswith("no"):
            options[name[2:]] = "false"
        else:
            options[name] = "true"
    options.pop("", None)
    return options


def _read_value(text: str, at: int) -> tuple[str, int]:
    """Read up to the first space outside quotes and braces; give the value and where it ends."""
    value: list[str] = []
    quote = ""
    depth = 0
    bare = False
    while at < len(text) and (quote or depth or not text[at].isspace()):
        char = text[at]
        at += 1
        if char == "\\" and at < len(text):
            value.append(text[at])
            at += 1
        elif char == quote:
            quote = ""
        elif char in _QUOTES and not (bare or quote or depth):
            quote = char
        else:
            if char == "{" and not (bare or quote):
                depth += 1
            elif char == "}" and depth:
                depth -= 1
            elif char != "," and not quote and not depth:
                bare = True
            value.append(char)
    return "".join(value), at

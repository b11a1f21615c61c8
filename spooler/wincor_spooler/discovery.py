"""The lines in which a backend lists its devices."""

from typing import NamedTuple

from wincor_spooler.messages import one_line

# Even with every byte escaped, the four texts stay within the 2048 bytes that CUPS reads as a line.
_MOST_BYTES = 160


class Listing(NamedTuple):
    device_class: str
    """"direct", "serial" or "network"."""
    uri: str
    """Percent-encoded."""
    make_and_model: str
    info: str
    device_id: str = ""
    location: str = ""


def discovery_line(listing: Listing) -> str:
    device_class, uri, *texts = listing
    return " ".join([device_class, uri, *map(_quoted, texts)])


def _quoted(text: str) -> str:
    short = one_line(text).encode()[:_MOST_BYTES].decode(errors="ignore")
    return '"' + short.replace("\\", "\\\\").replace('"', '\\"') + '"'

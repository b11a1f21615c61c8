"""The byte pairs that a printer acts on wherever they stand, even inside a picture."""

import re

FIRST_BYTES = {0x10: (0x04, 0x05), 0x1D: (0x03, 0x04, 0x05)}
"""Each byte that can open a real-time command, with the bytes that complete it."""

# Both first bytes hold a dot that stands alone. Moving that one by a place cannot touch a
# bar code, whose bars are at least two dots wide, and the result starts no other pair.
_ONE_DOT_MOVED = {0x10: b"\x08", 0x1D: b"\x1e"}

_PAIR = re.compile(
    b"|".join(b"%c(?=[%b])" % (first, bytes(seconds)) for first, seconds in FIRST_BYTES.items())
)


def holds_realtime(data: bytes) -> bool:
    return _PAIR.search(data) is not None


def defuse(dots: bytes) -> bytes:
    """Move one dot in each pair of picture bytes that would be a real-time command."""
    return _PAIR.sub(lambda pair: _ONE_DOT_MOVED[pair[0][0]], dots)

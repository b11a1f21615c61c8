"""Commands of the slip station on the TH320 and TH420."""

from wincor_printer.commands import ESC, word

SELECT_SLIP = ESC + b"c0\x04"
SELECT_RECEIPT = ESC + b"c0\x01"
EJECT = b"\x0c"

BAND_ROWS = 8
PRINT_BAND = ESC + b"J" + bytes([2 * BAND_ROWS])
"""Print the line and feed one band. The unit is half a row."""


def band(columns: bytes) -> bytes:
    """Eight rows as columns of one byte. No row may hold two dots side by side."""
    return ESC + b"*\x01" + word(len(columns)) + columns

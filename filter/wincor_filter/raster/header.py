"""The page headers of CUPS raster versions 1 to 3, PWG raster and Apple raster."""

import struct
from enum import Enum, auto
from typing import NamedTuple

from wincor_spooler.errors import UserError


class Colours(Enum):
    GREY = auto()
    BLACK = auto()
    RGB = auto()
    CMYK = auto()

    @property
    def channels(self) -> int:
        return {Colours.RGB: 3, Colours.CMYK: 4}.get(self, 1)


class Format(NamedTuple):
    byte_order: str
    header_bytes: int
    compressed: bool
    apple: bool = False
    preamble_bytes: int = 0


class Header(NamedTuple):
    width: int
    height: int
    resolution: tuple[int, int]
    colours: Colours
    bits: int
    """For each channel of a pixel."""
    row_bytes: int
    copies: int


FORMATS = {
    b"RaSt": Format(">", 420, compressed=False),
    b"tSaR": Format("<", 420, compressed=False),
    b"RaS2": Format(">", 1796, compressed=True),
    b"2SaR": Format("<", 1796, compressed=True),
    b"RaS3": Format(">", 1796, compressed=False),
    b"3SaR": Format("<", 1796, compressed=False),
    b"UNIR": Format(">", 32, compressed=True, apple=True, preamble_bytes=8),
}

_CUPS_COLOURS = {
    **dict.fromkeys((0, 18), Colours.GREY),
    **dict.fromkeys((1, 19, 20), Colours.RGB),
    3: Colours.BLACK,
    6: Colours.CMYK,
}
_APPLE_COLOURS = {
    **dict.fromkeys((0, 4), Colours.GREY),
    **dict.fromkeys((1, 3, 5), Colours.RGB),
    6: Colours.CMYK,
}
_RESOLUTIONS = range(10, 2401)
_MOST_PIXELS_ACROSS = 1 << 16
_MOST_PADDING_BYTES = 8


def parse_header(data: bytes, form: Format) -> Header:
    """Every number is checked here, before anything is allocated by it."""
    header = _parse_apple(data) if form.apple else _parse_cups(data, form.byte_order)
    if header.bits not in ((1, 2, 4, 8, 16) if header.colours.channels == 1 else (8, 16)):
        raise UserError(f"Raster with {header.bits} bits for each colour is not supported.")
    if not all(dpi in _RESOLUTIONS for dpi in header.resolution):
        across, down = header.resolution
        raise UserError(f"The raster's resolution of {across} x {down} dpi is not possible.")
    needed = (header.width * header.bits * header.colours.channels + 7) // 8
    if not (
        0 < header.width <= _MOST_PIXELS_ACROSS
        and header.height > 0
        and needed <= header.row_bytes <= needed + _MOST_PADDING_BYTES
    ):
        raise UserError(
            f"The raster's header is damaged: it gives {header.width} x {header.height} pixels "
            f"and {header.row_bytes} bytes for each row."
        )
    return header


def _parse_cups(data: bytes, byte_order: str) -> Header:
    across, down = struct.unpack_from(f"{byte_order}2I", data, 276)
    (copies,) = struct.unpack_from(f"{byte_order}I", data, 340)
    width, height, _, bits, _, row_bytes, order, space = struct.unpack_from(
        f"{byte_order}8I", data, 372
    )
    colours = _colours(_CUPS_COLOURS, space)
    if order and colours.channels > 1:
        raise UserError("Raster whose colours come in separate bands or planes is not supported.")
    return Header(width, height, (across, down), colours, bits, row_bytes, max(1, copies))


def _parse_apple(data: bytes) -> Header:
    pixel_bits, space, width, height, dpi = struct.unpack_from(">BB10x3I", data)
    colours = _colours(_APPLE_COLOURS, space)
    row_bytes = (width * pixel_bits + 7) // 8
    return Header(width, height, (dpi, dpi), colours, pixel_bits // colours.channels, row_bytes, 1)


def _colours(table: dict[int, Colours], space: int) -> Colours:
    if space not in table:
        raise UserError(
            f"Raster in colour space {space} is not supported. Send grey, black, RGB or CMYK."
        )
    return table[space]

"""Raster pages for the layout: passing by once, or kept on disk to be read again."""

import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from wincor_filter import limits
from wincor_filter.picture.bitmap import BitmapPage, to_grey
from wincor_filter.picture.page import Pixels
from wincor_filter.raster.header import Header
from wincor_filter.source import nameless_file
from wincor_printer.models import DOTS_PER_INCH

_Item = TypeVar("_Item")


def dots_per_pixel(header: Header) -> tuple[float, float]:
    """A header holds whole numbers, so 203 and 204 dpi both mean the head's own resolution."""
    across, down = (
        1 if abs(dpi - DOTS_PER_INCH) < 1 else DOTS_PER_INCH / dpi for dpi in header.resolution
    )
    return across, down


def passing_page(header: Header, bands: Iterable[Pixels], in_colour: bool) -> BitmapPage:
    size = (header.width, header.height)
    return BitmapPage(
        size, dots_per_pixel(header), lambda: bands if in_colour else map(to_grey, bands)
    )


class PageStore:
    def __init__(self, pages: Iterable[tuple[Header, Iterable[Pixels]]], in_colour: bool) -> None:
        self._file = nameless_file()
        self.pages: list[BitmapPage] = []
        self.checksums: list[int] = []
        for header, bands in pages:
            self._add(header, bands if in_colour else map(to_grey, bands))
        self._file.flush()

    def _add(self, header: Header, bands: Iterable[Pixels]) -> None:
        places: list[tuple[int, int, tuple[int, ...]]] = []

        def read() -> Iterator[Pixels]:
            for offset, size, shape in places:
                data = os.pread(self._file.fileno(), size, offset)
                yield np.frombuffer(data, np.uint8).reshape(shape)

        self.pages.append(BitmapPage((header.width, header.height), dots_per_pixel(header), read))
        checksum = 0
        for band in bands:
            data = band.tobytes()
            places.append((self._file.tell(), len(data), band.shape))
            limits.check_file_size(self._file.tell() + len(data))
            self._file.write(data)
            checksum = zlib.crc32(data, checksum)
        self.checksums.append(checksum)


def one_copy(pages: Sequence[_Item], checksums: list[int], copies: int) -> Sequence[_Item] | None:
    """The pages of one copy, if these are that many copies, collated or not."""
    count = len(pages) // copies
    if checksums == checksums[:count] * copies:
        return pages[:count]
    if checksums == [checksum for checksum in checksums[::copies] for _ in range(copies)]:
        return pages[::copies]
    return None

"""A PDF's pages: their sizes from `pdfinfo`, their pixels from `pdftoppm`."""

import re
from collections.abc import Iterator

from wincor_filter import limits
from wincor_filter.pdf.poppler import Poppler, Run
from wincor_filter.picture.page import Box, Pixels, band_sizes, whole
from wincor_printer.models import DOTS_PER_INCH
from wincor_spooler.errors import UserError

_DOTS_PER_POINT = DOTS_PER_INCH / 72
_MOST_BYTES_AT_ONCE = 80 << 20
"""Poppler holds all that one run draws, so a long page takes several runs."""

_PAGE_COUNT = re.compile(r"^Pages: +(\d+)$", re.MULTILINE)
_PAGE = re.compile(r"Page +(\d+) size: +(\d\S*) x (\d\S*) pts.*\nPage +\1 rot: +(\d+)")


class PdfPage:
    def __init__(
        self, poppler: Poppler, number: int, size: tuple[float, float], in_colour: bool
    ) -> None:
        self.width, self.height = size
        self._poppler = poppler
        self._number = number
        self._channels = 3 if in_colour else 1
        self._started: dict[tuple[float, Box], Run] = {}

    def start_rendering(self) -> None:
        """Have Poppler draw the page at actual size while this process does other work."""
        first = next(self._parts(whole(self)))
        self._started[1, first] = self._start(1, first)

    def render(self, scale: float, box: Box) -> Iterator[Pixels]:
        # Imported here so that `start_rendering` need not wait for it.
        import numpy as np

        for part in self._parts(box):
            run = self._started.pop((scale, part), None) or self._start(scale, part)
            _, size, _ = (run.output.readline().split() for _ in range(3))
            drawn = size == [b"%d" % part.width, b"%d" % part.height]
            for rows in band_sizes(part.width, part.height):
                shape = (rows, part.width, 3) if self._channels == 3 else (rows, part.width)
                length = rows * part.width * self._channels
                data = run.output.read(length)
                if not drawn or len(data) < length:
                    run.output.close()
                    run.finish()
                    raise UserError(f"Page {self._number} of the PDF cannot be drawn.")
                yield np.frombuffer(data, np.uint8).reshape(shape)
            run.finish()

    def _parts(self, box: Box) -> Iterator[Box]:
        step = _MOST_BYTES_AT_ONCE // (box.width * self._channels)
        for top in range(box.top, box.bottom, step):
            yield box._replace(top=top, bottom=min(top + step, box.bottom))

    def _start(self, scale: float, box: Box) -> Run:
        options = {
            "-f": self._number,
            "-l": self._number,
            "-r": DOTS_PER_INCH * scale,
            "-x": box.left,
            "-y": box.top,
            "-W": box.width,
            "-H": box.height,
        }
        words = [str(word) for option in options.items() for word in option]
        colours = ["-gray"] if self._channels == 1 else []
        return self._poppler.start("pdftoppm", "-cropbox", *colours, *words)


def read_pages(poppler: Poppler, in_colour: bool) -> list[PdfPage]:
    run = poppler.start("pdfinfo", "-f", "1", "-l", str(limits.PAGES))
    report = run.output.read().decode(errors="replace")
    run.finish()
    # The title comes first and can imitate any line, so only what follows the last count is read.
    *_, count, rest = ["0", *_PAGE_COUNT.split(report)]
    limits.check_page_count(int(count))
    pages = []
    for number, width, height, turn in _PAGE.findall(rest):
        size = (float(width) * _DOTS_PER_POINT, float(height) * _DOTS_PER_POINT)
        size = size[::-1] if int(turn) % 180 else size
        limits.check_page_size(*size)
        pages.append(PdfPage(poppler, int(number), size, in_colour))
    if not pages or len(pages) != int(count):
        raise UserError("The PDF is damaged: its pages cannot be found. Create it again.")
    return pages

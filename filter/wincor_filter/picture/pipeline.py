"""The way of every page, whatever it was read from: layout, planes, rows."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from wincor_filter.document import Document, Strip
from wincor_filter.picture import slip
from wincor_filter.picture.bitmap import turned
from wincor_filter.picture.layout import SLACK, Zone, scaled_part
from wincor_filter.picture.page import Box, Page, Pixels, whole
from wincor_filter.picture.planes import Planes, to_planes
from wincor_filter.picture.survey import Placed, survey
from wincor_filter.picture.trim import join_trimmed, join_whole
from wincor_filter.rows import encode_rows
from wincor_filter.settings import Settings
from wincor_printer.models import DOTS_PER_INCH, DOTS_PER_MM, RowCommand, Slip

_CLIPPED = "The page is wider than the printer can print, and its right edge was left off."


def lay_out(pages: Sequence[Page], settings: Settings) -> Document:
    """A document of the pages that the job selects, turned as it asks."""
    document = Document(settings.copies)
    selected = [
        turned(pages[index], settings.quarter_turns) for index in document.select(settings, pages)
    ]
    placed = survey(selected, print_zone(settings), settings)
    if placed and not any(page.ink for page in placed):
        document.warn("Nothing was printed: the document is blank.")
    document.receipts = receipts(placed, settings, document)
    return document


def print_zone(settings: Settings) -> Zone:
    if settings.slip:
        width = slip.width_in_receipt_dots(settings.slip)
        return Zone(width, width, centred=False)
    return Zone(round(settings.roll.millimetres * DOTS_PER_MM), settings.roll.dots)


def receipts(
    pages: Iterable[Placed], settings: Settings, document: Document
) -> Iterator[Iterable[Strip]]:
    """Pages are counted, and warnings given, on the document as they are read."""
    if settings.slip:
        for page in pages:
            yield _form(page, settings.slip, settings, document)
        return
    join = join_whole if settings.keep_margins else join_trimmed
    rows = (_rows(page, settings, document) for page in pages)
    for group in ([page] for page in rows) if settings.cut == "Page" else [rows]:
        yield encode_rows(join(group), settings.row_command)


def _rows(placed: Placed, settings: Settings, document: Document) -> Iterator[bytes]:
    document.pages += 1
    zone = print_zone(settings)
    two_colour = settings.row_command is RowCommand.GS_83
    blank = bytes(zone.head // 8 * (1 + two_colour))
    size = whole(placed.page, placed.placement.scale)
    done = 0
    if placed.ink:
        part = scaled_part(size, placed.ink, placed.placement, zone)
        yield from itertools.repeat(blank, part.top)
        for planes in _planes(_on_head(placed, part, zone, document), settings):
            yield from planes.rows(two_colour)
        done = part.bottom
    yield from itertools.repeat(blank, size.height - done)


def _form(placed: Placed, station: Slip, settings: Settings, document: Document) -> Iterator[Strip]:
    """A form keeps the blank above its ink, because it is printed to fit lines and boxes."""
    from wincor_filter.picture.resample import resample

    document.pages += 1
    if not placed.ink:
        return
    zone = print_zone(settings)
    size = whole(placed.page, placed.placement.scale)
    part = scaled_part(size, placed.ink, placed.placement, zone)._replace(top=0)
    rows = max(1, round(part.height * station.rows_per_inch / DOTS_PER_INCH))
    bands = resample(
        _on_head(placed, part, zone, document),
        (zone.head, part.height),
        (station.dots, rows),
        Box(0, 0, station.dots, rows),
    )
    dots = np.concatenate([planes.ink for planes in _planes(bands, settings)])
    yield from slip.encode_form(dots, station)


def _on_head(placed: Placed, part: Box, zone: Zone, document: Document) -> Iterator[Pixels]:
    """Bands that are exactly as wide as the head. Its last dot takes in a dot or two too many."""
    start = part.left - placed.placement.left
    room = zone.head - start
    for band in placed.page.render(placed.placement.scale, part):
        padded = np.full((len(band), zone.head, *band.shape[2:]), 255, np.uint8)
        padded[:, start : start + part.width] = band[:, :room]
        if part.width > room + SLACK:
            document.warn(_CLIPPED)
        elif part.width > room:
            padded[:, -1] = band[:, room - 1 :].min(axis=1)
        yield padded


def _planes(bands: Iterable[Pixels], settings: Settings) -> Iterator[Planes]:
    return to_planes(bands, settings.second_colour, settings.halftone, settings.darkness)

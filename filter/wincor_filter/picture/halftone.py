"""Darkness (0 is white, 255 black) into dots. Pure black and white pass through unchanged.

`Auto` sorts each pixel by its surroundings. Marks on bare paper (text, rules, codes) are cut
at half of their own darkness, so grey and coloured ones come out solid and at their true
width. Areas of tone are dithered, except along hard edges, which keeps text on a fill crisp.
"""

import functools
from collections.abc import Callable

import numpy as np

from wincor_filter.picture.neighbours import highest, lowest
from wincor_filter.picture.page import Dots, Pixels

PAPER_DARKNESS = 20
"""Up to here is white: scans and off-white backgrounds must not print as specks."""
REACH = 120
"""No dot depends on a pixel that is more rows away than this."""

_SOLID_DARKNESS = 235
_THIN_MARK = 9
"""Narrower than this, in dots, is a mark whatever its shade."""
_HEAVY_TYPE = 41
"""Narrower than this is a stroke of large type, if it is dark and even..."""
_LONGEST_STROKE = 81
"""...and not a bar longer than this."""
_FILL_SPREAD = 129
_TYPE_DARKNESS = 90
_EVEN_SHADE = 3
_HARD_EDGE = 110
_HARD_EDGE_DARKNESS = 200
_STROKE_CONTRAST = 70
_LINE_HEIGHT = 25


def halftone(darkness: Pixels, method: str, boost: int, top: int) -> Dots:
    """`boost` runs from -2 (lightest) to 2. `top` is the band's first row on its page."""
    if not ((darkness > PAPER_DARKNESS) & (darkness < _SOLID_DARKNESS)).any():
        return darkness >= _SOLID_DARKNESS
    return _METHODS[method](darkness, boost, top)


def _threshold(darkness: Pixels, boost: int, _top: int) -> Dots:
    return darkness > _share(255, boost)


def _photo(darkness: Pixels, boost: int, _top: int) -> Dots:
    # Imported here because no other method needs Pillow.
    from PIL import Image

    tones = _tone_curve(boost)[darkness]
    diffused = np.asarray(Image.fromarray(tones).convert("1"))
    # Error that is carried over from a neighbour must not speckle white or pit black.
    dots: Dots = (diffused & (tones > 0)) | (tones == 255)
    return dots


def _auto(darkness: Pixels, boost: int, top: int) -> Dots:
    peak = highest(darkness, 3)
    # Faint pixels close to strong ink are its blur, or JPEG's ripples, and no marks themselves.
    floor = np.maximum(highest(peak, 7) // 5, PAPER_DARKNESS)
    marks = (darkness > np.maximum(_share(peak, boost), floor)) | (darkness >= _SOLID_DARKNESS)
    thick = lowest(darkness > PAPER_DARKNESS, _THIN_MARK)
    tones = thick & (darkness < _SOLID_DARKNESS)
    if not tones.any():
        return marks

    high, low = highest(peak, 3), lowest(darkness, 5)
    contrast = high - low
    heavy_type = (contrast <= _EVEN_SHADE) & (darkness >= _TYPE_DARKNESS) & ~_wide(thick)
    areas = highest(tones & ~highest(heavy_type, 7), _THIN_MARK + 6)
    # White text parts a fill into thin pieces, which belong to it all the same.
    areas |= lowest(highest(areas, _LINE_HEIGHT, 1), _LINE_HEIGHT, 1)

    hard_edges = (contrast >= _HARD_EDGE) & (high >= _HARD_EDGE_DARKNESS)
    crisp = darkness > low + _share(contrast, boost)
    dithered = _tone_curve(boost)[darkness] > _screen(darkness.shape, top)
    sharpened = hard_edges | (_near_strokes(high, low) & (contrast >= _STROKE_CONTRAST))
    return np.where(areas, np.where(sharpened, crisp, dithered), marks)


def _near_strokes(high: Pixels, low: Pixels) -> Dots:
    """Near lines that are darker or lighter than what lies on both of their sides."""
    without_light_lines, without_dark_lines = lowest(high, 5), highest(low, 5)
    difference = np.subtract(without_light_lines, without_dark_lines, dtype=np.int16)
    return highest(difference >= _STROKE_CONTRAST, 5)


def _wide(thick: Dots) -> Dots:
    """Near parts of thick shapes that no letter could hold: these are fills, corners and all."""
    square, bar = _HEAVY_TYPE - _THIN_MARK + 1, _LONGEST_STROKE - _THIN_MARK + 1
    return highest(lowest(thick, square) | lowest(thick, 1, bar), _FILL_SPREAD)


def _share(darkness: "Pixels | int", boost: int) -> Pixels:
    """Half of it, or less for darker print."""
    share: Pixels = (np.asarray(darkness, np.uint16) * (16 - 3 * boost) >> 5).astype(np.uint8)
    return share


@functools.cache
def _tone_curve(boost: int) -> Pixels:
    tone = np.interp(np.arange(256), (PAPER_DARKNESS, _SOLID_DARKNESS), (0, 1))
    curve: Pixels = np.round(255 * tone ** (1.3**-boost)).astype(np.uint8)
    return curve


def _screen(shape: tuple[int, ...], top: int) -> Pixels:
    """Bayer's ordered thresholds. They depend on position alone, so bands leave no seam."""
    cell = np.zeros((1, 1), np.uint8)
    for _ in range(3):
        cell = np.block([[4 * cell, 4 * cell + 2], [4 * cell + 3, 4 * cell + 1]])
    height, width = shape
    tiles = (height // len(cell) + 1, width // len(cell) + 1)
    return np.tile(np.roll(4 * cell + 1, -top, axis=0), tiles)[:height, :width].astype(np.uint8)


_METHODS: dict[str, Callable[[Pixels, int, int], Dots]] = {
    "Auto": _auto,
    "Threshold": _threshold,
    "Photo": _photo,
}

"""Which pixels belong to the paper's second colour."""

import numpy as np

from wincor_filter.picture.bitmap import to_grey
from wincor_filter.picture.halftone import PAPER_DARKNESS
from wincor_filter.picture.neighbours import highest, total
from wincor_filter.picture.page import Dots, Pixels

REACH = 2
_CHANNELS = {"red": (0, 1, 2), "blue": (2, 0, 1)}
_FAINTEST_HUE = 12
_STRONG_HUE = 150
_FULL_INK = 200


def separate(pixels: Pixels, colour: str | None) -> "tuple[Pixels, Dots | None]":
    """Each pixel's darkness, and which pixels are of the colour, if any are.

    A pixel in full ink speaks for itself. Any other goes with its neighbours, because smoothed
    and compressed edges stray in hue and would print as a fringe.
    """
    darkness = ~to_grey(pixels)
    if colour is None or pixels.ndim == 2:
        return darkness, None
    own, second, third = (pixels[..., at].astype(np.int16) for at in _CHANNELS[colour])
    # Highest for the pure colour; lower the more it leans to a neighbour on the colour wheel.
    hue = own - ((second + third) >> 1) - (np.abs(second - third) >> 2)
    if hue.max() < _FAINTEST_HUE:
        return darkness, None

    ink = 255 - np.minimum(own, np.minimum(second, third))
    window = 2 * REACH + 1
    by_neighbours = 5 * total(hue, window) > 2 * total(ink, window)
    full = ink >= _FULL_INK
    hue_beside = highest(hue, 3)
    black = full & ((8 * hue < ink) | (2 * hue < hue_beside))
    coloured = (full & (4 * hue > 3 * ink)) | (by_neighbours & ~black)
    # The paper has one shade of its colour, which a strong red or blue should get undithered.
    strength = np.minimum(255, darkness + (darkness >> 1).astype(np.uint16)).astype(np.uint8)
    tinged = coloured | (full & (hue_beside >= _STRONG_HUE))
    return np.where(tinged & (darkness > PAPER_DARKNESS), strength, darkness), coloured

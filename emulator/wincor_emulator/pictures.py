"""Dots as pictures for people to look at."""

import numpy as np
from PIL import Image

from .dots import Dots, blank, enlarge

_SECOND_COLOURS = {"mono": (0, 0, 0), "red": (208, 16, 32), "blue": (16, 64, 200)}


def receipt_image(dots: Dots, paper: str = "red") -> Image.Image:
    """An RGB picture with one pixel to a dot; `paper` names the second colour."""
    if not len(dots):
        dots = blank(1, dots.shape[1])  # image formats have no empty picture
    palette = np.array([(255, 255, 255), (0, 0, 0), _SECOND_COLOURS[paper]], np.uint8)
    return Image.fromarray(palette[dots])


def slip_image(dots: Dots) -> Image.Image:
    """A form in its true proportions: a pin's mark is two columns wide, and a row as high."""
    marks = dots.copy()
    marks[:, 1:] |= dots[:, :-1]
    return receipt_image(enlarge(marks, across=1, down=2))

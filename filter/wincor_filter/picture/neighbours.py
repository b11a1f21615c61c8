"""The extreme or the sum of each pixel's neighbourhood. Beyond the edge lie zeros."""

from typing import Any, TypeVar

import numpy as np

from wincor_filter.picture.page import Numbers

_Array = TypeVar("_Array", bound=Numbers)


def highest(values: _Array, height: int, width: int | None = None) -> _Array:
    """For booleans, this grows a shape. Sizes are odd."""
    return _sweep(values, np.maximum, height, width or height)


def lowest(values: _Array, height: int, width: int | None = None) -> _Array:
    """For booleans, this shrinks a shape. Sizes are odd."""
    return _sweep(values, np.minimum, height, width or height)


def total(values: Numbers, size: int) -> Numbers:
    height, width = values.shape
    padded = np.pad(values, size // 2)
    rows = sum((padded[at : at + height] for at in range(1, size)), padded[:height])
    return sum((rows[:, at : at + width] for at in range(1, size)), rows[:, :width])


def _sweep(values: _Array, pick: np.ufunc, height: int, width: int) -> _Array:
    """Each pass doubles the span that is covered, so a wide window costs few passes."""
    swept: Any = np.pad(values, ((height // 2,) * 2, (width // 2,) * 2))
    for size in (height, width):
        span = 1
        while span < size:
            step = min(span, size - span)
            swept = pick(swept[:-step], swept[step:])
            span += step
        swept = swept.T
    result: _Array = swept
    return result

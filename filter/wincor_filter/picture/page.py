"""What the layout needs of a page. This module loads no numpy, so a renderer can start first."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Pixels: TypeAlias = "NDArray[np.uint8]"
"""A band of rows, grey (rows, columns) or RGB (rows, columns, 3). White is 255."""

Dots: TypeAlias = "NDArray[np.bool_]"

Numbers: TypeAlias = "NDArray[Any]"

BAND_ROWS = 512
_BAND_PIXELS = 1024 * BAND_ROWS


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top


class Page(Protocol):
    width: float
    """In the printer's dots, at actual size."""
    height: float

    def render(self, scale: float, box: Box) -> Iterator[Pixels]:
        """A part of `whole(page, scale)`, from the top."""


def whole(page: Page, scale: float = 1) -> Box:
    # Sizes in points are rounded, and must not gain a dot by it.
    width, height = (max(1, math.ceil(size * scale - 0.05)) for size in (page.width, page.height))
    return Box(0, 0, width, height)


def band_sizes(width: int, height: int) -> Iterator[int]:
    """How many rows to take at a time, so that no band needs much memory."""
    step = max(1, min(BAND_ROWS, _BAND_PIXELS // width))
    return (min(step, height - top) for top in range(0, height, step))

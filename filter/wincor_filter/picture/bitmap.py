"""Pages that are pixels already: raster, images, and any page once it has been turned."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from wincor_filter import limits
from wincor_filter.picture.page import Box, Page, Pixels, band_sizes, whole

_LUMINANCE = (77, 150, 29)


class BitmapPage:
    def __init__(
        self,
        pixels: tuple[int, int],
        dots_per_pixel: tuple[float, float],
        bands: Callable[[], Iterable[Pixels]],
    ) -> None:
        self.width = pixels[0] * dots_per_pixel[0]
        self.height = pixels[1] * dots_per_pixel[1]
        limits.check_page_size(self.width, self.height)
        self._pixels = pixels
        self._dots_per_pixel = dots_per_pixel
        self.bands = bands

    def with_bands(self, bands: Callable[[], Iterable[Pixels]]) -> "BitmapPage":
        return BitmapPage(self._pixels, self._dots_per_pixel, bands)

    def render(self, scale: float, box: Box) -> Iterator[Pixels]:
        size = whole(self, scale)
        if (size.width, size.height) == self._pixels:
            return crop(self.bands(), box)
        # Imported here because a page at the printer's own resolution needs no Pillow.
        from wincor_filter.picture.resample import resample

        return resample(self.bands(), self._pixels, (size.width, size.height), box)


def turned(page: Page, quarter_turns: int) -> Page:
    """The page turned anticlockwise. It is held whole only while it is being read."""
    if not quarter_turns:
        return page
    size = whole(page)
    limits.check_pixels(size.width, size.height)
    width, height = (size.height, size.width) if quarter_turns % 2 else (size.width, size.height)

    def bands() -> Iterator[Pixels]:
        pixels = np.rot90(np.concatenate(list(page.render(1, size))), quarter_turns)
        top = 0
        for rows in band_sizes(width, height):
            yield np.ascontiguousarray(pixels[top : top + rows])
            top += rows

    return BitmapPage((width, height), (1, 1), bands)


def crop(bands: Iterable[Pixels], box: Box) -> Iterator[Pixels]:
    top = 0
    for band in bands:
        part = band[max(0, box.top - top) : max(0, box.bottom - top), box.left : box.right]
        top += len(band)
        if len(part):
            yield part


def to_grey(pixels: Pixels) -> Pixels:
    if pixels.ndim == 2:
        return pixels
    red, green, blue = (
        pixels[..., channel].astype(np.uint16) * weight for channel, weight in enumerate(_LUMINANCE)
    )
    grey: Pixels = ((red + green + blue) >> 8).astype(np.uint8)
    return grey

"""The PGM or PPM picture that `pdftoppm` writes."""

import functools
from collections.abc import Iterator
from typing import IO

import numpy as np

from wincor_filter.picture.page import Box, Numbers, Pixels, band_sizes

_HAIRLINE = 224
_FAINT_MARK = 228


def read_pixmap(stream: IO[bytes], box: Box, channels: int, samples: int) -> Iterator[Pixels]:
    """Bands of the box's size, from a picture with `samples` pixels to a dot each way.

    Poppler stops at the page's edge, so the last dot may lack samples; those count as white.
    Raises EOFError if the picture is not all there.
    """
    _, size, _ = (stream.readline().split() for _ in range(3))
    width, height = map(int, size) if len(size) == 2 else (0, 0)
    short_by = (box.width * samples - width, box.height * samples - height)
    if not (width and all(0 <= count <= samples for count in short_by)):
        raise EOFError
    for rows in band_sizes(box.width * samples**2, box.height):
        present = min(rows * samples, height)
        height -= present
        data = stream.read(present * width * channels)
        if len(data) < present * width * channels:
            raise EOFError
        pixels = np.frombuffer(data, np.uint8).reshape(present, width, channels)
        missing = ((0, rows * samples - present), (0, box.width * samples - width), (0, 0))
        if any(count for _, count in missing):
            pixels = np.pad(pixels, missing, constant_values=255)
        pixels = _averaged(pixels, samples)
        yield pixels if channels > 1 else pixels[..., 0]


def _averaged(pixels: Pixels, samples: int) -> Pixels:
    if samples == 1:
        return pixels
    total = _combined(pixels.astype(np.uint16), samples, np.add)
    average = ((total + samples**2 // 2) // samples**2).astype(np.uint8)
    # Poppler draws a hairline one sample wide, and a grey one must not fade into the paper.
    hairlines = _combined(pixels, samples, np.minimum) <= _HAIRLINE
    averaged: Pixels = np.where(hairlines, np.minimum(average, _FAINT_MARK), average)
    return averaged


def _combined(pixels: Numbers, samples: int, combine: np.ufunc) -> Numbers:
    rows = functools.reduce(combine, (pixels[at::samples] for at in range(samples)))
    return functools.reduce(combine, (rows[:, at::samples] for at in range(samples)))

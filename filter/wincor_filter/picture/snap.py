"""Bar codes and QR codes, moved by less than a dot so that their edges fall between dots.

An edge in the middle of a dot is rounded either way by the slightest noise, and a bar of two
dots comes out one or three wide. A code's edges all lie at the same place within a dot, which
is how it is told from text and photographs, and which says how far to move it.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from wincor_filter.picture.bitmap import to_grey
from wincor_filter.picture.neighbours import highest
from wincor_filter.picture.page import Dots, Pixels

_STEEP = 64
_LEAST_EDGES_IN_A_ROW = 8
_LEAST_EDGES = 200
_MARGIN_ROWS = 2
_CODE_ROWS = range(36, 480)
_LEAST_AGREEMENT = 0.25
_LEAST_SHIFT = 0.05
_GAIN = 0.8
_MID_GREY = 127.5


def snap_codes(bands: Iterable[Pixels]) -> Iterator[Pixels]:
    """Rows are held back only until the run of busy rows that they belong to has ended."""
    held: list[Pixels] = []
    for band in bands:
        pixels = np.concatenate([*held, band])
        runs = _busy_runs(pixels)
        end = max(0, len(pixels) - _MARGIN_ROWS)
        if runs and runs[-1].stop == len(pixels):
            unfinished = runs.pop()
            end = unfinished.start if len(unfinished) < _CODE_ROWS.stop else end
        held = [pixels[end:]]
        yield _snapped(pixels, runs)[:end]
    for pixels in held:
        yield _snapped(pixels, _busy_runs(pixels))


def _busy_runs(pixels: Pixels) -> list[range]:
    edges = np.count_nonzero(_edges(to_grey(pixels)), axis=1)
    busy = highest(edges[:, None] >= _LEAST_EDGES_IN_A_ROW, 2 * _MARGIN_ROWS + 1, 1)[:, 0]
    bounds = np.flatnonzero(np.diff(busy, prepend=False, append=False))
    return [range(start, stop) for start, stop in bounds.reshape(-1, 2).tolist()]


def _snapped(pixels: Pixels, runs: list[range]) -> Pixels:
    for run in runs:
        if len(run) in _CODE_ROWS:
            block = pixels[run.start : run.stop]
            _snap_across(block)
            _snap_across(block.swapaxes(0, 1))
    return pixels


def _snap_across(block: Pixels) -> None:
    grey = to_grey(block)
    edges = _edges(grey)
    before, after = grey[:, :-1][edges].astype(np.float32), grey[:, 1:][edges]
    if len(before) < _LEAST_EDGES:
        return
    # Where each edge passes mid-grey, from the border between its two dots, as an angle.
    offsets = (_MID_GREY - before) / (after - before) - 0.5
    mean = np.exp(2j * np.pi * offsets).mean()
    shift = np.angle(mean) / (2 * np.pi)
    if abs(mean) >= _LEAST_AGREEMENT and abs(shift) >= _LEAST_SHIFT:
        slopes = np.subtract(block[:, 2:], block[:, :-2], dtype=np.int16)
        block[:, 1:-1] = np.clip(block[:, 1:-1] + _GAIN * shift * slopes, 0, 255)


def _edges(grey: Pixels) -> Dots:
    """Where a dot and the next are clearly one light and one dark."""
    lighter, darker = np.maximum(grey[:, :-1], grey[:, 1:]), np.minimum(grey[:, :-1], grey[:, 1:])
    return (lighter > 127) & (darker <= 127) & (lighter - darker > _STEEP)

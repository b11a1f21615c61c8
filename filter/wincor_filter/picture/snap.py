"""Bar codes and QR codes, moved by up to a dot or so, so that their edges fall between dots.

An edge in the middle of a dot is rounded either way by the slightest noise, and a bar of two
dots comes out one or three wide. A code's edges all lie at the same place within a dot, which
is how it is told from text and photographs, and which says how far to move it.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from wincor_filter.picture.bitmap import to_grey
from wincor_filter.picture.neighbours import highest
from wincor_filter.picture.page import Dots, Numbers, Pixels

_STEEP = 64
_LEAST_EDGES_IN_A_ROW = 8
_LEAST_EDGES_PER_DOT = 0.08
_MARGIN_ROWS = 2
_MARGIN_COLUMNS = 6
_CODE_ROWS = range(36, 480)
_LEAST_AGREEMENT = 0.35
_LEAST_SHIFT = 0.05
_DRIFTS = np.linspace(-2, 2, 21)
"""By how many dots a code may be too wide or too narrow, as when its modules are 2.03."""
_DRIFT_PENALTY = 0.02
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
    return _runs(edges >= _LEAST_EDGES_IN_A_ROW, _MARGIN_ROWS)


def _runs(flags: Dots, margin: int) -> list[range]:
    grown = highest(flags[:, None], 2 * margin + 1, 1)[:, 0]
    bounds = np.flatnonzero(np.diff(grown, prepend=False, append=False))
    return [range(start, stop) for start, stop in bounds.reshape(-1, 2).tolist()]


def _snapped(pixels: Pixels, runs: list[range]) -> Pixels:
    """What stands beside a code, beyond its quiet zone, has no say in how it moves."""
    for run in runs:
        if len(run) in _CODE_ROWS:
            rows = pixels[run.start : run.stop]
            for columns in _runs(to_grey(rows).min(axis=0) < _MID_GREY, _MARGIN_COLUMNS):
                block = rows[:, columns.start : columns.stop]
                _snap_across(block)
                _snap_across(block.swapaxes(0, 1))
    return pixels


def _snap_across(block: Pixels) -> None:
    shifts = _shifts(to_grey(block))
    if shifts is None:
        return
    steps = np.rint(shifts)
    last = len(shifts) - 1
    sources = np.arange(len(shifts)) + steps.astype(int)
    left, dot, right = (block[:, np.clip(sources + side, 0, last)] for side in (-1, 0, 1))
    rest = (shifts - steps).astype(np.float32).reshape(-1, *[1] * (block.ndim - 2))
    moved = np.clip(dot + _GAIN * rest * np.subtract(right, left, dtype=np.int16), 0, 255)
    # Ink at the very edge must not be moved off the paper.
    moved[:, [0, -1]] = np.minimum(moved[:, [0, -1]], block[:, [0, -1]])
    block[:] = moved


def _shifts(grey: Pixels) -> "Numbers | None":
    """How far to move each column, or None if the edges do not agree on it or need no move."""
    rows, columns = np.nonzero(_edges(grey))
    if len(columns) < _LEAST_EDGES_PER_DOT * grey.size:
        return None
    before, after = grey[rows, columns].astype(np.float32), grey[rows, columns + 1]
    # Where each edge passes mid-grey, from the border between its two dots, as an angle.
    angles = 2 * np.pi * ((_MID_GREY - before) / (after - before) - 0.5)
    width = grey.shape[1]
    votes = np.bincount(columns, np.cos(angles), width) + 1j * np.bincount(
        columns, np.sin(angles), width
    )
    along = np.interp(np.arange(width), (columns.min(), columns.max()), (-0.5, 0.5))
    means = np.exp(-2j * np.pi * np.outer(_DRIFTS, along)).dot(votes) / len(columns)
    best = (np.abs(means) - _DRIFT_PENALTY * np.abs(_DRIFTS)).argmax()
    shifts: Numbers = np.angle(means[best]) / (2 * np.pi) + _DRIFTS[best] * along
    worthwhile = abs(means[best]) >= _LEAST_AGREEMENT and np.abs(shifts).max() >= _LEAST_SHIFT
    return shifts if worthwhile else None


def _edges(grey: Pixels) -> Dots:
    """Where a dot and the next are clearly one light and one dark."""
    lighter, darker = np.maximum(grey[:, :-1], grey[:, 1:]), np.minimum(grey[:, :-1], grey[:, 1:])
    return (lighter > 127) & (darker <= 127) & (lighter - darker > _STEEP)

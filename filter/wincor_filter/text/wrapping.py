"""Making a line of cells fit the paper."""

import itertools
import unicodedata
from collections.abc import Iterator

from wincor_filter.text.scripts import is_wide

SPACE = " "
COVERED = ""
"""The second and further columns of a wide character."""

_SHORTEST_LEADER = {SPACE: 1, ".": 3, "_": 3}
_RULE_CHARACTERS = frozenset(" -=_*~#.+─━═—")
_BREAK_AFTER = "-/–—"
_NEVER_FIRST = ("Pe", "Pf", "Po", "Mc")
"""Unicode's categories of closing punctuation and of vowel signs."""


def wrap(cells: list[str], columns: int) -> Iterator[list[str]]:
    """One line if padding can give way, so that a receipt made for wider paper keeps its form."""
    cells = _without_trailing_spaces(cells)
    if len(cells) <= columns:
        yield cells
    elif _is_rule(cells):
        yield cells[:columns]
    elif tightened := _tightened(cells, columns):
        yield tightened
    else:
        yield from _broken(cells, columns)


def _without_trailing_spaces(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and cells[end - 1] == SPACE:
        end -= 1
    return cells if end == len(cells) else cells[:end]


def _is_rule(cells: list[str]) -> bool:
    return _RULE_CHARACTERS.issuperset(cells[:2]) and cells[2:] == cells[:-2]


def _tightened(cells: list[str], columns: int) -> list[str] | None:
    """Shorten the longest run of padding, again and again, if that can be enough."""
    runs = []
    least = 0
    for cell, equals in itertools.groupby(cells):
        count = sum(1 for _ in equals)
        shortest = min(count, _SHORTEST_LEADER.get(cell, count))
        least += shortest
        if least > columns:
            return None
        runs.append((cell, shortest, count - shortest))
    spare = [min(columns, extra) for _, _, extra in runs]
    for _ in range(least + sum(spare) - columns):
        spare[spare.index(max(spare))] -= 1
    return [
        cell
        for (cell, shortest, _), extra in zip(runs, spare, strict=True)
        for _ in range(shortest + extra)
    ]


def _broken(cells: list[str], columns: int) -> Iterator[list[str]]:
    """Every piece keeps the indent, unless that takes more than half of the line."""
    start = _after_spaces(cells, 0)
    indent = [SPACE] * (start if start <= columns // 2 else 0)
    room = columns - len(indent)
    while len(cells) - start > room:
        end = _last_break(cells, start, start + room)
        yield indent + _without_trailing_spaces(cells[start:end])
        start = _after_spaces(cells, end)
    yield indent + cells[start:]


def _after_spaces(cells: list[str], at: int) -> int:
    while cells[at] == SPACE:
        at += 1
    return at


def _last_break(cells: list[str], start: int, limit: int) -> int:
    places = [at for at in range(limit, start, -1) if cells[at] != COVERED]
    between_words = (at for at in places if _may_break(cells, at))
    inside_word = (at for at in places if unicodedata.category(cells[at][0]) != "Mc")
    return next(itertools.chain(between_words, inside_word, places))


def _may_break(cells: list[str], at: int) -> bool:
    before, after = cells[at - 1], cells[at]
    if SPACE in (before, after):
        return True
    if unicodedata.category(after[0]) in _NEVER_FIRST:
        return False
    if before == COVERED:
        return unicodedata.category((cells[at - 2] or SPACE)[0]) != "Ps"
    # A hyphen before a digit may be a minus sign, or part of a date.
    return is_wide(after[0]) or (before in _BREAK_AFTER and after.isalpha())

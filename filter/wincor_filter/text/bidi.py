"""The order of mixed left-to-right and right-to-left text on one line.

This is the implicit part of the Unicode bidirectional algorithm (UAX #9), whose rules the
comments name. Pillow orders only text that is all in one font, and cannot keep to columns.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MIRRORS = str.maketrans("()[]{}<>«»‹›≤≥", ")(][}{><»«›‹≥≤")
_DIRECTIONS = {"L": "L", "R": "R", "EN": "R", "AN": "R"}
"""What each kind of character counts as to a neutral one beside it."""
_LEVELS = {"L": {"L": 0, "R": 1, "EN": 2, "AN": 2}, "R": {"L": 2, "R": 1, "EN": 2, "AN": 2}}


def levels(characters: str, right_to_left: bool) -> list[int]:
    """Each character's depth of nesting. Odd levels run from right to left.

    What stands two or more spaces apart is ordered apart, so that a price stays in its column.
    """
    base = "R" if right_to_left else "L"
    resolved = []
    for field in re.split("(  +)", characters):
        kinds = [unicodedata.bidirectional(character) or "L" for character in field]
        _resolve_numbers(kinds, base)
        _resolve_brackets(kinds, field, base)
        _resolve_neutrals(kinds, base)
        resolved += kinds
    return [_LEVELS[base][kind] for kind in resolved]


def from_the_left(items: Sequence[tuple[int, _Item]]) -> list[tuple[int, _Item]]:
    """Items with their levels, from the order of reading into that on paper (L2)."""
    ordered = list(items)
    for level in (2, 1):
        for start, end in _spans([own >= level for own, _ in ordered]):
            ordered[start:end] = reversed(ordered[start:end])
    return ordered


def mirrored(text: str) -> str:
    return text.translate(_MIRRORS)


def _resolve_numbers(kinds: list[str], base: str) -> None:
    letter = base
    for at, kind in enumerate(kinds):  # W2, W3
        if kind in ("L", "R", "AL"):
            letter = kind
            kinds[at] = "L" if kind == "L" else "R"
        elif kind == "EN" and letter == "AL":
            kinds[at] = "AN"
    for at in range(1, len(kinds) - 1):  # W4
        before, separator, after = kinds[at - 1 : at + 2]
        if before == after and (before, separator) in (("EN", "ES"), ("EN", "CS"), ("AN", "CS")):
            kinds[at] = before
    for start, end in _spans([kind == "ET" for kind in kinds]):  # W5
        if "EN" in kinds[max(0, start - 1) : end + 1]:
            kinds[start:end] = ["EN"] * (end - start)
    letter = base
    for at, kind in enumerate(kinds):  # W7
        if kind in ("L", "R"):
            letter = kind
        elif kind == "EN" and letter == "L":
            kinds[at] = "L"


def _resolve_brackets(kinds: list[str], characters: str, base: str) -> None:
    for opening, closing in sorted(_bracket_pairs(characters)):  # N0
        inside = {_DIRECTIONS[kind] for kind in kinds[opening:closing] if kind in _DIRECTIONS}
        if inside:
            before = (_DIRECTIONS[kind] for kind in kinds[:opening][::-1] if kind in _DIRECTIONS)
            kinds[opening] = kinds[closing] = base if base in inside else next(before, base)


def _bracket_pairs(characters: str) -> Iterator[tuple[int, int]]:
    opened: list[int] = []
    for at, character in enumerate(characters):
        if character in _CLOSERS:
            opened.append(at)
            continue
        for depth in reversed(range(len(opened))):
            if _CLOSERS[characters[opened[depth]]] == character:
                yield opened[depth], at
                del opened[depth:]
                break


def _resolve_neutrals(kinds: list[str], base: str) -> None:
    sides = [base, *(_DIRECTIONS.get(kind) for kind in kinds), base]
    for start, end in _spans([kind not in _DIRECTIONS for kind in kinds]):  # N1, N2
        before, after = sides[start], sides[end + 1]
        kinds[start:end] = [before if before and before == after else base] * (end - start)


def _spans(flags: Sequence[bool]) -> Iterator[tuple[int, int]]:
    start = 0
    for flag, equals in itertools.groupby(flags):
        end = start + len(list(equals))
        if flag:
            yield start, end
        start = end

"""The system's fonts, as fontconfig ranks them, and the characters that each has."""

import bisect
import functools
import os
import subprocess
from collections.abc import Iterable

_SECONDS = 60
"""Enough for fontconfig to build its cache, if it finds none."""

_COMMAND = (
    "fc-match",
    "--sort",
    "--format=%{outline}\t%{color}\t%{index}\t%{charset}\t%{file}\n",
    "monospace:color=false",
)


class Font:
    def __init__(self, file: str, index: int, charset: str) -> None:
        self.file = file
        self.index = index
        self._charset = charset

    def has(self, characters: Iterable[str]) -> bool:
        return all(bisect.bisect(self._edges, ord(character)) % 2 for character in characters)

    @functools.cached_property
    def _edges(self) -> list[int]:
        """The first code of each range that the font has, and the first after it."""
        edges = []
        for span in self._charset.split():
            first, _, last = span.partition("-")
            edges += [int(first, 16), int(last or first, 16) + 1]
        return edges


def installed_fonts() -> list[Font]:
    """Those that can be drawn in one colour at any size, best first. None without fontconfig."""
    try:
        listing = subprocess.run(
            _COMMAND, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS, check=True
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return []
    fonts = []
    for line in os.fsdecode(listing).split("\n"):
        match line.split("\t", 4):
            case ["True", "False" | "", index, charset, file]:
                fonts.append(Font(file, int(index), charset))
    return fonts

"""The characters that a job defines in the printer's RAM."""

import itertools
from collections.abc import Callable, Collection

from wincor_filter.text.bitmap import Bitmap
from wincor_printer.commands import text
from wincor_printer.realtime import defuse

CODES = range(0x80, 0x100)
"""ASCII stays as it is, because the user set must serve a whole line on most models."""


class UserSet:
    """A character that is several columns wide takes a code for each."""

    def __init__(self, draw: Callable[[str, int], Bitmap]) -> None:
        self._draw = draw
        self._codes: dict[str, bytes] = {}
        self._next = CODES.start

    def admit(self, characters: Collection[tuple[str, int]]) -> bool:
        """Give codes to all of these characters with their columns, or to none."""
        new = {cluster: columns for cluster, columns in characters if cluster not in self._codes}
        if self._next + sum(new.values()) > CODES.stop:
            return False
        for cluster, columns in new.items():
            self._codes[cluster] = bytes(range(self._next, self._next + columns))
            self._next += columns
        return True

    def codes(self, cluster: str) -> bytes:
        return self._codes[cluster]

    def definitions(self) -> bytes:
        """For the job's setup, after the pitch has been chosen: a TH230 has a set for each."""
        cells = []
        for cluster, codes in self._codes.items():
            bitmap = self._draw(cluster, len(codes))
            columns, width = bitmap.packed_columns(), bitmap.width // len(codes)
            for at in range(0, bitmap.width, width):
                cells.append((bitmap.height, defuse(b"".join(columns[at : at + width]))))
        commands = [text.CHARACTERS_TO_RAM] if cells else []
        code = CODES.start
        for rows, equals in itertools.groupby(cells, lambda cell: cell[0]):
            characters = [dots for _, dots in equals]
            commands.append(text.define_characters(code, rows, characters))
            code += len(characters)
        return b"".join(commands)

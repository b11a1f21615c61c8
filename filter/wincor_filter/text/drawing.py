"""Characters and whole lines as dots, from the users' glyphs and the system's fonts."""

import functools
import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from wincor_filter.text import bidi
from wincor_filter.text.bitmap import Bitmap
from wincor_filter.text.grid import OVERHANG, Grid
from wincor_filter.text.lines import Line, characters_of
from wincor_filter.text.scripts import is_shaped
from wincor_filter.text.wrapping import COVERED, SPACE
from wincor_printer.code_pages import CELL_ROWS

if TYPE_CHECKING:
    from wincor_filter.text.pen import Pen


class Drawing:
    def __init__(
        self, grid: Grid, glyphs: Mapping[str, Bitmap], warn: Callable[[str], None]
    ) -> None:
        """The glyphs have been fitted to the grid."""
        self._grid = grid
        self._glyphs = glyphs
        self._warn = warn

    def character(self, cluster: str, columns: int) -> Bitmap:
        if glyph := self._glyphs.get(cluster):
            spare = columns * self._grid.cell_width - glyph.width
            return glyph.padded(left=spare // 2, right=spare - spare // 2)
        return self._pen.character(cluster, columns)

    def height(self, line: Line) -> int:
        """What `line` will give, known without drawing."""
        return sum(self._reach(line))

    def line(self, line: Line, *, with_ascii: bool = True) -> Bitmap:
        """As wide as the grid."""
        above, below = self._reach(line)
        rows = [0] * (above + below)
        for column, cells, backwards in self._placed(line):
            if cells[0] == SPACE or (self._is_ascii(cells[0]) and not with_ascii):
                continue
            if self._is_word(cells[0]):
                piece = self._pen.words(cells, backwards, flush_right=line.right_to_left)
                top = above + OVERHANG - piece.height
            else:
                piece = self.character(cells[0], len(cells))
                top = above - piece.height
            to_the_right = (self._grid.columns - column - len(cells)) * self._grid.cell_width
            for at, row in enumerate(piece.rows, top):
                rows[at] |= row << to_the_right
        return Bitmap(self._grid.columns * self._grid.cell_width, tuple(rows))

    def ascii_of(self, line: Line) -> str:
        """What `line` can leave out, each character in its column on the paper."""
        typed = ""
        for column, cells, _ in self._placed(line):
            if self._is_ascii(cells[0]):
                typed = typed.ljust(column) + cells[0]
        return typed.rstrip()

    @functools.cached_property
    def _pen(self) -> "Pen":
        # Imported here because most text needs neither Pillow nor the system's fonts.
        from wincor_filter.text.pen import Pen

        return Pen(self._grid.cell_width, self._warn)

    def _reach(self, line: Line) -> tuple[int, int]:
        """The rows above and below the bottom of the cells."""
        cells = set(line.cells)
        overhang = OVERHANG if any(map(self._is_word, cells)) else 0
        heights = (self._glyphs[cell].height for cell in cells if cell in self._glyphs)
        return max([CELL_ROWS + overhang, *heights]), overhang

    def _is_word(self, cell: str) -> bool:
        return cell != COVERED and is_shaped(cell[0]) and cell not in self._glyphs

    def _is_ascii(self, cell: str) -> bool:
        return cell.isascii() and cell not in self._glyphs

    def _placed(self, line: Line) -> Iterator[tuple[int, list[str], bool]]:
        """From the left: each piece's column, its cells, and whether it is read from the right."""
        column = self._grid.columns - len(line.cells) if line.right_to_left else 0
        for level, cells in bidi.from_the_left(list(self._pieces(line))):
            backwards = level % 2 == 1
            turned = backwards and cells[0] not in self._glyphs
            yield column, [*map(bidi.mirrored, cells)] if turned else cells, backwards
            column += len(cells)

    def _pieces(self, line: Line) -> Iterator[tuple[int, list[str]]]:
        """What is drawn in one go, with its level: a character, or words of a shaped script."""
        characters = list(characters_of(line.cells))
        bases = "".join(cluster[0] for cluster, _ in characters)
        words = [self._is_word(cluster) for cluster, _ in characters]
        for at in range(1, len(bases) - 1):
            words[at] |= bases[at] == SPACE and words[at - 1] and words[at + 1]
        kinds = zip(bidi.levels(bases, line.right_to_left), words, strict=True)
        rest = ([cluster, *[COVERED] * (columns - 1)] for cluster, columns in characters)
        for (level, is_word), equals in itertools.groupby(kinds):
            pieces = [next(rest) for _ in equals]
            for piece in self._joined(pieces) if is_word else pieces:
                yield level, piece

    def _joined(self, characters: list[list[str]]) -> Iterator[list[str]]:
        """The longest parts that one font can draw: all, else each word, else each letter."""
        cells = list(itertools.chain(*characters))
        if SPACE not in (cells[0], cells[-1]) and self._pen.can_draw("".join(cells)):
            yield cells
        elif SPACE in cells and len(cells) > 1:
            for _, word in itertools.groupby(characters, lambda own: own == [SPACE]):
                yield from self._joined(list(word))
        else:
            yield from characters

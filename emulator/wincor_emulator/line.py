"""The line buffer: characters and bit images that wait for a print command."""

from dataclasses import dataclass, field

import numpy as np

from .dots import Dots, blank


@dataclass
class Line:
    position: int = 0
    text: str = ""
    pieces: list[tuple[int, Dots]] = field(default_factory=list)
    traits: dict[str, object] = field(default_factory=dict)  # as of the first character

    @property
    def empty(self) -> bool:
        return not self.pieces and not self.position

    def add(self, dots: Dots, text: str = "") -> None:
        self.pieces.append((self.position, dots))
        self.position += dots.shape[1]
        self.text += text

    def compose(self) -> Dots:
        """The pieces side by side, standing on a common bottom row."""
        height = max(len(dots) for _, dots in self.pieces)
        line = blank(height, max(left + dots.shape[1] for left, dots in self.pieces))
        for left, dots in self.pieces:
            cell = line[height - len(dots) :, left : left + dots.shape[1]]
            np.maximum(cell, dots, out=cell)
        return line

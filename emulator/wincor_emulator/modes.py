"""The print modes: everything that ESC @ puts back."""

from dataclasses import dataclass, field
from enum import IntEnum

from .dots import BLACK

DOTS_PER_INCH = 203


class Alignment(IntEnum):
    LEFT = 0
    CENTRE = 1
    RIGHT = 2


@dataclass(frozen=True)
class Spacing:
    """The distance between lines, in a station's steps: a pitch, or a gap below the tallest."""

    pitch: int = 0
    gap: int = 0

    def advance(self, height: int) -> int:
        return max(self.pitch, height + self.gap)


@dataclass
class Modes:
    code_page: int = 0
    user_set: bool = False
    compressed: bool = False
    bold: bool = False
    underline: int = 0
    upside_down: bool = False
    width_factor: int = 1
    height_factor: int = 1
    wide_until_line_end: bool = False
    colour: int = BLACK
    alignment: Alignment = Alignment.LEFT
    left_margin: int = 0
    area_width: int = 0xFFFF
    tabs: tuple[int, ...] = tuple(range(8, 257, 8))
    units_across: int = DOTS_PER_INCH
    units_down: int = DOTS_PER_INCH
    receipt_spacing: Spacing = field(default=Spacing(gap=3))
    slip_spacing: Spacing = field(default=Spacing(gap=6))
    spacing_is_for_slip: bool = False
    stop_on_paper_low: bool = False
    bar_height: int = 216
    qr_data: bytes = b""

    def across(self, units: int) -> int:
        """Horizontal motion units as dots."""
        return units * DOTS_PER_INCH // self.units_across

    def down(self, units: int) -> int:
        """Vertical motion units as rows of the receipt."""
        return units * DOTS_PER_INCH // self.units_down

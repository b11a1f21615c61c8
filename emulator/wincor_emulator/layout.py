"""Putting lines and pictures on the selected station's paper."""

import numpy as np

from .dots import Dots, blank
from .errors import require
from .line import Line
from .machine import Machine
from .modes import Spacing
from .slip import STEPS_PER_ROW

_FONT_HEIGHT = 24
_SLIP_FONT_STEPS = 7 * STEPS_PER_ROW


def require_line_start(machine: Machine) -> None:
    require(machine.line.empty, "only valid at the start of a line")


def require_receipt(machine: Machine) -> None:
    require(not machine.slip.selected, "not valid on the slip station")


def font_height(machine: Machine) -> int:
    return machine.model.two_colour_font_height if machine.two_colour else _FONT_HEIGHT


def print_area(machine: Machine) -> tuple[int, int]:
    """The left margin and the width beside it. The slip station has no margins."""
    width = machine.station.width
    if machine.slip.selected:
        return 0, width
    left = min(machine.modes.left_margin, width)
    return left, min(machine.modes.area_width, width - left)


def place(machine: Machine, dots: Dots) -> Dots:
    """Align dots within the print area, in rows as wide as the station."""
    left, room = print_area(machine)
    if dots[:, room:].any():
        machine.complain(f"ink beyond the {room} dots of the print area is lost")
    dots = dots[:, :room]
    if not machine.slip.selected:
        left += (room - dots.shape[1]) * machine.modes.alignment // 2
    rows = blank(len(dots), machine.station.width)
    rows[:, left : left + dots.shape[1]] = dots
    return rows


def print_picture(machine: Machine, dots: Dots) -> None:
    """Print a logo or a bar code, which feeds its own height."""
    require_receipt(machine)
    require_line_start(machine)
    machine.paper.print_dots(place(machine, dots if machine.two_colour else np.minimum(dots, 1)))


def line_pitch(machine: Machine) -> int:
    """The steps that an empty line takes."""
    height = _SLIP_FONT_STEPS if machine.slip.selected else font_height(machine)
    return _spacing(machine).advance(height)


def feed(machine: Machine, steps: int) -> None:
    """Move the paper, by rows on the receipt and by 1/144 inch on the slip."""
    if form := machine.form:
        if form.step + steps < 0:
            machine.complain("the form is fed back beyond its first line")
        form.step = max(form.step + steps, 0)
    else:
        machine.paper.feed(steps)


def print_line(machine: Machine, steps: int | None = None) -> None:
    """Print the line buffer and advance by `steps`, or else by the line spacing.

    A thermal head prints while the paper moves, so the receipt advances at least the line's height.
    """
    dots = _take_line(machine)
    if form := machine.form:
        if dots is not None:
            form.strike(dots)
        feed(machine, line_pitch(machine) if steps is None else steps)
        return
    if dots is None:
        dots = blank(font_height(machine), machine.paper.width)
    machine.paper.print_dots(dots)
    if steps is None:
        steps = _spacing(machine).advance(len(dots))
    feed(machine, max(steps - len(dots), 0))


def _take_line(machine: Machine) -> Dots | None:
    line, machine.line = machine.line, Line()
    machine.modes.wide_until_line_end = False
    if not line.pieces:
        return None
    if line.text:
        machine.text.append(line.text)
        if machine.slip.selected:
            machine.slip_text.append(line.text)
    dots = place(machine, line.compose())
    return dots[::-1, ::-1] if machine.modes.upside_down else dots


def _spacing(machine: Machine) -> Spacing:
    return machine.modes.slip_spacing if machine.slip.selected else machine.modes.receipt_spacing

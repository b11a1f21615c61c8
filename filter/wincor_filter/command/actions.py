"""The steps that make the printer do something. None writes flash or a stored setting.

A queue's own drawer, cut, logos and tone belong to its receipts, and are not added here.
"""

from collections.abc import Callable, Mapping

from wincor_filter import limits
from wincor_filter.command.script import Command, Step
from wincor_filter.job import BOTTOM_MARGIN_ROWS, rows_around_receipt
from wincor_filter.settings import Settings
from wincor_printer.commands import control, graphics
from wincor_printer.models import DOTS_PER_MM
from wincor_spooler.errors import UserError

_SELF_TEST_ROWS = 500 * DOTS_PER_MM
"""No guide gives the sheet's length. This much counts against the queue's limit."""


def encode_actions(steps: list[Step], settings: Settings) -> list[bytes]:
    """The bytes of each step, which are none for a step that only asks."""
    pieces = []
    reset = _reset(settings)
    rows = 0
    for step in steps:
        commands, length = b"", 0
        if action := _ACTIONS.get(step.command):
            commands, length = action(step.argument, settings)
            commands, reset = reset + commands, b""
        pieces.append(commands)
        rows += length
    limits.check_paper(rows, settings.paper_limit_metres)
    return pieces


def _reset(settings: Settings) -> bytes:
    longest_row = graphics.two_colour_row(bytes(2 * settings.roll.dots // 8))
    return control.padding(len(longest_row)) + control.INITIALISE


def _self_test(_argument: str | None, settings: Settings) -> tuple[bytes, int]:
    return control.SELF_TESTS[settings.model.family], _SELF_TEST_ROWS


def _open_drawer(argument: str | None, settings: Settings) -> tuple[bytes, int]:
    usual = settings.drawer.number if settings.drawer else 1
    return control.pulse_drawer(int(argument or usual), settings.drawer_milliseconds), 0


def _feed(argument: str | None, _settings: Settings) -> tuple[bytes, int]:
    rows = int(argument) * DOTS_PER_MM if argument else control.TEAR_BAR_ROWS
    return control.feed(rows), rows


def _cut(argument: str | None, settings: Settings) -> tuple[bytes, int]:
    partial = argument == "partial" if argument else settings.partial_cut
    if not partial and not settings.model.full_cut:
        raise UserError(
            f"Nothing was done: the {settings.model.name} has no full cut. Use Partial."
        )
    cut = control.feed_and_cut(partial=partial, margin=BOTTOM_MARGIN_ROWS)
    return cut, rows_around_receipt(settings)


_ACTIONS: Mapping[Command, Callable[[str | None, Settings], tuple[bytes, int]]] = {
    Command.SELF_TEST: _self_test,
    Command.OPEN_DRAWER: _open_drawer,
    Command.FEED: _feed,
    Command.CUT: _cut,
}

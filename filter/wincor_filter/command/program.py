"""`commandtowincor` as CUPS runs it. docs/options.md lists the commands."""

import os
import sys
from collections.abc import Mapping

from wincor_filter.command import findings
from wincor_filter.command.actions import encode_actions
from wincor_filter.command.line import Line, back_channel
from wincor_filter.command.script import MOST_BYTES, Command, parse_script
from wincor_filter.programs import open_input, queue_model
from wincor_filter.settings import resolve_settings
from wincor_printer.commands.settings import COLOUR_COUNT, read_value, value_in
from wincor_printer.models import Model
from wincor_printer.settings import ROLL_WIDTH, settings_of
from wincor_printer.status import FAULTS, Status
from wincor_spooler import messages
from wincor_spooler.errors import UserError
from wincor_spooler.invocation import Invocation, parse_invocation

_CATEGORIES_BY_COLOURS = {b"1": "0", b"2": "1"}


def main() -> int:
    """Copies are ignored: nobody wants a drawer to open twice."""
    back = back_channel()
    try:
        _run(parse_invocation(sys.argv, os.environ), back)
    except UserError as error:
        messages.error(str(error))
        return 1
    except BrokenPipeError:
        pass  # A backend that has gone away reports its own reason.
    return 0


def _run(call: Invocation, back: int | None) -> None:
    model = queue_model(call)
    with open_input(call.file) as stream:
        script = parse_script(stream.read(MOST_BYTES + 1))
    actions = encode_actions(script.steps, resolve_settings(model, call.ppd.defaults, call.options))
    for name in dict.fromkeys(script.skipped):
        messages.warning(f"{name} was skipped: a receipt printer has no use for it.")

    line = Line(model.family, sys.stdout.fileno(), back)
    for step, action in zip(script.steps, actions, strict=True):
        if action:
            line.send(action)
        elif (status := line.status()) is None:
            messages.warning(
                f"{step.command.value} had no answer from the printer. Check its power and cable."
            )
        else:
            holding, gone = findings.reasons(status)
            messages.add_reasons(holding)
            messages.remove_reasons(gone)
            if step.command is Command.REPORT_LEVELS:
                messages.set_attributes(findings.markers(status))
            elif step.command is Command.AUTO_CONFIGURE:
                _configure(line, model, status, call.ppd.defaults)


def _configure(line: Line, model: Model, status: Status, queue: Mapping[str, str]) -> None:
    if ROLL_WIDTH.name not in settings_of(model):
        messages.warning(f"The {model.name} cannot tell what paper it has, so nothing was changed.")
    elif status & FAULTS:
        # These questions would wait in the printer, and the job with them, until it goes on.
        messages.warning("The printer has stopped. Put that right, then ask it again.")
    else:
        number = ROLL_WIDTH.place.number
        width, colours = line.ask(read_value(number)), line.ask(COLOUR_COUNT)
        if width and colours:
            paper = _CATEGORIES_BY_COLOURS.get(colours.body)
            messages.set_ppd_keywords(findings.new_defaults(queue, value_in(width, number), paper))
        else:
            messages.warning("The printer did not tell its settings, so nothing was changed.")

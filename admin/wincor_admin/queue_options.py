"""The options of a queue that must agree with its printer."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from wincor_admin.queues import Queue
from wincor_admin.stored import Values
from wincor_printer.settings import PAPER, ROLL_WIDTH, Setting

OPTIONS = {ROLL_WIDTH.name: "RollWidth", PAPER.name: "Paper"}
"""By the name of the setting that each one mirrors."""

_ROLL_SIZE = re.compile(r"([0-9.]+)x([0-9]+mm)")
_USUAL_LENGTH = "297mm"


class Disagreement(NamedTuple):
    setting: Setting
    option: str
    in_printer: str
    in_queue: str


def disagreements(queue: Queue, values: Values) -> list[Disagreement]:
    found = []
    for setting, value in values.items():
        if (option := OPTIONS.get(setting.name)) and value in setting.choices:
            in_queue = queue.defaults.get(option.lower(), next(iter(setting.choices)))
            if not setting.same(value, in_queue):
                found.append(Disagreement(setting, option, value, in_queue))
    return found


def defaults_for(queue: Queue, values: Values, given: Mapping[str, str]) -> dict[str, str]:
    """The defaults that differ once the queue follows the printer, and then what is `given`."""
    wanted = {found.option: found.in_printer for found in disagreements(queue, values)}
    wanted.update(given)
    if (roll := wanted.get("RollWidth")) and (size := page_size_for(queue, roll)):
        wanted.setdefault("PageSize", size)
    present = queue.defaults
    return {
        option: value for option, value in wanted.items() if present.get(option.lower()) != value
    }


def page_size_for(queue: Queue, roll: str) -> str | None:
    """What the default size should become on this roll. One made for no roll is left alone."""
    width = roll.removesuffix("mm")
    size = _ROLL_SIZE.fullmatch(queue.defaults.get("pagesize", ""))
    if not size or size[1] == width:
        return None
    as_long = f"{width}x{size[2]}"
    return as_long if f"*PageSize {as_long}" in queue.ppd else f"{width}x{_USUAL_LENGTH}"

"""A printer's answers in the words of CUPS. Only constants come out, never the printer's text."""

from collections.abc import Mapping

from wincor_filter.options import page_size_on_roll
from wincor_printer.settings import PAPER, ROLL_WIDTH
from wincor_printer.status import FAULTS, Status

REASONS = {
    Status.PAPER_OUT: ("media-empty-error",),
    Status.PAPER_LOW: ("media-low-warning",),
    Status.COVER_OPEN: ("cover-open-error",),
    Status.CUTTER_JAM: ("media-jam-error", "com.wincor.cutter-error"),
    Status.SLIP_JAM: ("media-jam-error",),
    Status.HEAD: ("other-error", "com.wincor.head-error"),
    Status.FATAL: ("other-error",),
    Status.ERROR: ("other-error",),
}
"""Spelt as the backend spells them, so that each can clear what the other has set."""

# The sensors know only three levels. CUPS reads -3 as "some is left, but not how much".
_EMPTY, _LOW, _SOME = 0, 5, -3
_SIZE_KEYWORDS = ("PageSize", "PageRegion", "ImageableArea", "PaperDimension")


def reasons(status: Status) -> tuple[list[str], list[str]]:
    """Those that hold, and those that do not."""
    if status & FAULTS & ~Status.ERROR:
        status &= ~Status.ERROR
    every = {word for words in REASONS.values() for word in words}
    holding = {word for flag, words in REASONS.items() if flag in status for word in words}
    return sorted(holding), sorted(every - holding)


def markers(status: Status) -> dict[str, str]:
    level = _EMPTY if Status.PAPER_OUT in status else _LOW if Status.PAPER_LOW in status else _SOME
    return {
        "marker-names": "Paper",
        "marker-types": "other",
        "marker-colors": "none",
        "marker-low-levels": str(_LOW),
        "marker-levels": str(level),
    }


def new_defaults(queue: Mapping[str, str], width: str | None, paper: str | None) -> dict[str, str]:
    """The PPD keywords that must change for a queue to agree with a TH230's two answers."""
    changes = {}
    for option, setting, answer in (("RollWidth", ROLL_WIDTH, width), ("Paper", PAPER, paper)):
        value = setting.value_of(answer or "")
        if value in setting.choices and value != queue.get(option.lower()):
            changes[option] = value
    roll = changes.get("RollWidth")
    if roll and (size := page_size_on_roll(queue.get("pagesize", ""), roll)):
        changes |= dict.fromkeys(_SIZE_KEYWORDS, size)
    return {f"Default{option}": value for option, value in changes.items()}

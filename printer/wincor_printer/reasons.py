"""What a status means: IPP's keywords for programs, and a sentence for people."""

from typing import NamedTuple

from wincor_printer.status import FAULTS, Status


class Reason(NamedTuple):
    keywords: tuple[str, ...]
    sentence: str


# The most urgent first.
BY_STATUS = {
    Status.FATAL: Reason(("other-error",), "The printer has failed. Switch it off and on."),
    Status.PAPER_OUT: Reason(("media-empty-error",), "Out of paper. Load a new roll."),
    Status.CUTTER_JAM: Reason(
        ("media-jam-error", "com.wincor.cutter-error"),
        "The cutter is jammed. Open the cover and clear the paper.",
    ),
    Status.SLIP_JAM: Reason(
        ("media-jam-error",), "The slip is jammed. Open the cover and clear the slip's path."
    ),
    Status.COVER_OPEN: Reason(("cover-open-error",), "The cover is open. Close it."),
    Status.HEAD: Reason(
        ("other-error", "com.wincor.head-error"),
        "The print head is too hot or its voltage is wrong. Let it cool; check the power supply.",
    ),
    Status.ERROR: Reason(
        ("other-error",), "The printer has stopped. Check the paper, then open and close the cover."
    ),
    Status.PAPER_LOW: Reason(("media-low-warning",), "The paper is low. Have a new roll ready."),
}


def reasons_in(status: Status) -> list[Reason]:
    """The general error is named only where nothing explains it."""
    if status & FAULTS & ~Status.ERROR:
        status &= ~Status.ERROR
    return [reason for flag, reason in BY_STATUS.items() if flag in status]

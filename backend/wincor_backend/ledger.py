"""What one job leaves written down for the next one on the same device."""

from enum import IntEnum, IntFlag
from typing import NamedTuple

UNKNOWN_DEBT = 2048
"""What is owed for a command of unknown length: more than any dot row or band."""

_VERSION = "1"
_MOST_OWED = 1 << 20
_JOBS_KEPT = 8


class Slip(IntEnum):
    NONE = 0
    AWAITED = 1
    CLAMPED = 2


class Mess(IntFlag):
    """What a job puts right by itself when it reaches its end, and a reset may not."""

    NONE = 0
    INK = 1
    """A receipt has not been cut off."""
    SPEED_CAP = 2
    PACKING = 4


class Ledger(NamedTuple):
    owed: int = 0
    """At most so many bytes are missing from a command that the printer has begun to read."""
    mess: Mess = Mess.NONE
    slip: Slip = Slip.NONE
    fence: int = 0
    """The longest fence that may still be answered, or 0 when no answers are due at all."""
    answers: bool = False
    """The printer has been heard before, so silence means that it is off."""
    interrupted: tuple[str, ...] = ()
    """Jobs that began to print and neither finished nor were held."""

    def with_job(self, job: str) -> "Ledger":
        return self._replace(interrupted=(*self.interrupted, job)[-_JOBS_KEPT:]) if job else self

    def without_job(self, job: str) -> "Ledger":
        return self._replace(interrupted=tuple(other for other in self.interrupted if other != job))


def format_ledger(ledger: Ledger) -> str:
    numbers = [str(int(number)) for number in ledger[:-1]]
    return " ".join([_VERSION, *numbers, *ledger.interrupted])


def parse_ledger(text: str) -> Ledger:
    """An empty or unreadable ledger is a clean one."""
    words = text.split()
    try:
        owed, mess, slip, fence, answers = map(int, words[1:6])
        if words[0] == _VERSION and 0 <= owed <= _MOST_OWED and 0 <= mess <= sum(Mess):
            return Ledger(owed, Mess(mess), Slip(slip), fence, bool(answers), tuple(words[6:]))
    except ValueError:
        pass
    return Ledger()

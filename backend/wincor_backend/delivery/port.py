"""All that a delivery knows of the world, and the ways in which it can end early."""

from typing import NamedTuple, Protocol

from wincor_backend.ledger import Ledger
from wincor_backend.links.base import Gate, Traits
from wincor_printer.status import NOTHING, Status
from wincor_spooler.errors import UserError


class CancelledError(Exception):
    """The scheduler has told the job to stop."""


class StuckError(UserError):
    """The link is there, but the job cannot go on."""


class NotReadyError(UserError):
    """Nothing was sent, and another printer of the class should be tried."""


class Standing(NamedTuple):
    """What people are told about the printer."""

    status: Status = NOTHING
    silent: bool = False
    """It should answer or take data, and does not."""
    one_way: bool = False
    """It has never answered, and is sent the job on trust."""
    needs_slip: bool = False


class Port(Protocol):
    """`gate`, `write` and `listen` may raise LinkError."""

    @property
    def traits(self) -> Traits: ...

    @property
    def cancelled(self) -> bool: ...

    def now(self) -> float: ...

    def gate(self) -> Gate: ...

    def write(self, data: bytes) -> int: ...

    def listen(self, timeout: float, *, for_job: bool) -> bytes:
        """Wait for bytes from the printer. With `for_job`, more of the job ends the wait too."""

    def take(self) -> bytes | None:
        """As much of the job as is there without waiting, or None after its end."""

    def drained(self) -> None:
        """All that was taken so far has been written."""

    def forward(self, reply: bytes) -> None:
        """Pass on the answer to a question that the job itself asked."""

    def show(self, standing: Standing) -> None: ...

    def record(self, ledger: Ledger) -> None:
        """Keep this for the next job, even if this one is killed."""

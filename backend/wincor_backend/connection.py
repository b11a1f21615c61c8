"""A delivery's port in the real world: an open link, its lock, and the scheduler."""

import time

from wincor_backend.delivery.port import Standing
from wincor_backend.ledger import Ledger
from wincor_backend.links.base import Gate, Link
from wincor_backend.lock import DeviceLock
from wincor_backend.spool import Spool

_TURN_SECONDS = 0.1


class Connection:
    def __init__(self, link: Link, lock: DeviceLock, spool: Spool) -> None:
        self.traits = link.traits
        self._link = link
        self._lock = lock
        self._spool = spool

    @property
    def cancelled(self) -> bool:
        return self._spool.cancelled

    def now(self) -> float:
        return time.monotonic()

    def gate(self) -> Gate:
        return self._link.gate()

    def write(self, data: bytes) -> int:
        return self._link.write(data)

    def listen(self, timeout: float, *, for_job: bool) -> bytes:
        job = [self._spool.source.fd] if for_job else []
        if (fd := self._link.fileno()) is not None:
            self._spool.wait([fd, *job], timeout)
            return self._link.read(0)
        # USB cannot be waited on together with a file, so the likelier of the two gets the time.
        timeout = min(timeout, _TURN_SECONDS)
        self._spool.wait(job, timeout if for_job else 0)
        return self._link.read(0 if for_job else timeout)

    def take(self) -> bytes | None:
        return self._spool.source.take()

    def drained(self) -> None:
        self._spool.drained()

    def forward(self, reply: bytes) -> None:
        if reply:
            self._spool.back_channel.send(reply)

    def show(self, standing: Standing) -> None:
        self._spool.bulletin.show(standing)

    def record(self, ledger: Ledger) -> None:
        self._lock.write(ledger)

"""A printer behind a descriptor that someone else opened, such as a USB gadget's."""

import os
import time
from typing import Unpack

from ..printer import Printer
from .base import Options, Server

_REST = 0.1


class Pump(Server):
    """Reads only what the printer has room for. The descriptor stays the caller's to close.

    A hang-up is not the end: a gadget reports one whenever no host has configured it.
    """

    def __init__(self, printer: Printer, fd: int, **options: Unpack[Options]) -> None:
        super().__init__(printer, **options)
        self._device = fd
        self._resting_until: float | None = None

    def _attach(self) -> None:
        os.set_blocking(self._device, False)
        self._fd = self._device

    def _detach(self) -> None:
        self._fd = None

    def _on_hang_up(self) -> None:
        self._resting_until = time.monotonic() + _REST

    def _patience(self) -> float | None:
        if self._resting_until is not None and time.monotonic() >= self._resting_until:
            self._resting_until = None
        return super()._patience() or (None if self._resting_until is None else _REST)

    def _watched(self) -> int | None:
        return super()._watched() if self._resting_until is None else None

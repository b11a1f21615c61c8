"""A printer behind a descriptor that someone else opened, such as a USB gadget's."""

import os
from typing import Unpack

from ..printer import Printer
from .base import Options, Server


class Pump(Server):
    """Reads only what the printer has room for. The descriptor stays the caller's to close."""

    def __init__(self, printer: Printer, fd: int, **options: Unpack[Options]) -> None:
        super().__init__(printer, **options)
        self._device = fd

    def _attach(self) -> None:
        os.set_blocking(self._device, False)
        self._fd = self._device

    def _detach(self) -> None:
        self._fd = None

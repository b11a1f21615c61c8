"""One lock to a device, shared by every queue and the `wincor` command.

The lock is on the file that holds the device's ledger. The kernel frees it when its owner dies.
"""

import fcntl
import os
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from wincor_backend.ledger import Ledger, format_ledger, parse_ledger
from wincor_spooler.errors import UserError

# Always written whole and in one call, so that a kill cannot leave half a ledger.
_RECORD_BYTES = 512
_LONGEST_NAME = 200


def state_directory(environ: Mapping[str, str]) -> Path:
    return Path(environ.get("CUPS_STATEDIR") or "/run/cups", "wincor")


class DeviceLock:
    def __init__(self, identity: str, environ: Mapping[str, str]) -> None:
        self._path = state_directory(environ) / quote(identity, safe="")[-_LONGEST_NAME:]
        self._fd: int | None = None

    def acquire(self) -> bool:
        """Take the lock unless someone else has it."""
        try:
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            fd = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
        except OSError as error:
            raise UserError(
                f"The printer's lock cannot be made in {self._path.parent}: {error.strerror}. "
                "Use sudo, or set CUPS_STATEDIR to the state folder of your own scheduler."
            ) from error
        try:
            fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(fd)
            return False
        self._fd = fd
        return True

    def release(self) -> None:
        os.close(self._held())
        self._fd = None

    def read(self) -> Ledger:
        return parse_ledger(os.pread(self._held(), _RECORD_BYTES, 0).decode("ascii", "replace"))

    def write(self, ledger: Ledger) -> None:
        record = format_ledger(ledger).encode("ascii", "replace").ljust(_RECORD_BYTES)
        os.pwrite(self._held(), record, 0)

    def _held(self) -> int:
        if self._fd is None:
            raise RuntimeError("The lock is not held.")
        return self._fd

"""What the scheduler has written down about its queues."""

import re
from collections.abc import Mapping
from pathlib import Path

_DEVICE_URI = re.compile(r"^DeviceURI[ \t]+(\S+)", re.MULTILINE)


def device_uris(environ: Mapping[str, str]) -> list[str]:
    """Every queue's device URI, as far as this user may read them."""
    path = Path(environ.get("CUPS_SERVERROOT", "/etc/cups"), "printers.conf")
    try:
        return _DEVICE_URI.findall(path.read_text("utf-8", "replace"))
    except OSError:
        return []

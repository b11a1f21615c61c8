"""The `wincor` backend, as CUPS starts it."""

import os
import sys

from wincor_backend.discovery import listings
from wincor_backend.session import open_session
from wincor_printer.models import find_model
from wincor_spooler import messages
from wincor_spooler.discovery import discovery_line
from wincor_spooler.errors import UserError
from wincor_spooler.exits import Exit
from wincor_spooler.invocation import parse_invocation


def main() -> int:
    if len(sys.argv) == 1:
        print("\n".join(map(discovery_line, listings())))
        return Exit.OK
    try:
        job = parse_invocation(sys.argv, os.environ)
        with open_session(os.environ["DEVICE_URI"], find_model(job.ppd.model or "")) as session:
            session.send(
                job.file.read_bytes() * job.copies if job.file else sys.stdin.buffer.read()
            )
            session.confirm(60)
    except UserError as error:
        messages.error(str(error))
        return Exit.HOLD
    return Exit.OK

"""The arguments and environment with which CUPS starts a filter or a backend."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from wincor_spooler.errors import UserError
from wincor_spooler.options import parse_options
from wincor_spooler.ppd import Ppd, read_ppd


class Invocation(NamedTuple):
    job_id: int
    copies: int
    options: dict[str, str]
    file: Path | None
    """The spool file, which only the first program of a chain gets. The rest read stdin."""
    ppd: Ppd


def parse_invocation(argv: Sequence[str], environ: Mapping[str, str]) -> Invocation:
    """The user's name and the title are left out: nothing here may act on them."""
    if len(argv) not in (6, 7):
        name = Path(argv[0]).name
        raise UserError(f"Usage: {name} job-id user title copies options [file]")
    return Invocation(
        job_id=_count(argv[1], "job id", least=0),
        copies=_count(argv[4], "number of copies", least=1),
        options=parse_options(argv[5]),
        file=Path(argv[6]) if len(argv) == 7 else None,
        ppd=read_ppd(environ.get("PPD")),
    )


def _count(text: str, what: str, least: int) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 10 and int(text) >= least):
        raise UserError(f"The {what} must be a whole number from {least} up, not {text!r}.")
    return int(text)

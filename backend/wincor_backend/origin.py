"""Whether a job's bytes come from our own filter, and so must end in a known way."""

import os
from collections.abc import Mapping

from wincor_backend.delivery.feed import Ending
from wincor_spooler.invocation import Invocation

_OUR_TYPE = "application/vnd.wincor"
_NOT_DOCUMENTS = (_OUR_TYPE, "application/vnd.cups-raw", "application/vnd.cups-command")


def expected_ending(job: Invocation, environ: Mapping[str, str]) -> Ending:
    filtered = job.file is None and environ.get("FINAL_CONTENT_TYPE") == _OUR_TYPE
    if not filtered or environ.get("CONTENT_TYPE") in _NOT_DOCUMENTS or _has_several(job, environ):
        return Ending.ANY
    cut = {**job.ppd.defaults, **job.options}.get("cut", "")
    return Ending.UNCUT if cut.lower() == "none" else Ending.CUT


def _has_several(job: Invocation, environ: Mapping[str, str]) -> bool:
    """The types are those of the first document. A later one may be raw, or a command file."""
    folder = environ.get("CUPS_REQUESTROOT")
    return bool(folder) and os.access(f"{folder}/d{job.job_id:05}-002", os.F_OK)

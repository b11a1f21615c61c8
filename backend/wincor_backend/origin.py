"""Whether a job's bytes come from our own filter, and so must end in a known way."""

from collections.abc import Mapping

from wincor_backend.delivery.feed import Ending
from wincor_spooler.documents import is_spooled
from wincor_spooler.invocation import Invocation

_OUR_TYPE = "application/vnd.wincor"
_NOT_DOCUMENTS = (_OUR_TYPE, "application/vnd.cups-raw", "application/vnd.cups-command")


def expected_ending(job: Invocation, environ: Mapping[str, str]) -> Ending:
    # The types are those of the first document. A second one may be raw, or a command file.
    filtered = job.file is None and environ.get("FINAL_CONTENT_TYPE") == _OUR_TYPE
    if not filtered or environ.get("CONTENT_TYPE") in _NOT_DOCUMENTS or is_spooled(job, 2, environ):
        return Ending.ANY
    cut = {**job.ppd.defaults, **job.options}.get("cut", "")
    return Ending.UNCUT if cut.lower() == "none" else Ending.CUT

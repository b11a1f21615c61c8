"""Which printer is at the other end, found out with commands that every model has."""

import contextlib
from typing import NamedTuple

from wincor_backend.session import NoAnswerError, Session
from wincor_printer.commands import queries
from wincor_printer.commands.queries import Query
from wincor_printer.models import TH210, TH230, TH320, TH420, Family, Model
from wincor_printer.replies import Kind
from wincor_spooler.messages import one_line

# From the guides of the models' twins, except that the TH230 gives the same id as the TH210.
_MODELS_BY_ID = {0x24: TH210, 0x2A: TH420, 0x2B: TH320, 0x2C: TH320}
_FIRST_REPORT = Query(queries.UNSOLICITED_ON, Kind.UNSOLICITED)
_REPORT_SECONDS = 0.5
_QUIET_SECONDS = 0.2
_TRIES = 2
_VERSION_LENGTH = 4


class Identity(NamedTuple):
    model: Model | None
    certain: bool = False
    """The printer has given its name, and not only answered as that model would."""


def identify(session: Session) -> Identity:
    """The printer must have no fault, or it may answer none of this."""
    try:
        model = _MODELS_BY_ID.get(session.ask(queries.MODEL_ID).data[0])
    except NoAnswerError:
        return Identity(None)
    if model is not TH210:
        return Identity(model)
    # Only the TH230 may be asked its name. It alone also reports its state as soon as reports
    # are switched on (TH230 guide p. 160, TH210 guide p. 77), and that is safe to try on both.
    if _reports_unasked(session):
        return Identity(None)
    if not any(_reports_at_once(session) for _ in range(_TRIES)):
        return Identity(TH210)
    named = _text(session, queries.MODEL_NAME) or ""
    return Identity(TH230, certain=True) if named.startswith(TH230.name) else Identity(None)


def firmware_of(session: Session) -> str | None:
    if session.model is None:
        return None
    if session.model.family is Family.TH230:
        return _text(session, queries.FIRMWARE)
    with contextlib.suppress(NoAnswerError):
        versions = one_line(session.ask(queries.VERSIONS).data.decode("ascii", "replace"))
        return f"{versions[_VERSION_LENGTH:]} (boot {versions[:_VERSION_LENGTH]})"
    return None


def _reports_unasked(session: Session) -> bool:
    session.send(queries.UNSOLICITED_OFF)
    session.confirm()
    with contextlib.suppress(NoAnswerError):
        session.receive(Kind.UNSOLICITED, _QUIET_SECONDS)
        return True
    return False


def _reports_at_once(session: Session) -> bool:
    try:
        session.ask(_FIRST_REPORT, _REPORT_SECONDS)
    except NoAnswerError:
        return False
    finally:
        session.send(queries.UNSOLICITED_OFF)
        session.confirm()
    return True


def _text(session: Session, query: Query) -> str | None:
    try:
        return one_line(session.ask(query).body.decode("ascii", "replace")).strip()
    except NoAnswerError:
        return None

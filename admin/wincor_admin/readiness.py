"""Whether a printer can take commands, and what to do when it cannot."""

from typing import NamedTuple

from wincor_backend.session import NoAnswerError, Session
from wincor_printer.commands import queries
from wincor_printer.models import Family
from wincor_printer.status import FAULTS, STOP_PAGE, Status
from wincor_spooler.errors import UserError


class Fault(NamedTuple):
    keyword: str
    text: str
    remedy: str


KNOWN_FAULTS = {
    Status.PAPER_OUT: Fault("paper-out", "The paper has run out.", "Load a roll."),
    Status.COVER_OPEN: Fault("cover-open", "The cover is open.", "Close it."),
    Status.CUTTER_JAM: Fault("cutter-jam", "The cutter is jammed.", "Open the cover and clear it."),
    Status.SLIP_JAM: Fault("slip-jam", "A form is jammed.", "Take it out."),
    Status.HEAD: Fault(
        "head", "The head is too hot, or its voltage wrong.", "Let it cool; check the power supply."
    ),
    Status.FATAL: Fault("fatal", "The printer has a fatal error.", "Switch it off and on."),
}
_STOPPED = Fault(
    "stopped",
    "An error has stopped the printer.",
    "If its cause is gone, the next job restarts it; otherwise switch it off and on.",
)

_RECOVERABLE = Status.ERROR | Status.CUTTER_JAM
_OFFLINE_WHEN_STOPPED = (Family.TH230, None)
_PROBE_SECONDS = 1
# Joined to a real-time question, it passes the handshake that a stopped printer holds shut.
_STOP_QUERY = queries.realtime_status(STOP_PAGE)
_RECOVER = _STOP_QUERY._replace(request=queries.RECOVER + _STOP_QUERY.request)


class FaultError(UserError):
    """The printer answers, but a fault keeps it from working."""


class SettingModeError(NoAnswerError):
    """A TH230 was left in setting mode, where it neither prints nor reports its state."""


def faults_in(status: Status) -> list[Fault]:
    named = [fault for flag, fault in KNOWN_FAULTS.items() if flag in status]
    return named or ([_STOPPED] if status & FAULTS else [])


def ask_status(session: Session, timeout: float = 2) -> Status:
    try:
        return session.status(timeout)
    except NoAnswerError as error:
        if _family(session) is Family.TH230 and _names_itself(session):
            raise SettingModeError(
                "The printer was left in setting mode. Run `sudo wincor settings` to end it, "
                "or switch the printer off and on."
            ) from error
        raise


def takes_commands(session: Session, status: Status) -> bool:
    """Whether what prints nothing is carried out now, and not at some time after the fault."""
    offline = _family(session) in _OFFLINE_WHEN_STOPPED or Status.BUSY in status
    return not (status & FAULTS and offline)


def require_ready(session: Session) -> None:
    """Restart a printer whose fault has been mended, and refuse one that is still stopped."""
    status = ask_status(session)
    if status & FAULTS and status & FAULTS in _RECOVERABLE:
        session.ask(_RECOVER)
        status = session.status()
    if not takes_commands(session, status):
        raise FaultError(" ".join(f"{fault.text} {fault.remedy}" for fault in faults_in(status)))


def _family(session: Session) -> Family | None:
    return session.model.family if session.model else None


def _names_itself(session: Session) -> bool:
    try:
        session.ask(queries.MODEL_ID, _PROBE_SECONDS)
    except NoAnswerError:
        return False
    return True

"""A job from greeting to farewell: what each kind of command needs, and how to break off."""

import math

from wincor_backend.delivery.dialogue import Dialogue
from wincor_backend.delivery.exchange import Exchange
from wincor_backend.delivery.feed import Feed
from wincor_backend.delivery.marks import Progress
from wincor_backend.delivery.port import CancelledError, NotReadyError, Port, StuckError
from wincor_backend.delivery.watch import ANSWER_SECONDS
from wincor_backend.ledger import Ledger, Slip
from wincor_backend.links.base import LinkError
from wincor_printer.commands import control, queries, slip
from wincor_printer.framing import Command
from wincor_printer.lengths import Role
from wincor_printer.models import Family
from wincor_printer.status import Status

_ANSWER_SECONDS = {Role.QUERY: 2.0, Role.ERASE: 10.0}
_STORE_SECONDS = 0.5
_GRACE_SECONDS = 2.0
"""So long does a job that is over wait for a printer that takes nothing."""
_TURN_SECONDS = 2.0
"""So long does a job wait for one printer of a class."""
_LONGEST_GREETING_SECONDS = 10.0
_UNKNOWN_DEBT = 2048
"""Longer than any dot row or band."""

_CUT_OFF = control.feed_and_cut(partial=True, margin=0)
_AFTER_CONFIRMATION = (Role.PULSE, Role.QUERY, Role.STORE, Role.ERASE)
_LEAVES_SLIP = (Role.EJECT, Role.SELECT_RECEIPT, Role.RESET)


class Delivery:
    """One attempt, over one connection."""

    def __init__(
        self,
        port: Port,
        feed: Feed,
        ledger: Ledger,
        family: Family | None,
        *,
        job: str = "",
        ask: bool = True,
        in_class: bool = False,
    ) -> None:
        self._port = port
        self._feed = feed
        self._job = job
        self._in_class = in_class
        self._exchange = Exchange(port, family, ledger, asking=ask)
        self._dialogue = Dialogue(port, self._exchange)
        self._watch = self._exchange.watch
        self._greeted = False
        self._longest = 0
        self._select_slip = slip.SELECT_SLIP

    @property
    def began(self) -> bool:
        """Whether the printer may have acted on some of the job."""
        return self._exchange.began

    @property
    def sent(self) -> Progress:
        return self._dialogue.sent

    @property
    def confirmed(self) -> Progress:
        return self._exchange.marks.confirmed

    def run(self) -> None:
        """Return once the job is printed. Else raise CancelledError or a UserError."""
        try:
            try:
                self._print()
            except (CancelledError, StuckError, NotReadyError):
                self._break_off()
                raise
        except LinkError:
            if self.began:
                self._doubt_the_unconfirmed()
                self._exchange.note(owed=max(self._longest, self._exchange.ledger.owed))
            raise

    def _print(self) -> None:
        exchange, dialogue = self._exchange, self._dialogue
        dialogue.pay_debt()
        dialogue.refresh()
        while (command := self._next_command()) is not None:
            if command.role is not Role.REALTIME and self._must_greet():
                self._greet()
            self._feed.pop()
            self._deliver(command)
        exchange.wait(lambda: not exchange.job_realtime)
        if not self.began:
            exchange.flush()
            return
        exchange.flush()
        exchange.sealed = exchange.outbox.paced = False
        if self._feed.stub:
            dialogue.confirm()
            self._tidy()
        dialogue.confirm()
        exchange.leaving = True
        exchange.note(ink=False, slip=Slip.NONE, fence=0)
        self._say_goodbye()

    def _next_command(self) -> Command | None:
        while (command := self._feed.peek(self._port)) is None:
            if self._feed.ended:
                return None
            self._dialogue.mark()
            self._exchange.flush()
            self._port.drained()
            self._exchange.step(for_job=True)
        return command

    def _must_greet(self) -> bool:
        """At first, and again if a printer that was given up on turns out to be merely slow."""
        exchange = self._exchange
        woke = self._watch.heard and not exchange.asking and not exchange.sealed
        exchange.asking |= woke
        return woke or not self._greeted

    def _greet(self) -> None:
        """Wait for a printer that works, and clear away what an earlier job left in it."""
        exchange = self._exchange
        deadline = self._port.now() + _TURN_SECONDS if self._in_class else math.inf
        patience = ANSWER_SECONDS
        while exchange.asking and not self._reach(patience, deadline):
            exchange.asking = self._watch.heard or exchange.ledger.answers
            if patience == 2 * ANSWER_SECONDS and self._watch.answered:
                # It hears real-time commands only, so some other program may have left one open.
                exchange.debt = max(exchange.debt, _UNKNOWN_DEBT)
            patience = min(2 * patience, _LONGEST_GREETING_SECONDS)
            self._dialogue.pay_debt()
            exchange.debt = 0 if self._watch.answered else exchange.debt
        self._await_turn(deadline)
        exchange.debt = 0
        if not self.began and (exchange.ledger.ink or exchange.ledger.slip):
            self._tidy()
        self._greeted = True

    def _reach(self, patience: float, deadline: float) -> bool:
        exchange = self._exchange
        if exchange.ledger.slip and Status.SLIP_WAITING in self._watch.status and not self.began:
            exchange.interrupt(queries.STOP_WAITING_FOR_SLIP)
            self._dialogue.refresh()
        self._await_turn(deadline)
        self._dialogue.put_fence()
        self._await_turn(deadline)
        if self._dialogue.await_fence(patience):
            return True
        if self._port.now() >= deadline and exchange.ledger.answers:
            raise NotReadyError("The printer does not answer.")
        return False

    def _await_turn(self, deadline: float) -> None:
        exchange = self._exchange
        timeout = math.inf if self.began else max(deadline - self._port.now(), ANSWER_SECONDS)
        if not exchange.wait(lambda: exchange.outbox.empty and not self._watch.stopped, timeout):
            raise NotReadyError("The printer is not ready.")

    def _deliver(self, command: Command) -> None:
        exchange, dialogue = self._exchange, self._dialogue
        data, role = command
        if role is Role.REALTIME:
            exchange.flush()
            dialogue.expect_realtime(data)
            exchange.interrupt(data)
            exchange.flush()
        elif role is Role.UNKNOWN:
            self._pass_through(data)
        elif role is Role.SELECT_SLIP:
            self._select_slip = data
            self._await_slip()
        else:
            self._prepare(role)
            dialogue.make_room(len(data))
            self._send(command)
        dialogue.sent = dialogue.sent._replace(size=dialogue.sent.size + len(data))
        if role is Role.CUT or exchange.marks.due:
            dialogue.mark()

    def _prepare(self, role: Role) -> None:
        station = self._exchange.ledger.slip
        if station is Slip.AWAITED and role in (Role.PRINT, Role.EJECT):
            self._await_slip()
        # A pulse that waited in the buffer of a stopped printer could not be cancelled.
        if role in _AFTER_CONFIRMATION or (station is Slip.CLAMPED and role in _LEAVES_SLIP):
            self._dialogue.confirm()

    def _send(self, command: Command) -> None:
        exchange, dialogue = self._exchange, self._dialogue
        data, role = command
        asks = dialogue.expect_realtime(data)
        self._begin(data)
        if role in _ANSWER_SECONDS:
            dialogue.relay(data, _ANSWER_SECONDS[role], undisturbed=role is Role.ERASE)
            return
        exchange.send(data)
        if role is Role.PRINT and not exchange.ledger.ink and not exchange.ledger.slip:
            exchange.note(ink=True)
        if asks or role not in (Role.PRINT, Role.PLAIN):
            self._follow_up(role)

    def _follow_up(self, role: Role) -> None:
        exchange, dialogue = self._exchange, self._dialogue
        if role is Role.PULSE:
            dialogue.sent = dialogue.sent._replace(pulses=dialogue.sent.pulses + 1)
        elif role is Role.SUBSCRIBE:
            exchange.job_subscribed = True
        elif role is Role.RESET and exchange.asking and not exchange.job_subscribed:
            exchange.send(queries.UNSOLICITED_ON)
        elif role is Role.STORE:
            exchange.quiet_until = math.inf
        exchange.flush()
        if role is Role.CUT:
            dialogue.sent = dialogue.sent._replace(cuts=dialogue.sent.cuts + 1)
            exchange.note(ink=False)
        elif role is Role.STORE:
            exchange.wait(lambda: False, _STORE_SECONDS)
            exchange.quiet_until = -math.inf
        elif role in _LEAVES_SLIP and exchange.ledger.slip:
            exchange.note(slip=Slip.AWAITED if role is Role.EJECT else Slip.NONE)

    def _begin(self, data: bytes) -> None:
        exchange = self._exchange
        if not exchange.began:
            exchange.began = True
            exchange.note(interrupted=exchange.ledger.with_job(self._job).interrupted)
        exchange.marks.count(len(data), of_job=True)
        self._longest = max(self._longest, min(len(data), 1 << 16))

    def _pass_through(self, data: bytes) -> None:
        """From the first unknown command to the job's end, nothing is added and nothing waits."""
        exchange = self._exchange
        if not exchange.sealed:
            self._dialogue.confirm()
            exchange.sealed = exchange.outbox.paced = True
            exchange.debt = _UNKNOWN_DEBT
            exchange.note(ink=True)
        self._begin(data)
        exchange.send(data)

    def _await_slip(self) -> None:
        """Send nothing for the slip until one is in: after a timeout it would go to the receipt."""
        exchange, dialogue, watch = self._exchange, self._dialogue, self._watch
        if not watch.answered:
            raise StuckError("Printing on a slip needs a printer that reports its status.")
        dialogue.confirm()
        exchange.note(slip=Slip.AWAITED)
        exchange.wants_slip = True
        while True:
            self._begin(self._select_slip)
            exchange.send(self._select_slip)
            exchange.flush()
            watch.wanted = True
            dialogue.confirm()
            exchange.wait(
                lambda: _has_slip(watch.status) or Status.SLIP_SELECTED not in watch.status
            )
            if _has_slip(watch.status):
                break
            exchange.wait(lambda: False, ANSWER_SECONDS)
        exchange.wants_slip = False
        exchange.note(slip=Slip.CLAMPED)

    def _tidy(self, timeout: float = math.inf) -> bool:
        """Eject a slip, drop a half line, and cut off a half receipt."""
        exchange = self._exchange
        if exchange.ledger.slip is Slip.CLAMPED and _has_slip(self._watch.status):
            exchange.outbox.add(slip.EJECT)
        exchange.outbox.add(control.INITIALISE)
        if exchange.ledger.ink:
            exchange.outbox.add(_CUT_OFF)
        if done := exchange.flush(timeout):
            exchange.note(ink=False, slip=Slip.NONE)
        return done

    def _break_off(self) -> None:
        """Stop soon and leave the printer clean. What cannot be done now stays in the ledger."""
        exchange, dialogue = self._exchange, self._dialogue
        exchange.leaving, exchange.wants_slip, exchange.job_asks = True, False, False
        unsent = exchange.outbox.drop(also_begun=exchange.sealed or self._watch.stopped)
        exchange.debt = exchange.debt if exchange.sealed else max(exchange.debt, unsent)
        exchange.sealed, exchange.quiet_until = False, -math.inf
        if not self._finish_command():
            return
        if self.began:
            if not self._watch.stopped:
                dialogue.pay_debt()
                dialogue.refresh(_GRACE_SECONDS)
            if exchange.explained:
                self._discard()
            if not self._tidy(_GRACE_SECONDS):
                return
            exchange.debt = 0
            exchange.note(owed=0)
            if exchange.asking and not self._watch.stopped:
                dialogue.put_fence()
                if exchange.wait(lambda: not exchange.marks.fence, _GRACE_SECONDS):
                    exchange.note(fence=0)
        self._say_goodbye()

    def _finish_command(self) -> bool:
        exchange = self._exchange
        while exchange.outbox.inside:
            if self._port.now() - exchange.wrote_at > _GRACE_SECONDS:
                return False
            exchange.step()
        return True

    def _discard(self) -> None:
        """Have a stopped printer forget what it holds of this job."""
        waiting = Status.SLIP_WAITING in self._watch.status
        order = queries.STOP_WAITING_FOR_SLIP if waiting else queries.DISCARD_AND_RECOVER
        self._doubt_the_unconfirmed()
        self._exchange.interrupt(order)
        self._dialogue.pay_debt()
        self._dialogue.refresh(_GRACE_SECONDS)

    def _doubt_the_unconfirmed(self) -> None:
        if self.confirmed.cuts < self.sent.cuts:
            self._exchange.note(ink=True)

    def _say_goodbye(self) -> None:
        exchange = self._exchange
        if exchange.asking and self._greeted and not exchange.job_subscribed:
            exchange.quiet_until = math.inf
            exchange.outbox.add(queries.UNSOLICITED_OFF)
            exchange.flush(ANSWER_SECONDS / 2)
        elif self.began and not exchange.asking:
            exchange.wait(lambda: False, self._port.traits.linger)


def _has_slip(status: Status) -> bool:
    absent = Status.SLIP_WAITING | Status.SLIP_MISSING
    return Status.SLIP_SELECTED in status and not status & absent

"""Leaving the printer fit for the next job. What cannot be done now stays in the ledger."""

import math

from wincor_backend.delivery.dialogue import Dialogue
from wincor_backend.delivery.exchange import Exchange
from wincor_backend.delivery.port import Port
from wincor_backend.ledger import Mess, Slip
from wincor_printer.commands import control, graphics, queries, slip
from wincor_printer.status import Status, has_slip

_GRACE_SECONDS = 2.0
"""So long does a job that is over wait for a printer that takes nothing."""

REMEDIES = {
    Mess.INK: control.feed_and_cut(partial=True, margin=0),
    Mess.SPEED_CAP: control.cap_speed(control.NORMAL_SPEED),
    Mess.PACKING: graphics.PACKBITS_OFF,
}


class Cleanup:
    def __init__(self, port: Port, exchange: Exchange, dialogue: Dialogue) -> None:
        self._port = port
        self._exchange = exchange
        self._dialogue = dialogue
        self._watch = exchange.watch

    def tidy(self, timeout: float = math.inf) -> bool:
        """Eject a slip, drop a half line, cut off a half receipt, and undo lasting modes."""
        exchange = self._exchange
        if exchange.ledger.slip is Slip.CLAMPED and has_slip(self._watch.status):
            exchange.outbox.add(slip.EJECT)
        exchange.outbox.add(control.INITIALISE)
        for mess in exchange.ledger.mess:
            exchange.outbox.add(REMEDIES[mess])
        if done := exchange.flush(timeout):
            exchange.note(mess=Mess.NONE, slip=Slip.NONE)
        return done

    def break_off(self) -> None:
        """Stop at the end of the command that is being written, and send no more of the job."""
        exchange = self._exchange
        exchange.leaving, exchange.wants_slip, exchange.job_asks = True, False, False
        unsent = exchange.outbox.drop(also_begun=exchange.sealed or self._watch.stopped)
        if not exchange.sealed:
            exchange.debt = max(exchange.debt, unsent)
        exchange.sealed, exchange.quiet_until = False, -math.inf
        if self._finish_command() and (not exchange.began or self._clear_away()):
            self.take_leave()

    def take_leave(self) -> None:
        exchange = self._exchange
        exchange.leaving = True
        if exchange.subscribed and not exchange.job_subscribed:
            exchange.quiet_until = math.inf
            exchange.outbox.add(queries.UNSOLICITED_OFF)
            exchange.flush(_GRACE_SECONDS / 4)
        if exchange.began and not exchange.asking:
            exchange.pause(self._port.traits.linger)

    def doubt_the_unconfirmed(self) -> None:
        """A cut that was written may not be made after all."""
        if self._exchange.marks.confirmed.cuts < self._dialogue.sent.cuts:
            self._exchange.note(mess=self._exchange.ledger.mess | Mess.INK)

    def _finish_command(self) -> bool:
        exchange = self._exchange
        while exchange.outbox.inside:
            if self._port.now() - exchange.wrote_at > _GRACE_SECONDS:
                return False
            exchange.step()
        return True

    def _clear_away(self) -> bool:
        exchange = self._exchange
        if not self._watch.stopped:
            self._resynchronise()
        if exchange.explained:
            # Else it would print what it holds of this job on the next roll.
            waiting = Status.SLIP_WAITING in self._watch.status
            self.doubt_the_unconfirmed()
            exchange.interrupt(
                queries.STOP_WAITING_FOR_SLIP if waiting else queries.DISCARD_AND_RECOVER
            )
            self._resynchronise()
        if not self.tidy(_GRACE_SECONDS):
            return False
        exchange.settle_debt()
        if exchange.asking and not self._watch.stopped and exchange.flush(_GRACE_SECONDS):
            self._dialogue.put_fence()
            if exchange.wait(lambda: not exchange.marks.fence, _GRACE_SECONDS):
                exchange.note(fence=0)
        return True

    def _resynchronise(self) -> None:
        self._dialogue.pay_debt()
        self._dialogue.refresh(_GRACE_SECONDS)

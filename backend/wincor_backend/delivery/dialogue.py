"""The questions that a delivery puts to the printer, each waited for until it is settled."""

import math

from wincor_backend.delivery.exchange import Exchange
from wincor_backend.delivery.marks import WINDOW, Progress
from wincor_backend.delivery.port import Port
from wincor_backend.delivery.watch import ANSWER_SECONDS
from wincor_backend.links.base import LinkError
from wincor_printer.commands import queries
from wincor_printer.framing import count_status_requests
from wincor_printer.lengths import unmarked_reply_length

_PATIENCE_SECONDS = 5.0
"""So long may a printer with no fault leave a mark unanswered before a fence checks on it."""
_FENCE_ATTEMPTS = 4
_PADDING_SECONDS = 2.0


class Dialogue:
    def __init__(self, port: Port, exchange: Exchange) -> None:
        self.sent = Progress()
        self._port = port
        self._exchange = exchange
        self._marks = exchange.marks
        self._watch = exchange.watch

    def pay_debt(self) -> None:
        """Finish whatever command was left open. A poll before that would be taken for its rest."""
        exchange = self._exchange
        if exchange.debt:
            exchange.quiet_until = math.inf
            exchange.outbox.pad(exchange.debt)
            while not exchange.outbox.empty:
                # Better a blemish on a spoilt receipt than never to learn why nothing is taken.
                if self._port.now() - exchange.wrote_at > _PADDING_SECONDS:
                    break
                exchange.step()
            exchange.quiet_until = -math.inf

    def refresh(self, timeout: float = math.inf) -> None:
        """Learn the status as it is now, if the printer answers polls."""
        if self._exchange.asking:
            self._watch.wanted = True
            timeout = timeout if self._watch.answered else min(timeout, ANSWER_SECONDS)
            self._exchange.wait(lambda: self._watch.fresh, timeout)

    def mark(self) -> None:
        if self._exchange.asking and not self._exchange.sealed and self._marks.unmarked:
            # A mark that is counted must get into the outbox, and a wait could be cancelled.
            if not self._exchange.outbox.takes(len(queries.DRAWER_STATUS.request)):
                self._exchange.flush()
            self._exchange.send(self._marks.mark(self.sent))

    def put_fence(self) -> None:
        exchange = self._exchange
        # A printer that was off or has been reset has forgotten the subscription.
        subscribe = b"" if exchange.job_subscribed or exchange.leaving else queries.UNSOLICITED_ON
        exchange.flush()
        exchange.subscribed = True
        fence = self._marks.new_fence(self.sent)
        exchange.note(fence=self._marks.fence)
        exchange.send(subscribe + fence)
        exchange.moved_at = self._port.now()

    def await_fence(self, patience: float) -> bool:
        """False if the printer had no reason to be so long."""
        exchange = self._exchange
        while self._marks.fence and not self._overdue(patience):
            exchange.step()
        self._marks.learn_id()
        exchange.overdue = bool(self._marks.fence)
        return not self._marks.fence

    def confirm(self) -> None:
        """Wait until the printer has dealt with all that was sent, and has no fault after it."""
        exchange = self._exchange
        if not exchange.asking:
            exchange.flush()
            return
        self._fence()
        while True:
            if self._watch.answered:
                self.refresh()
            if not self._watch.stopped:
                return
            exchange.wait(lambda: not self._watch.stopped)

    def make_room(self, size: int) -> None:
        """Wait until the printer is working, and its buffer can hold `size` bytes more."""
        exchange = self._exchange
        if exchange.asking and (self._watch.stopped or not self._marks.fits(size)):
            self.mark()
            while self._watch.stopped or not self._marks.fits(size):
                exchange.step()
                if self._marks.pending and self._overdue(_PATIENCE_SECONDS):
                    self._fence()
        paced = size > WINDOW or not exchange.asking
        if paced != exchange.outbox.paced:
            exchange.flush()
            exchange.outbox.paced = paced

    def expect_realtime(self, command: bytes) -> bool:
        """Keep polls out of the way of real-time questions in the job, if this holds any."""
        exchange = self._exchange
        if not (count := count_status_requests(command)):
            return False
        exchange.flush()
        exchange.wait(lambda: not self._watch.awaits_answer(self._port.now()))
        exchange.job_realtime += count
        exchange.quiet_until = self._port.now() + ANSWER_SECONDS
        return True

    def relay(self, query: bytes, seconds: float, *, undisturbed: bool) -> None:
        """Send a query of the job's, after `confirm`, and pass its answer on."""
        exchange = self._exchange
        if length := unmarked_reply_length(query):
            exchange.parser.expect(length)
        exchange.job_asks = True
        exchange.send(query)
        exchange.quiet_until = math.inf if undisturbed or length else -math.inf
        exchange.flush()
        since = exchange.moved_at = self._port.now()
        while exchange.job_asks and exchange.asking and not self._overdue(seconds):
            exchange.step()
            if self._port.now() - since > seconds:
                exchange.quiet_until = -math.inf
        exchange.quiet_until = -math.inf
        if exchange.job_asks and exchange.asking:
            # Should the answer come after all, it must not pass for a mark's.
            exchange.job_asks = False
            exchange.parser.abandon()
            self._fence()

    def _fence(self) -> None:
        for attempt in range(_FENCE_ATTEMPTS):
            self.put_fence()
            if self.await_fence(_PATIENCE_SECONDS * 2**attempt):
                break
        else:
            raise LinkError("The printer has stopped confirming, but may still print what it has.")
        if self._marks.missed:
            raise LinkError("The printer lost data: it was switched off, or its cable came loose.")

    def _overdue(self, patience: float) -> bool:
        exchange, now = self._exchange, self._port.now()
        if not exchange.flushed:
            exchange.moved_at = now
        return now - exchange.moved_at >= patience

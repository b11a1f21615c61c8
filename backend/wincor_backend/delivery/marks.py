"""How far the printer has got.

A mark is a query that waits its turn behind the data, so its answer confirms all that came before.
The answers look alike, and can only be counted. A fence puts the count right: it is a mark and a
run of queries for the model's id. Whatever was sent before it has been answered by the time that
run is complete, or never will be. Each fence is longer than any that may still be answered, from
this job or a killed one, so it cannot be taken for an older one.
"""

from collections import deque
from typing import NamedTuple

from wincor_printer.commands import queries

WINDOW = 3072
"""The most bytes that may be unconfirmed. The rest of a 4096-byte buffer is left for polls."""
SHORTEST_FENCE = 2
_LONGEST_FENCE = 40
_MARK_EVERY = 768


class Progress(NamedTuple):
    """Amounts of the job itself, without what the backend puts in."""

    size: int = 0
    cuts: int = 0
    pulses: int = 0
    sealed: bool = False
    """Some of it could not be read, and may hold more cuts and pulses."""


class Marks:
    def __init__(self, older_fence: int) -> None:
        self.confirmed = Progress()
        self.fence = 0
        """The length of the fence that is waited for."""
        self.missed = False
        """The last fence came back without some mark before it, so data has been lost."""
        self.last_status = 0
        """The last answer but for ids: once a fence has passed, that to its paper query."""
        self._certain = Progress()
        self._older_fence = older_fence
        self._pending: deque[tuple[int, Progress]] = deque()
        self._ids = set(queries.MODEL_IDS)
        self._run: list[int] = []
        self._sent = self._reached = self._unmarked = 0

    @property
    def pending(self) -> bool:
        return bool(self._pending or self.fence)

    @property
    def unmarked(self) -> bool:
        return self._unmarked > 0

    @property
    def due(self) -> bool:
        return self._unmarked >= _MARK_EVERY

    def fits(self, size: int) -> bool:
        """A command longer than the window fits only an empty one."""
        return self._sent - self._reached + size <= WINDOW or not (self.pending or self.unmarked)

    def count(self, size: int, *, of_job: bool) -> None:
        """Note bytes that go out. Polls take room too, but need no mark of their own."""
        if of_job:
            self._unmarked += size
        elif not self.pending and not self.unmarked:
            return
        self._sent += size

    def mark(self, progress: Progress) -> bytes:
        # Unlike the paper status, this one does not wait for the paper to come to rest.
        return self._add(queries.DRAWER_STATUS.request, progress)

    def early_mark(self) -> bytes:
        """A mark that overtakes those not yet written. It vouches for nothing, but is missed."""
        self._pending.appendleft((self._reached, self.confirmed))
        return queries.DRAWER_STATUS.request

    def new_fence(self, progress: Progress) -> bytes:
        self.fence = min(max(SHORTEST_FENCE, self._older_fence + 1), _LONGEST_FENCE)
        self._older_fence = self.fence
        request = queries.PAPER_STATUS.request + self.fence * queries.MODEL_ID.request
        return self._add(request, progress)

    def hear(self, answer: int) -> None:
        self._run = [*self._run, answer] if answer in self._run else [answer]
        if answer in self._ids:
            self._pass_fence()
            return
        self.last_status = answer
        if self._pending:
            self._reached, self.confirmed = self._pending.popleft()
            if not self._pending:
                self._certain = self.confirmed

    def learn_id(self) -> None:
        """After a long quiet, take a run of the right length for an id that no guide lists."""
        if self.fence and len(self._run) >= self.fence and self._run[0] > queries.DRAWER_BITS:
            self._ids.add(self._run[0])
            self._pass_fence()

    def _pass_fence(self) -> None:
        if self.fence and len(self._run) >= self.fence:
            self.missed = bool(self._pending)
            # After a lost mark, each answer was credited to an earlier mark than its own.
            self.confirmed = self._certain
            self._pending.clear()
            self._run = []
            self._reached = self._sent
            self.fence = self._older_fence = 0

    def _add(self, request: bytes, progress: Progress) -> bytes:
        self._sent += len(request)
        self._unmarked = 0
        self._pending.append((self._sent, progress))
        return request

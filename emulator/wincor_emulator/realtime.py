"""Finding real-time commands, which the interface sees whatever command they are part of."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .models import MODELS
from .syntax import encode

STATUS_REQUESTS = ("DLE EOT", "GS EOT")
RECOVERY_REQUESTS = ("DLE ENQ", "GS ETX")
ENQUIRY = "GS ENQ"
LONGEST = 3


class Realtime(NamedTuple):
    """A real-time command that was acted on; `inside` if its bytes belonged to another."""

    name: str
    n: int | None
    offset: int
    inside: bool


class Request(NamedTuple):
    name: str
    n: int | None
    length: int


class Scanner:
    def __init__(self, model: str) -> None:
        self._requests, self._pattern = _requests_of(model)
        self._tail = b""

    def find(self, data: bytes) -> Iterator[tuple[int, Request]]:
        """Each request that `data` would complete, with the index just past it."""
        carried = len(self._tail)
        for match in self._pattern.finditer(self._tail + data):
            if match.end() > carried:
                yield match.end() - carried, self._requests[match[0]]

    def advance(self, data: bytes) -> None:
        """Note that `data` has been received, as a request may begin in it."""
        self._tail = (self._tail + data)[1 - LONGEST :]

    def reset(self) -> None:
        self._tail = b""


@cache
def _requests_of(name: str) -> tuple[dict[bytes, Request], re.Pattern[bytes]]:
    model = MODELS[name]
    requests = {encode(ENQUIRY): Request(ENQUIRY, None, 2)}
    for names, values in (
        (STATUS_REQUESTS, tuple(model.status.realtime)),
        (RECOVERY_REQUESTS, model.recoveries),
    ):
        requests |= {encode(r) + bytes([n]): Request(r, n, 3) for r in names for n in values}
    return requests, re.compile(b"|".join(map(re.escape, requests)))

"""The thread that moves bytes between a file descriptor and a printer."""

import os
import select
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Self, TypedDict

from ..dots import Dots
from ..faults import Fault
from ..printer import Printer
from ..realtime import LONGEST

Callback = Callable[[Dots], object]

_TICK = 0.005


class Options(TypedDict, total=False):
    """The keyword arguments that every server takes."""

    speed: float | None
    on_receipt: Callback | None
    on_slip: Callback | None


class WakingLock:
    """Guards the printer, and on release wakes the server to act on what was changed."""

    def __init__(self, mutex: threading.Condition, wake: Callable[[], None]) -> None:
        self._mutex = mutex
        self._wake = wake

    def __enter__(self) -> None:
        self._mutex.acquire()

    def __exit__(self, *_exception: object) -> None:
        self._wake()
        self._mutex.release()


class Server(ABC):
    """Runs a printer while it is entered. Hold `lock` to touch `printer` meanwhile.

    `speed` is how many bytes a second the printer works through; the rest waits in its buffer.
    The callbacks get the dots of each receipt that is cut and each form that is ejected.
    """

    def __init__(
        self,
        printer: Printer,
        *,
        speed: float | None = None,
        on_receipt: Callback | None = None,
        on_slip: Callback | None = None,
    ) -> None:
        self.printer = printer
        self.speed = speed
        self.on_receipt = on_receipt
        self.on_slip = on_slip
        self._mutex = threading.Condition()
        self.lock = WakingLock(self._mutex, self._wake)
        self._thread = threading.Thread(target=self._serve, name="wincor-emulator", daemon=True)
        self._alarm: tuple[int, int] | None = None
        self._running = False
        self._failure: Exception | None = None

        self._fd: int | None = None
        self._incoming = b""
        self._outgoing = b""
        self._plugged = False
        self._unplug_at: int | None = None
        self._paced_until: float | None = None
        self._paper = printer.paper
        self._cuts_seen = len(printer.paper.cuts)
        self._slips_seen = len(printer.slips)

    def __enter__(self) -> Self:
        self.plug()
        self._alarm = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        self._running = True
        self._wake()
        self._thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        with self.lock:
            self._running = False
        self._thread.join()
        with self._mutex:
            self._disconnect()
            self._release()
            for fd in self._alarm or ():
                os.close(fd)
            self._alarm = None
            self.printer.pace(None)
        if self._failure:
            raise self._failure

    def inject(self, fault: Fault, at_byte: int | None = None) -> None:
        with self.lock:
            self.printer.inject(fault, at_byte)

    def clear(self, fault: Fault) -> None:
        with self.lock:
            self.printer.clear(fault)

    def insert_slip(self) -> None:
        with self.lock:
            self.printer.insert_slip()

    def unplug(self, at_byte: int | None = None) -> None:
        """Pull the cable now, or once the printer has received `at_byte` bytes.

        Bytes on their way are lost; the printer keeps its buffer and goes on printing.
        """
        with self._mutex:
            self._unplug_at = at_byte or 0
            self._wake()
            if at_byte is None and threading.current_thread() is not self._thread:
                self._mutex.wait_for(lambda: self._unplug_at is None or not self._running)

    def plug(self) -> None:
        """Put the cable back, under the same URI."""
        with self.lock:
            if not self._plugged:
                self._attach()
                self._plugged = True

    @property
    def plugged(self) -> bool:
        return self._plugged

    def wait_until(self, condition: Callable[[Printer], object], timeout: float = 10) -> None:
        """Block until something is true of the printer, or raise TimeoutError."""
        with self._mutex:
            if not self._mutex.wait_for(lambda: condition(self.printer), timeout):
                raise TimeoutError(f"the printer did not get there in {timeout} s")

    # What each kind of link provides or changes.

    @abstractmethod
    def _attach(self) -> None:
        """Let the host reach the printer."""

    @abstractmethod
    def _detach(self) -> None:
        """Take the link away from the host."""

    def _release(self) -> None:  # noqa: B027
        """Give up what was held to keep the URI."""

    def _watched(self) -> int | None:
        """The descriptor to wait on for input."""
        return self._fd if self._appetite() > 0 else None

    def _appetite(self) -> int:
        """How much to read. A full printer is still offered what may be a real-time command."""
        return max(self.printer.room, LONGEST) - len(self._incoming)

    def _on_readable(self) -> None:
        self._incoming += self._read(self._appetite())

    def _on_hang_up(self) -> None:
        self._disconnect()

    def _deliver(self, data: bytes) -> int:
        return self.printer.accept(data)

    def _replies(self) -> bytes:
        return self.printer.read()

    # The loop.

    def _serve(self) -> None:
        try:
            while self._running:
                self._wait()
                with self._mutex:
                    self._exchange()
                    finished = self._finished_work()
                for callback, dots in finished:
                    callback(dots)
                with self._mutex:
                    self._mutex.notify_all()
            self._drain()
        except Exception as error:  # raised again in the thread that leaves the context
            self._failure = error
            with self._mutex:
                self._running = False
                self._disconnect()
                self._mutex.notify_all()

    def _drain(self) -> None:
        """Print what a host wrote just before the end, so that it need not wait for us."""
        with self._mutex:
            self.speed = None
            self._exchange()
            while (fd := self._watched()) is not None and select.select([fd], [], [], 0)[0]:
                before = self.printer.received, self._fd
                self._on_readable()
                self._exchange()
                if (self.printer.received, self._fd) == before:
                    break
            finished = self._finished_work()
        for callback, dots in finished:
            callback(dots)

    def _wait(self) -> None:
        poller = select.poll()
        with self._mutex:
            watched = self._watched()
            events = dict.fromkeys((watched, self._alarm and self._alarm[0]), select.POLLIN)
            if self._outgoing:
                events[self._fd] = events.get(self._fd, 0) | select.POLLOUT
            ticking = self.printer.chatty or self._paced_until is not None
        for fd, mask in events.items():
            if fd is not None:
                poller.register(fd, mask)
        ready = dict(poller.poll(_TICK * 1000 if ticking else None))
        with self._mutex:
            if self._alarm and self._alarm[0] in ready:
                os.read(self._alarm[0], 4096)
            if watched in ready and watched == self._watched():
                self._on_readable()

    def _exchange(self) -> None:
        printer = self.printer
        self._work()
        data = self._incoming
        if self._unplug_at is not None:
            data = data[: max(self._unplug_at - printer.received, 0)]
        self._incoming = self._incoming[self._deliver(data) :]
        if self._unplug_at is not None and printer.received >= self._unplug_at:
            self._unplug_at = None
            self._disconnect()
        if self.speed is None or printer.stalled or not printer.buffered:
            self._paced_until = None
        elif self._paced_until is None:
            self._paced_until = time.monotonic()
        self._write()

    def _work(self) -> None:
        if self.speed is None:
            self.printer.pace(None)
            return
        if self._paced_until is not None:
            allowance = int((time.monotonic() - self._paced_until) * self.speed)
            self._paced_until += allowance / self.speed
            self.printer.pace(allowance)
        self.printer.pace(0)

    def _read(self, count: int) -> bytes:
        if self._fd is None:
            return b""
        try:
            data = os.read(self._fd, count)
        except BlockingIOError:
            return b""
        except OSError:
            data = b""
        if not data:
            self._on_hang_up()
        return data

    def _write(self) -> None:
        if self._outgoing and self.printer.chatty and not self.printer.replies:
            replies = b""  # idle chatter does not pile up behind a host that is not reading
        else:
            replies = self._replies()
        self._outgoing = b"" if self._fd is None else self._outgoing + replies
        if self._fd is not None and self._outgoing:
            try:
                self._outgoing = self._outgoing[os.write(self._fd, self._outgoing) :]
            except BlockingIOError:
                pass
            except OSError:
                self._outgoing = b""  # the next read finds the hang-up

    def _disconnect(self) -> None:
        if self._plugged:
            self._detach()
        self._plugged = False
        self._fd = None
        self._incoming = self._outgoing = b""

    def _finished_work(self) -> list[tuple[Callback, Dots]]:
        printer = self.printer
        if printer.paper is not self._paper:
            self._paper, self._cuts_seen = printer.paper, 0
        finished: list[tuple[Callback, Dots]] = []
        if self.on_receipt and len(self._paper.cuts) > self._cuts_seen:
            finished += [(self.on_receipt, dots) for dots in self._paper.receipts(self._cuts_seen)]
        if self.on_slip:
            finished += [(self.on_slip, dots) for dots in printer.slips[self._slips_seen :]]
        self._cuts_seen, self._slips_seen = len(self._paper.cuts), len(printer.slips)
        return finished

    def _wake(self) -> None:
        if self._alarm:
            with suppress(BlockingIOError):  # a full pipe wakes it just as well
                os.write(self._alarm[1], b"\0")

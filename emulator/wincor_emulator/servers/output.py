"""Noticing the receipts and forms that have left a printer."""

from collections.abc import Callable

from ..dots import Dots
from ..printer import Printer

Callback = Callable[[Dots], object]


class Output:
    def __init__(
        self, printer: Printer, on_receipt: Callback | None, on_slip: Callback | None
    ) -> None:
        self._printer = printer
        self._on_receipt = on_receipt
        self._on_slip = on_slip
        self._paper = printer.paper
        self._cuts = len(printer.paper.cuts)
        self._slips = len(printer.slips)

    def collect(self) -> list[tuple[Callback, Dots]]:
        """What is new since the last call, each with the callback that wants it."""
        paper, slips = self._printer.paper, self._printer.slips
        if paper is not self._paper:  # a new stored width loads a new roll
            self._paper, self._cuts = paper, 0
        new: list[tuple[Callback, Dots]] = []
        if self._on_receipt and len(paper.cuts) > self._cuts:
            new += [(self._on_receipt, dots) for dots in paper.receipts(self._cuts)]
        if self._on_slip:
            new += [(self._on_slip, dots) for dots in slips[self._slips :]]
        self._cuts, self._slips = len(paper.cuts), len(slips)
        return new

"""The commands around a document: reset, setup, copies, logos, cuts, the drawer and the tone.

Nothing here writes flash or a stored setting.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wincor_filter import limits
from wincor_filter.document import Document, Strip
from wincor_filter.settings import Settings
from wincor_printer.commands import control, graphics, slip
from wincor_printer.models import RowCommand
from wincor_spooler.documents import ONLY_DOCUMENT, Position

BOTTOM_MARGIN_ROWS = 24
_KNIFE_ROWS = 144
_LONGEST_ROW = len(graphics.two_colour_row(bytes(160))) + 2


class Logos(NamedTuple):
    header: Sequence[Strip] = ()
    footer: Sequence[Strip] = ()


NO_LOGOS = Logos()


class Job:
    def __init__(
        self,
        settings: Settings,
        document: Document,
        logos: Logos = NO_LOGOS,
        position: Position = ONLY_DOCUMENT,
    ) -> None:
        self._settings = settings
        self._document = document
        self._logos = logos
        self._position = position
        self._started = False
        self._inside_receipt = False
        self._paper_rows = 0

    def commands(self) -> Iterator[bytes]:
        """Pieces that each end on a whole command.

        The first comes only once the document has given some ink, so one that cannot be read
        sends nothing, and opens no drawer.
        """
        receipts = self._all_copies()
        first = list(itertools.islice(receipts, 1))
        self._started = True
        yield self._prologue()
        if self._position.first:
            yield self._signals("Before")
        for receipt in itertools.chain(first, receipts):
            yield from self._receipt(receipt)
        if self._position.last:
            yield self._signals("After")
        yield self._epilogue()

    def abandon(self) -> bytes:
        """What ends a job that broke off: part of a receipt is cut off, and no drawer opens."""
        if not self._started:
            return b""
        return (self._receipt_end() if self._inside_receipt else b"") + self._epilogue()

    def _all_copies(self) -> Iterator[Iterable[Strip]]:
        """The receipts that are not empty. Further copies repeat the first one's commands."""
        kept: list[list[Strip]] = []
        for receipt in self._document.receipts:
            strips = iter(receipt)
            if first := next(strips, None):
                whole = itertools.chain([first], strips)
                yield self._keep(whole, kept) if self._document.copies > 1 else whole
        for _ in range(self._document.copies - 1):
            yield from kept

    @staticmethod
    def _keep(receipt: Iterable[Strip], kept: list[list[Strip]]) -> Iterator[Strip]:
        kept.append([])
        for strip in receipt:
            kept[-1].append(strip)
            yield strip

    def _receipt(self, strips: Iterable[Strip]) -> Iterator[bytes]:
        if self._settings.slip:
            strips = itertools.chain([Strip(slip.SELECT_SLIP, 0)], strips)
        else:
            strips = itertools.chain(self._logos.header, strips, self._logos.footer)
        self._paper_rows += rows_around_receipt(self._settings)
        for strip in strips:
            self._paper_rows += strip.rows
            limits.check_paper(self._paper_rows, self._settings.paper_limit_metres)
            self._inside_receipt = True
            yield strip.commands
        yield self._receipt_end()
        self._inside_receipt = False

    def _receipt_end(self) -> bytes:
        settings = self._settings
        if settings.slip:
            return slip.EJECT + slip.SELECT_RECEIPT
        if settings.cut == "None":
            return control.feed(settings.extra_feed_rows + control.TEAR_BAR_ROWS)
        cut = control.feed_and_cut(partial=settings.partial_cut, margin=BOTTOM_MARGIN_ROWS)
        return control.feed(settings.extra_feed_rows) + cut

    def _prologue(self) -> bytes:
        settings = self._settings
        longest = _LONGEST_ROW
        if settings.row_command is RowCommand.COLUMNS:
            longest = len(graphics.column_band(bytes(3 * settings.roll.dots)))
        commands = [control.padding(longest), control.INITIALISE]
        if settings.speed_cap:
            commands.append(control.cap_speed(settings.speed_cap))
        if settings.row_command is RowCommand.PACKBITS:
            commands.append(graphics.PACKBITS_ON)
        return b"".join(commands) + self._document.setup

    def _epilogue(self) -> bytes:
        """Undo what the guides do not promise that the next job's reset will."""
        commands = []
        if self._settings.speed_cap:
            commands.append(control.cap_speed(control.NORMAL_SPEED))
        if self._settings.row_command is RowCommand.PACKBITS:
            commands.append(graphics.PACKBITS_OFF)
        return b"".join(commands)

    def _signals(self, when: str) -> bytes:
        settings = self._settings
        commands = []
        if settings.drawer and settings.drawer.when == when:
            pulse = control.pulse_drawer(settings.drawer.number, settings.drawer_milliseconds)
            commands.append(pulse)
        if settings.model.tone and settings.tone == when:
            commands.append(control.TONES[settings.model.tone])
        return b"".join(commands)


def rows_around_receipt(settings: Settings) -> int:
    """The paper that each receipt uses besides its own rows."""
    return _KNIFE_ROWS + BOTTOM_MARGIN_ROWS + settings.extra_feed_rows

"""The logos of a job: from the printer's flash if it holds them, or else as rows."""

from collections.abc import Callable, Mapping

from wincor_filter.document import Strip
from wincor_filter.job import Logos
from wincor_filter.logos.files import LogoFiles
from wincor_filter.logos.holdings import HoldingsFiles, Stored
from wincor_filter.logos.picture import BLACK_ONLY, Picture, Variant
from wincor_filter.rows import encode_rows
from wincor_filter.settings import Settings
from wincor_printer.commands import control
from wincor_printer.models import RowCommand
from wincor_spooler.errors import UserError

GAP_ROWS = 24
"""Between a logo and the receipt. It has room for the overhang of a last band of columns."""


def job_logos(settings: Settings, environ: Mapping[str, str], warn: Callable[[str], None]) -> Logos:
    """No fault in the library may keep a customer from a receipt, so each is only a warning."""
    stored = _stored(settings, environ, warn)

    def strips(name: str | None, above: int, below: int) -> list[Strip]:
        if name is None:
            return []
        try:
            picture = LogoFiles(environ).picture(name, variant_for(settings))
        except UserError as error:
            warn(f"Printed without a logo. {error}")
            return []
        digest = picture.digest
        if entry := next((entry for entry in stored if entry.digest == digest), None):
            commands = control.feed(above) + entry.print_command() + control.feed(below)
            return [Strip(commands, above + picture.height + below)]
        return _as_rows(picture, settings.row_command, above, below)

    return Logos(strips(settings.logo, 0, GAP_ROWS), strips(settings.footer_logo, GAP_ROWS, 0))


def variant_for(settings: Settings) -> Variant:
    return Variant(settings.roll.dots, settings.second_colour or BLACK_ONLY)


def _stored(
    settings: Settings, environ: Mapping[str, str], warn: Callable[[str], None]
) -> tuple[Stored, ...]:
    uri = environ.get("DEVICE_URI")
    try:
        holdings = HoldingsFiles(environ).read(uri) if uri else None
    except UserError as error:
        warn(f"Logos were sent in full. {error}")
        return ()
    return holdings.stored if holdings and holdings.model == settings.model.key else ()


def _as_rows(picture: Picture, command: RowCommand, above: int, below: int) -> list[Strip]:
    rows = picture.rows()
    if command is RowCommand.GS_83 and picture.planes == 1:
        rows = [row + row for row in rows]
    blank = [bytes(len(rows[0]))]
    return list(encode_rows(blank * above + rows + blank * below, command))

"""The four printers, as data. Which commands each one has is stated beside the commands."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .errors import span
from .faults import BEHIND_THE_COVER, STOPPING, Fault
from .status import HYBRID_STATUS, TH210_STATUS, TH230_STATUS, StatusTables

BUFFER_SIZE = 4096
BUSY_MARGIN = 256  # the printer reports busy when less room than this is left

TH210 = frozenset({"th210"})
TH230 = frozenset({"th230"})
HYBRIDS = frozenset({"th320", "th420"})
EVERY_MODEL = TH210 | TH230 | HYBRIDS

_SLIP_CELLS = (10, 10 * 13.9 / 17.1)  # in dots, at 13.9 and 17.1 characters an inch

# The ESC t numbers, with Python's codecs. Shift JIS stands in for the Katakana page.
_CODE_PAGES = {
    0: "cp437", 1: "cp850", 2: "cp852", 3: "cp860", 4: "cp863", 5: "cp865", 6: "cp858",
    7: "cp866", 8: "cp1252", 9: "cp862", 10: "cp737", 11: "cp874", 12: "cp857", 13: "cp1251",
    14: "cp1255", 15: "kz1048", 16: "cp1254", 17: "cp1250", 18: "iso8859-1", 19: "iso8859-2",
    20: "iso8859-9", 21: "iso8859-15", 22: "cp864", 23: "cp720", 24: "cp1256", 25: "iso8859-6",
    26: "shift_jis", 27: "cp775", 28: "cp1257", 29: "iso8859-4",
}  # fmt: skip


@dataclass(frozen=True)
class Station:
    """A print zone: its width in dots, and its text columns in standard and compressed pitch."""

    width: int
    columns: tuple[int, int]
    cell_widths: tuple[float, float] = (13, 10)


@dataclass(frozen=True)
class Model:
    name: str
    model_id: int
    rolls: tuple[Station, ...]
    paper_types: Mapping[int, str]  # by GS 0x81 category
    knife_distance: int
    status: StatusTables
    code_pages: Mapping[int, str]
    uniform_in_line: frozenset[str]  # what cannot change between the characters of one line
    slip: Station | None = None
    forms: tuple[int, ...] = ()  # the values of ESC c 0 that select the slip station
    cuts_fully: bool = True
    cut_modes: tuple[int, ...] = (0, 1, 48, 49, 65, 66)
    two_colour_font_height: int = 24
    most_extra_rows: int = 12
    top_speeds: tuple[int, int] = (180, 100)  # on monochrome and on two-colour paper
    column_logo_width: int = 72  # GS *, in units of 8 dots
    raster_logo_height: int = 255  # GS 0x84, in units of 8 dots
    logo_scales: tuple[int, ...] = (0, 1, 2, 3)
    symbologies: tuple[int, ...] = (*span(0, 6), 10, *span(65, 75), 78)  # GS k
    narrowest_character: int = 1
    characters_per_pitch: bool = False
    realtime_off: int | None = None  # the parameter of US z that disables real-time commands
    recoveries: tuple[int, ...] = (1, 2)  # GS ETX n
    latching: frozenset[Fault] = frozenset({Fault.CUTTER_JAM})
    recoverable: frozenset[Fault] = STOPPING  # GS ETX 1 and 2 work only during these
    goes_offline: bool = False  # a fault stops every queued command, not just the printing ones
    realtime_when_full: bool = False
    network_flow_control: bool = True
    rests_as_long_as_pulse: bool = False

    def roll(self, width: int) -> Station:
        for station in self.rolls:
            if station.width == width:
                return station
        widths = " or ".join(str(station.width) for station in self.rolls)
        raise ValueError(f"the {self.name.upper()} prints {widths} dots a row, not {width}")


_TH210 = Model(
    name="th210",
    model_id=0x24,
    rolls=(Station(576, (44, 56)),),
    paper_types={0: "mono"},
    knife_distance=144,
    status=TH210_STATUS,
    code_pages=_CODE_PAGES,
    uniform_in_line=frozenset({"pitch", "character set"}),
    realtime_off=1,
)

_TH230 = Model(
    name="th230",
    model_id=0x24,
    rolls=(Station(576, (44, 57)), Station(408, (31, 40))),
    paper_types={0: "mono", 1: "red"},
    knife_distance=136,
    status=TH230_STATUS,
    code_pages={n: page for n, page in _CODE_PAGES.items() if n not in (13, 14, 15)},
    uniform_in_line=frozenset(),
    cut_modes=(0, 1, 48, 49, 65, 66, 67),
    most_extra_rows=16,
    top_speeds=(220, 110),
    column_logo_width=80,
    raster_logo_height=64,
    logo_scales=(0, 1, 2, 3, 48, 49, 50, 51),
    symbologies=(*span(0, 6), *span(10, 18), *span(65, 73), *span(75, 83)),
    narrowest_character=0,
    characters_per_pitch=True,
    latching=BEHIND_THE_COVER,
    recoverable=BEHIND_THE_COVER,
    goes_offline=True,
    realtime_when_full=True,
    network_flow_control=False,
    rests_as_long_as_pulse=True,
)

_TH320 = Model(
    name="th320",
    model_id=0x2B,
    rolls=(Station(576, (44, 56)), Station(640, (49, 64))),
    paper_types={0: "mono", 1: "red", 4: "blue", 5: "red"},
    knife_distance=144,
    status=HYBRID_STATUS,
    code_pages={n: _CODE_PAGES[n] for n in range(9)},
    uniform_in_line=frozenset({"pitch", "character set", "code page"}),
    slip=Station(420, (42, 51), cell_widths=_SLIP_CELLS),
    forms=(4, 8),
    cuts_fully=False,
    two_colour_font_height=27,
    column_logo_width=56,
    realtime_off=0,
    recoveries=(1, 2, 3),
)

_TH420 = replace(
    _TH320,
    name="th420",
    model_id=0x2A,
    slip=Station(660, (66, 80), cell_widths=_SLIP_CELLS),
    forms=(4,),
)

MODELS = {model.name: model for model in (_TH210, _TH230, _TH320, _TH420)}

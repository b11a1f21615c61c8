"""Bar codes. They are recorded, and drawn as a labelled box that does not scan."""

from ..dots import BLACK, WHITE, blank
from ..errors import check, choice, require, span
from ..fonts import caption
from ..layout import print_area, print_picture
from ..machine import Machine
from ..models import HYBRIDS, TH210, TH230
from ..syntax import CommandSet, Kind, counted, until_nul, word

COMMANDS = CommandSet()

_FIRST_COUNTED = 65
_CODE_128 = 73
_CODE_128_STARTS = span(103, 105)
_NAMES = dict(enumerate(["UPC-A", "UPC-E", "EAN-13", "EAN-8", "Code 39", "ITF", "Codabar"]))
_NAMES |= {7: "Code 93", 8: "Code 128", 9: "Code 128", 10: "PDF417"}
_QR_SETUP, _QR_STORE, _QR_PRINT = (0x41, 0x43, 0x45, 0x46), 0x50, 0x51
_QR_HEIGHT = 120
_BORDER = 2


def _barcode_length(data: memoryview, _row_bytes: int) -> int:
    return until_nul(data, 1) if data[0] < _FIRST_COUNTED else 2 + data[1]


@COMMANDS.add("GS k", _barcode_length, Kind.PRINTING)
def print_barcode(machine: Machine, data: bytes) -> None:
    symbology = check("symbology", data[0], machine.model.symbologies)
    content = data[1:-1] if symbology < _FIRST_COUNTED else data[2:]
    require(content, "the bar code is empty")
    if symbology == _CODE_128:
        check("start symbol", content[0], _CODE_128_STARTS)
    name = _NAMES.get(symbology % _FIRST_COUNTED, "GS1")
    _print_box(machine, name, content, machine.modes.bar_height)


@COMMANDS.add("GS k 79", counted, Kind.PRINTING, on=TH210 | HYBRIDS)
def print_long_pdf417(machine: Machine, data: bytes) -> None:
    _print_box(machine, "PDF417", data[2:], machine.modes.bar_height)


@COMMANDS.add("GS h", 1)
def set_bar_height(machine: Machine, data: bytes) -> None:
    machine.modes.bar_height = check("height", data[0], span(1, 255))


@COMMANDS.add("GS w", 1)
def check_module_width(_machine: Machine, data: bytes) -> None:
    check("module width", data[0], span(2, 6))


@COMMANDS.add("GS H", 1)
def check_text_position(_machine: Machine, data: bytes) -> None:
    choice("text position", data[0], 4)


@COMMANDS.add("GS ( k", counted, Kind.PRINTING, on=TH210 | TH230)
def run_qr_function(machine: Machine, data: bytes) -> None:
    check("length", word(data), span(3, 0xFFFF))
    check("symbol", data[2], (49,))
    function = check("function", data[3], (*_QR_SETUP, _QR_STORE, _QR_PRINT))
    if function == _QR_STORE:
        machine.modes.qr_data = data[5:]
    elif function == _QR_PRINT:
        require(machine.modes.qr_data, "no QR data is stored")
        _print_box(machine, "QR", machine.modes.qr_data, _QR_HEIGHT)


def _print_box(machine: Machine, name: str, content: bytes, height: int) -> None:
    legible = "".join(chr(code) if 0x20 <= code < 0x7F else "." for code in content[:64])
    room = max(print_area(machine)[1] - 2 * _BORDER, 0)
    label = caption(f" {name}: {legible} ")[: max(height - 2 * _BORDER, 0), :room]
    box = blank(height, label.shape[1] + 2 * _BORDER)
    box[:] = BLACK
    box[_BORDER:-_BORDER, _BORDER:-_BORDER] = WHITE
    top = (height - len(label)) // 2
    box[top : top + len(label), _BORDER:-_BORDER] = label
    print_picture(machine, box)
    machine.barcodes.append((name, content))

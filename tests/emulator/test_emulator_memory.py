import io

import numpy as np
import pytest
from PIL import Image

from wincor_emulator import BLACK, SECOND, Fault, Printer, ProtocolError, print_stream

PRINT_LOGO = b"\x1d/\x00"
FLASH_STATUS = b"\x1dr\x04"
MONO = np.random.default_rng(1).integers(2, size=(16, 24), dtype=np.uint8)
COLOURED = np.random.default_rng(2).integers(3, size=(16, 24), dtype=np.uint8)


def pack(dots):
    return np.packbits(dots, axis=1).tobytes()


def graphics(function, data=b""):
    return b"\x1d(L" + (len(data) + 2).to_bytes(2, "little") + bytes([48, function]) + data


def setup(function, data):
    return b"\x1d(E" + (len(data) + 1).to_bytes(2, "little") + bytes([function]) + data


def bmp(dots):
    file = io.BytesIO()
    Image.fromarray(dots == 0).save(file, "BMP")
    return b"\x1b" + file.getvalue()


def dot(key):
    return graphics(67, b"0" + key + b"\x01\x01\x00\x01\x001\x80")


def ask(printer, question):
    printer.receive(question)
    return printer.read()


COLUMN_LOGO = b"\x1d*\x03\x02" + pack(MONO.T)
COLOUR_LOGO = b"\x1d\x84\x02\x03\x02" + pack(np.hstack([COLOURED > 0, COLOURED == BLACK]))
NV_GRAPHIC = graphics(
    67, b"0AB\x02\x18\x00\x10\x001" + pack(COLOURED == BLACK) + b"2" + pack(COLOURED == SECOND)
)
ENTER, LEAVE = setup(1, b"IN"), setup(2, b"OUT")


@pytest.mark.parametrize(
    ("model", "paper", "store", "recall", "picture"),
    [
        ("th210", "mono", b"\x1d#\x07" + COLUMN_LOGO, b"\x1d#\x07" + PRINT_LOGO, MONO),
        ("th210", "mono", b"\x1cq\x01\x03\0\x02\0" + pack(MONO.T), b"\x1cp\x01\x00", MONO),
        ("th230", "mono", bmp(MONO), PRINT_LOGO, MONO),
        ("th320", "red", COLOUR_LOGO, PRINT_LOGO, COLOURED),
        ("th320", "mono", COLUMN_LOGO, b"\x1d/\x01", MONO.repeat(2, axis=1)),
        ("th230", "red", NV_GRAPHIC, graphics(69, b"AB\x01\x02"), COLOURED.repeat(2, axis=0)),
    ],
)
def test_a_stored_logo_costs_one_write_and_survives_power_off(model, paper, store, recall, picture):
    printer = print_stream(model, store, paper=paper)
    printer.power_cycle()
    printer.receive(recall)
    assert np.array_equal(printer.paper.dots[:, : picture.shape[1]], picture)
    assert printer.flash_writes == 1


def test_a_logo_in_ram_writes_no_flash_and_is_lost_on_reset():
    printer = print_stream("th230", b'\x1d"0' + COLUMN_LOGO + PRINT_LOGO + b"\x1b@" + PRINT_LOGO)
    assert (printer.paper.row, printer.flash_writes) == (16, 0)


@pytest.mark.parametrize(("select", "status"), [(b"", b"\x00"), (b"\x1d#\x00", b"\x08")])
def test_stale_copies_fill_the_flash_for_good_once_slots_are_used(select, status):
    printer = Printer("th320", flash_size=150)
    assert ask(printer, select + (COLUMN_LOGO + FLASH_STATUS) * 3) == b"\x00\x00\x08"
    printer.power_cycle()
    assert ask(printer, COLUMN_LOGO + FLASH_STATUS) == status
    assert ask(printer, b"\x1d@1") == b"\r"
    assert ask(printer, b"\x1dI\x04" + COLUMN_LOGO + FLASH_STATUS) == b"\x00\x00"


def test_bytes_sent_during_an_erase_are_lost():
    with pytest.raises(ProtocolError, match="before the erase was answered"):
        print_stream("th210", b"\x1d@1" + COLUMN_LOGO)


def test_nv_graphics_take_and_give_back_space():
    printer = Printer("th230", flash_size=1000)
    assert ask(printer, dot(b"AA") + dot(b"BB") + graphics(48)) == b"701000\0"
    assert ask(printer, graphics(66, b"AA") + graphics(51)) == b"71972\0"
    assert ask(printer, graphics(65, b"CLR") + graphics(51)) == b"711000\0"


def test_the_key_list_comes_in_blocks_that_must_each_be_answered():
    keys = [b"%02d" % n for n in range(41)]
    printer = print_stream("th230", b"".join(map(dot, keys)))
    first = b"7rA" + b"".join(keys[:40]) + b"\0"
    assert ask(printer, graphics(64, b"KC")) == first
    assert ask(printer, b"\x15") == first
    assert ask(printer, b"\x06") == b"7r@40\0"
    assert not printer.idle
    assert ask(printer, b"\x06") == b""
    assert printer.idle


def test_switches_are_read_from_bit_8_and_take_effect_on_leaving():
    printer = Printer("th230")
    assert ask(printer, setup(4, b"\x80")) == b"7!00000100\0"
    assert ask(printer, ENTER + b"\x1d\x05") == b"7 \0"
    assert ask(printer, setup(3, b"\x0122222221") + LEAVE) == b";1\0"
    assert ask(printer, setup(4, b"\x01")) == b"7!00000001\0"
    assert printer.flash_writes == 1


def test_a_new_width_and_code_page_are_stored_and_used():
    values = setup(5, b"\x03\x02\x00\x10\x08\x00\x05\xff\xff")
    printer = print_stream("th230", ENTER + values + LEAVE + b"\x11" + bytes(51) + b"\x80\n")
    assert (printer.paper.width, printer.text) == (408, ["€"])
    assert ask(printer, setup(6, b"\x03") + setup(6, b"\x05")) == b"7'3\x1f2\x007'5\x1f65535\0"


def test_serial_settings_are_read_back():
    printer = print_stream("th230", ENTER + setup(11, b"\x019600") + LEAVE)
    assert ask(printer, setup(12, b"\x01")) == b"731\x1f9600\0"


def test_automatic_recovery_needs_no_request():
    printer = print_stream("th230", ENTER + setup(5, b"\x11\x01\x00") + LEAVE)
    printer.inject(Fault.PAPER_OUT)
    printer.receive(b"a\n")
    printer.clear(Fault.PAPER_OUT)
    assert printer.text == ["a"]


def test_the_paper_type_is_kept_in_flash():
    printer = print_stream("th230", b"\x1d\x81\x01\x00")
    printer.power_cycle()
    reply = ask(printer, b"\x1d\x8f\xff")
    assert reply[:6] == b"\x1d\x8f\xff" + bytes([len(reply) - 5, 0, 1])
    assert printer.flash_writes == 1


@pytest.mark.parametrize(
    ("model", "stream", "reason"),
    [
        ("th230", NV_GRAPHIC, "colour count 2"),
        ("th230", graphics(67, bytes(40971)), "length 40973"),
        ("th230", graphics(67, b"0AB\x01\x08\x00\x02\x001\0"), "does not match"),
        ("th230", graphics(112), "function 112"),
        ("th230", graphics(64, b"KC") + b"\x1b@", "must be answered"),
        ("th230", setup(5, b"\x05\x01\x00"), "only valid in user setting mode"),
        ("th230", ENTER + b"text\n", "not valid in user setting mode"),
        ("th230", ENTER + setup(5, b"\x05\x07\x00"), "out of range"),
        ("th230", ENTER + setup(3, b"\x0102222222"), "switch 1-8"),
        ("th230", b"\x1d\x81\x04\x00", "category 4"),
        ("th230", b"\x1bBM\x1a\0\0\0" + bytes(20), "not a valid BMP"),
        ("th320", b"\x1d*\x39\x01" + bytes(456), "width 57"),
        ("th320", graphics(48), "no such command"),
        ("th210", COLOUR_LOGO, "no such command"),
    ],
)
def test_bad_definitions_and_settings_are_refused(model, stream, reason):
    with pytest.raises(ProtocolError, match=reason):
        print_stream(model, stream)

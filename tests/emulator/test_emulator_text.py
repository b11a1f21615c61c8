import numpy as np
import pytest

from wincor_emulator import MODELS, SECOND, USER_DEFINED, ProtocolError, print_stream

DEFINE_BLOCK = b"\x1b&\x03AA\x0d" + b"\xff" * 39
USER_SET = b"\x1b%\x01"


def ink_box(printer):
    rows, columns = np.nonzero(printer.paper.dots)
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


@pytest.mark.parametrize(
    ("model", "width", "setup", "columns"),
    [
        ("th210", 576, b"", 44),
        ("th210", 576, b"\x1b!\x01", 56),
        ("th230", 576, b"\x1b\x16\x01", 57),
        ("th230", 408, b"", 31),
        ("th230", 576, b"\x1d!\x10", 22),
        ("th230", 576, b"\x1dW\x82\x00", 10),
        ("th420", 640, b"\x1b!\x01", 64),
    ],
)
def test_text_wraps_after_the_last_column(model, width, setup, columns):
    stream = setup + b"x" * columns + b"\n" + b"y" * (columns + 1) + b"\n"
    assert print_stream(model, stream, width=width).text == ["x" * columns, "y" * columns, "y"]


@pytest.mark.parametrize(
    ("model", "page", "codec", "text"),
    [
        ("th210", 13, "cp1251", "Чек"),
        ("th230", 17, "cp1250", "Łódź"),
        ("th230", 26, "shift_jis", "ｶﾅ"),
        ("th320", 6, "cp858", "5 €"),
    ],
)
def test_each_model_decodes_by_its_own_table(model, page, codec, text):
    assert print_stream(model, b"\x1bt%c%s\n" % (page, text.encode(codec))).text == [text]


def test_the_th230_mixes_pitches_pages_and_sets_in_a_line():
    stream = DEFINE_BLOCK + b"\x9b\x1bt\x08\x80" + USER_SET + b"A\x1b!\x01A\n"
    assert print_stream("th230", stream).text == [f"¢€{USER_DEFINED}A"]


@pytest.mark.parametrize(
    ("model", "stream", "reason"),
    [
        ("th230", b"\x1bt\x0d", "code page 13"),
        ("th320", b"\x1bt\x09", "code page 9"),
        ("th230", b"\x1bt\x08\x81\n", "no character 0x81"),
        ("th320", b"a\x1bt\x01b\n", "code page cannot change"),
        ("th210", b"a\x1b!\x01b\n", "pitch cannot change"),
        ("th210", b"a" + USER_SET + b"b\n", "character set cannot change"),
        ("th210", b"a\x1ba\x01\n", "start of a line"),
        ("th210", b"\x1b&\x03AA\x11", "width 17"),
        ("th210", b"\x1b&\x03AA\x00", "width 0"),
        ("th210", b"\x1b&\x03BA", "last code"),
        ("th210", b"\x1f&\x48", "height 72"),
        ("th230", b"\x1f&\x18", "no such command"),
        ("th230", b"\x1bM\x00", "no such command"),
        ("th230", b"\x1d!\x08", "size 8"),
        ("th230", b"\x1dkI\x03{B1", "start symbol"),
        ("th230", b"unfinished", "unprinted"),
    ],
)
def test_text_against_the_rules_is_refused(model, stream, reason):
    with pytest.raises(ProtocolError, match=reason):
        print_stream(model, stream)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("setup", "box"),
    [
        (b"", (0, 0, 13, 24)),
        (b"\x1ba1", (281, 0, 294, 24)),
        (b"\x1ba\x02", (563, 0, 576, 24)),
        (b"\x1dL\x20\x00", (32, 0, 45, 24)),
        (b"\x1b$\x20\x00\x1b\\\xfe\xff", (30, 0, 43, 24)),
        (b"\t", (104, 0, 117, 24)),
        (b"\x1bD\x02\x00\t", (26, 0, 39, 24)),
        (b"\x1d!\x21", (0, 0, 39, 48)),
        (b"\x12", (0, 0, 26, 24)),
        (b"\x1b{\x01", (563, 0, 576, 24)),
    ],
)
def test_a_defined_character_is_placed_and_scaled(model, setup, box):
    assert ink_box(print_stream(model, DEFINE_BLOCK + USER_SET + setup + b"A\n")) == box


def test_an_extended_character_is_read_down_each_column():
    printer = print_stream("th210", b"\x1f&\x40AA\x02" + bytes(15) + b"\x01" + USER_SET + b"A\n")
    assert ink_box(printer) == (1, 63, 2, 64)


@pytest.mark.parametrize("forget", [b"\x1b@", b"\x1b?A", b"\x1b:000"])
def test_a_forgotten_character_falls_back_to_the_resident_one(forget):
    assert print_stream("th230", DEFINE_BLOCK + forget + USER_SET + b"A\n").text == ["A"]


def test_characters_in_flash_cost_a_write_and_survive_a_reset():
    printer = print_stream("th210", b'\x1d"3' + DEFINE_BLOCK + b"\x1b@" + USER_SET + b"A\n")
    assert (printer.text, printer.flash_writes) == ([USER_DEFINED], 1)


def test_leaving_the_user_set_selects_code_page_437_on_a_th210():
    assert print_stream("th210", b"\x1bt\x08\x1b%\x00\x80\n").text == ["Ç"]


def test_bold_and_underline_add_ink():
    plain, bold, underlined = (
        print_stream("th230", mode + b"H\n").paper.dots for mode in (b"", b"\x1bE\1", b"\x1b-\2")
    )
    assert bold.sum() > plain.sum() > 0
    assert underlined[22:24, :13].all()


def test_two_colour_paper_gives_a_hybrid_taller_lines_and_coloured_text():
    dots = print_stream("th320", b"\x1br\x02H\n", paper="red").paper.dots
    assert (len(dots), set(dots[dots > 0])) == (30, {SECOND})


@pytest.mark.parametrize(("model", "text"), [("th210", "b"), ("th230", "ab")])
def test_a_lone_dle_clears_the_line_except_on_the_th230(model, text):
    assert print_stream(model, b"a\x10\x00b\n").text == [text]


def test_bar_codes_are_recorded_and_take_their_height():
    qr = b"\x1d(k\x05\x001P0hi\x1d(k\x03\x001Q0"
    printer = print_stream("th210", b"\x1dh\x28\x1dk\x04AB\x00\x1dkC\x0212\x1dkO\x01\x00z" + qr)
    assert printer.barcodes == [
        ("Code 39", b"AB"),
        ("EAN-13", b"12"),
        ("PDF417", b"z"),
        ("QR", b"hi"),
    ]
    assert printer.paper.dots[:, 0].sum() == 3 * 40 + 120

import random

import numpy as np
import pytest
from escpos.printer import Dummy
from PIL import Image

from wincor_emulator import (
    BLACK,
    MODELS,
    SECOND,
    Cut,
    Printer,
    ProtocolError,
    print_stream,
    receipt_image,
)

FEED_AND_CUT = b"\x1dVB\x00"
COMPRESS = b"\x1b*bm\x02"


def noise(height, width, colours=2):
    return np.random.default_rng(1).integers(colours, size=(height, width), dtype=np.uint8)


def pack(row):
    return np.packbits(row).tobytes()


def repeated_row(data, offset=0, repeats=1):
    return b"\x1b." + bytes([offset, len(data)]) + repeats.to_bytes(2, "little") + data


def counted_row(data):
    return b"\x1b*1" + len(data).to_bytes(2, "little") + data


def band(mode, dots):
    return b"\x1b*" + bytes([mode]) + dots.shape[1].to_bytes(2, "little") + pack(dots.T)


def inked(dots):
    return [tuple(dot) for dot in np.argwhere(dots)]


@pytest.mark.parametrize(
    ("model", "width", "encode"),
    [
        ("th210", 576, b"\x11".__add__),
        ("th210", 576, repeated_row),
        ("th230", 408, b"\x11".__add__),
        ("th230", 408, repeated_row),
        ("th230", 576, counted_row),
        ("th230", 576, b"\x1d\x82".__add__),
        ("th320", 576, b"\x1d\x82".__add__),
        ("th420", 640, b"\x1d\x82".__add__),
    ],
)
def test_rows_come_out_dot_for_dot(model, width, encode):
    picture = noise(50, width)
    stream = b"".join(encode(pack(row)) for row in picture) + FEED_AND_CUT
    (receipt,) = print_stream(model, stream, width=width).paper.receipts()
    assert np.array_equal(receipt, picture)


@pytest.mark.parametrize(
    ("model", "encode"),
    [
        ("th230", lambda ink, black: counted_row(ink) + counted_row(black)),
        ("th230", lambda ink, black: b"\x1d\x83" + ink + black),
        ("th320", lambda ink, black: b"\x1d\x83" + ink + black),
    ],
)
def test_two_planes_make_black_and_the_second_colour(model, encode):
    picture = noise(20, 576, colours=3)
    stream = b"".join(encode(pack(row), pack(row == BLACK)) for row in picture)
    assert np.array_equal(print_stream(model, stream, paper="red").paper.dots, picture)


@pytest.mark.parametrize(("paper", "colour"), [("mono", BLACK), ("blue", SECOND)])
def test_the_current_colour_counts_only_on_two_colour_paper(paper, colour):
    printer = print_stream("th420", b"\x1br\x02\x1d\x82" + b"\xff" * 72, paper=paper)
    assert (printer.paper.dots == colour).all()


def test_a_row_is_offset_from_the_margin_and_repeated():
    printer = print_stream("th230", b"\x1dL\x03\x00" + repeated_row(b"\x80", offset=2, repeats=3))
    assert inked(printer.paper.dots) == [(0, 19), (1, 19), (2, 19)]


def test_packbits_runs_and_literals_are_unpacked():
    printer = print_stream("th230", COMPRESS + counted_row(b"\xfe\xaa\x01\x01\x02"))
    assert pack(printer.paper.dots) == b"\xaa\xaa\xaa\x01\x02".ljust(72, b"\0")


@pytest.mark.parametrize("model", MODELS)
def test_bands_join_at_a_line_spacing_of_48_half_rows(model):
    picture = noise(48, 576)
    stream = b"\x1b3\x30" + band(33, picture[:24]) + b"\n" + band(33, picture[24:]) + b"\n"
    assert np.array_equal(print_stream(model, stream).paper.dots, picture)


@pytest.mark.parametrize(
    ("mode", "pins", "across", "down"), [(0, 8, 2, 3), (1, 8, 1, 3), (32, 24, 2, 1)]
)
def test_low_densities_enlarge_their_dots(mode, pins, across, down):
    picture = noise(pins, 576 // across)
    dots = print_stream("th230", band(mode, picture) + b"\x1bJ\x00").paper.dots
    assert np.array_equal(dots, np.kron(picture, np.ones((down, across))))


def test_python_escpos_columns_print_correctly_on_a_th230():
    picture = noise(72, 400)
    till = Dummy()
    till.image(Image.fromarray(picture == 0), impl="bitImageColumn")
    dots = print_stream("th230", till.output).paper.dots
    assert np.array_equal(dots, np.pad(picture, ((0, 0), (0, 176))))


def test_python_escpos_raster_is_refused_or_prints_as_gibberish():
    till = Dummy()
    till.image(Image.fromarray(noise(24, 64) == 0), impl="bitImageRaster")
    with pytest.raises(ProtocolError, match="byte 0, GS v: no such command"):
        print_stream("th230", till.output)
    assert print_stream("th230", b"\x1dv0\0\2\0\1\0ab\n", strict=False).text == ["0ab"]


@pytest.mark.parametrize(
    ("model", "options", "stream", "reason"),
    [
        ("th210", {}, b"\x1d\x82" + bytes(72), "no such command"),
        ("th210", {}, counted_row(b"\0"), "mode 49 is out of range"),
        ("th320", {}, repeated_row(b"\0"), "no such command"),
        ("th230", {}, b"\x1d\x83" + bytes(144), "monochrome"),
        ("th230", {}, repeated_row(b"\0", repeats=0), "repeat count 0"),
        ("th230", {}, repeated_row(bytes(2), offset=71), "offset plus length 73"),
        ("th230", {}, repeated_row(bytes(73)), "length 73"),
        ("th230", {"width": 408}, repeated_row(b"\1", offset=51), "ink beyond"),
        ("th230", {}, band(33, noise(24, 577)) + b"\n", "ink beyond"),
        ("th230", {}, b"a" + counted_row(b"\0"), "start of a line"),
        ("th230", {}, COMPRESS + counted_row(b"\x80\0"), "0x80"),
        ("th230", {}, COMPRESS + counted_row(b"\x02\0"), "inside a PackBits run"),
        ("th230", {}, COMPRESS + b"\x1b@" + counted_row(b"\0\0"), "compression"),
        ("th230", {"paper": "red"}, counted_row(b"\1") + b"\x15\x01", "half a pair"),
        ("th320", {"paper": "red"}, b"\x1d\x83" + bytes(143) + b"\1", "black dot is missing"),
        ("th210", {}, b"\x11" + bytes(71), "72 bytes into a command that begins DC1"),
        ("th210", {}, band(33, noise(24, 8)), "unprinted"),
    ],
)
def test_doubtful_graphics_are_refused(model, options, stream, reason):
    with pytest.raises(ProtocolError, match=reason):
        print_stream(model, stream, **options)


@pytest.mark.parametrize(
    ("stream", "rows"),
    [
        (b"\x15\x01\x15\xff", 256),
        (b"\n", 27),
        (b"\r\n", 27),
        (b"\x1b2\n", 34),
        (b"\x1b3\x65\n", 50),
        (b"\x16\x00\x14\x02", 48),
        (b"\x1bJ\x01", 24),
        (b"\x1dP\x00\x65\x1bJ\x65", 203),
        (b"\x1bd\x00", 27),
        (b"\x1bd\x03", 81),
    ],
)
def test_feeds_move_the_paper_as_documented(stream, rows):
    assert print_stream("th230", stream).paper.dots.shape == (rows, 576)


@pytest.mark.parametrize(("model", "knife"), [("th210", 144), ("th230", 136)])
def test_a_cut_without_a_feed_slices_the_ink(model, knife):
    paper = print_stream(model, repeated_row(b"\xff", repeats=200) + b"\x1dV\x00").paper
    assert paper.cuts == [Cut(200 - knife, partial=False)]
    assert paper.uncut()[:, 0].sum() == knife


def test_the_hybrids_never_cut_fully():
    assert print_stream("th320", b"\x1dVA\x05").paper.cuts == [Cut(5, partial=True)]


def test_pulling_back_after_a_cut_shortens_the_next_top_margin():
    stream = b"\x1dVC\x60" + repeated_row(b"\x80") + FEED_AND_CUT
    assert inked(print_stream("th230", stream).paper.receipts()[1]) == [(40, 0)]


def test_the_picture_shows_both_colours_and_the_cut():
    stream = b"\x1d\x83" + b"\xc0".ljust(72, b"\0") + b"\x80".ljust(72, b"\0") + FEED_AND_CUT
    picture = print_stream("th320", stream, paper="blue").paper.image()
    black, blue, white = (picture.getpixel((x, 0)) for x in range(3))
    assert (black, white) == ((0, 0, 0), (255, 255, 255))
    assert blue[2] > blue[0]
    assert picture.getpixel((0, 1)) != white == picture.getpixel((288, 1))


def test_an_empty_receipt_still_has_a_picture():
    (receipt,) = print_stream("th230", b"\x1bi").paper.receipts()
    assert receipt_image(receipt).size == (576, 1)


@pytest.mark.parametrize("seed", range(20))
def test_any_split_of_a_stream_gives_the_same_result(seed):
    rng = random.Random(seed)
    pieces = [
        lambda: b"\x11" + bytes(rng.choices(b"\x00\x01\x04\x05\x10\x1d\xff", k=72)),
        lambda: counted_row(rng.randbytes(rng.randint(1, 72))),
        lambda: band(33, noise(24, rng.randint(1, 99))) + b"\r\n",
        lambda: b"word " * rng.randint(1, 30) + b"\n",
        lambda: b"\x1b&\x03AA\x02" + rng.randbytes(6) + b"\x1b%\x01A\n",
        lambda: b"\x10\x04\x01\x00\x00\x1dr\x01\x10" + FEED_AND_CUT,
    ]
    stream = b"".join(rng.choice(pieces)() for _ in range(30))
    whole, split = print_stream("th230", stream), Printer("th230")
    while split.received < len(stream):
        split.receive(stream[split.received :][: rng.choice((1, 1, 2, 3, 50))])
    split.finish()
    assert np.array_equal(split.paper.dots, whole.paper.dots)
    assert (split.text, split.realtime, split.read()) == (whole.text, whole.realtime, whole.read())

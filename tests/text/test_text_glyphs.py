import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw

from rig import SAMPLES
from rig.paper import convert, ink, printed
from wincor_admin.cli import main
from wincor_emulator import USER_DEFINED
from wincor_printer.realtime import holds_realtime


def mark(height, width):
    """A frame with a diagonal, so that a turned or shifted copy differs."""
    dots = np.pad(np.eye(height - 4, width - 4, dtype=np.uint8), 2, constant_values=1)
    return dots | np.roll(dots, 1, axis=0)


def glyph_files(tmp_path):
    return sorted(path.name for path in (tmp_path / "wincor").rglob("*") if path.is_file())


@pytest.mark.parametrize("size", [(24, 13), (9, 7), (24, 40), (25, 16), (48, 30), (64, 128)])
@pytest.mark.parametrize("pitch", ["Standard", "Compressed"])
def test_a_glyph_prints_dot_for_dot_on_every_model(model, size, pitch, add_glyph):
    add_glyph("★", mark(*size))
    assert np.array_equal(ink(printed("★".encode(), model, Pitch=pitch).paper.dots), mark(*size))


def test_a_tall_glyph_is_a_character_where_the_model_can_and_rows_elsewhere(model, add_glyph):
    add_glyph("★", mark(48, 13))
    add_glyph("☆", mark(24, 13))
    printer = printed("☆★ Shop\nnext".encode(), model)
    if model == "th230":
        assert (printer.text, printer.commands["US &"]) == (["next"], 0)
    else:
        assert (printer.text, printer.commands["US &"]) == ([f"{USER_DEFINED * 2} Shop", "next"], 1)
    assert np.array_equal(printer.paper.dots[:48, 13:26], mark(48, 13))
    assert np.array_equal(printer.paper.dots[24:48, :13], mark(24, 13))


@pytest.mark.parametrize("character", ["@", "€", "谢", "ש", "/", "\ue000"])
def test_a_glyph_replaces_any_character(character, add_glyph):
    add_glyph(character, mark(20, 12))
    assert np.array_equal(ink(printed(character.encode()).paper.dots), mark(20, 12))


def test_a_glyph_prints_inside_a_drawn_line(add_glyph):
    add_glyph("★", mark(24, 13))
    assert np.array_equal(printed("★ 谢".encode()).paper.dots[:24, :13], mark(24, 13))


def test_a_wide_glyph_takes_its_room_from_the_next_gap(add_glyph):
    add_glyph("★", mark(24, 39))
    printer = printed(f"{'★ Club':<40}1.00".encode())
    assert printer.text == [f"{USER_DEFINED * 3 + ' Club':<40}1.00"]


def test_a_glyph_whose_dots_spell_a_real_time_command_differs_by_one_dot(model, add_glyph):
    columns = np.frombuffer(b"\xff\xff\xff\x10\x04\x01" + b"\xff" * 33, np.uint8)
    dots = np.unpackbits(columns).reshape(13, 24).T
    add_glyph("★", dots)
    assert not holds_realtime(convert("★".encode(), model))
    assert (ink(printed("★".encode(), model).paper.dots) != dots).sum() == 2


def test_a_large_image_loses_its_border_and_becomes_as_tall_as_text_or_as_asked(tmp_path):
    image = Image.new("RGBA", (600, 600))
    ImageDraw.Draw(image).rectangle((100, 200, 499, 399), fill="gold")
    image.save(tmp_path / "mark.png")
    for arguments, size in (([], (24, 48)), (["--height", "40"], (40, 80))):
        assert main(["glyph", "add", "U+E000", str(tmp_path / "mark.png"), *arguments]) == 0
        assert np.array_equal(ink(printed("\ue000".encode()).paper.dots), np.ones(size))


def test_glyphs_are_listed_replaced_and_removed(add_glyph, capsys):
    before = convert("★".encode())
    add_glyph("★", mark(24, 13))
    add_glyph("u+2605", mark(30, 20))
    add_glyph("e\u0301", mark(10, 10))
    capsys.readouterr()
    assert main(["glyph", "list"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "U+00E9 LATIN SMALL LETTER E WITH ACUTE: 10 x 10 dots, 1 column(s)",
        "U+2605 BLACK STAR: 20 x 30 dots, 2 column(s)",
    ]
    assert main(["glyph", "remove", "★\ufe0f"]) == 0
    assert convert("★".encode()) == before
    assert main(["glyph", "remove", "★"]) == 1
    assert "U+2605 has no glyph" in capsys.readouterr().err


def test_a_character_never_becomes_a_path(add_glyph, tmp_path):
    add_glyph("/", mark(9, 9))
    add_glyph(".", mark(9, 9))
    assert glyph_files(tmp_path) == ["U+002E.json", "U+002F.json"]


@pytest.mark.parametrize(
    "typed", ["", "ab", "../x", " ", "\n", "\x1b", "\u0301", "\u2212", "U+D800", "U+110000"]
)
def test_only_one_visible_character_can_have_a_glyph(typed, tmp_path, capsys):
    assert main(["glyph", "add", typed, str(SAMPLES / "logo-red-black.png")]) == 1
    assert "cannot have a glyph" in capsys.readouterr().err
    assert glyph_files(tmp_path) == []


def test_a_bad_image_or_height_is_refused_and_leaves_the_old_glyph(add_glyph, tmp_path, capsys):
    add_glyph("★", mark(24, 13))
    Image.new("L", (200, 200), 250).save(tmp_path / "white.png")
    logo = SAMPLES / "logo-red-black.png"
    (tmp_path / "half.png").write_bytes(logo.read_bytes()[:200])
    for arguments, cause in (
        ([tmp_path / "white.png"], "would print nothing"),
        ([tmp_path / "half.png"], "damaged"),
        ([tmp_path / "absent.png"], "cannot be read"),
        ([SAMPLES / "text-utf8.txt"], "not a readable image"),
        ([logo, "--height", 65], "from 1 to 64"),
    ):
        assert main(["glyph", "add", "★", *map(str, arguments)]) == 1
        assert cause in capsys.readouterr().err
    assert np.array_equal(ink(printed("★".encode()).paper.dots), mark(24, 13))


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ("{", "damaged"),
        ({"format": 1}, "damaged"),
        ({"format": 1, "rows": []}, "damaged"),
        ({"format": 1, "rows": ["#", "##"]}, "damaged"),
        ({"format": 1, "rows": ["1"]}, "damaged"),
        ({"format": 1, "rows": [["#"]]}, "damaged"),
        ({"format": 1, "rows": ["#"] * 65}, "damaged"),
        ({"format": 1, "rows": ["#" * 129]}, "damaged"),
        ({"format": 99, "rows": ["#"]}, "newer"),
    ],
)
def test_a_glyph_that_cannot_be_read_costs_a_warning_and_no_receipt(
    record, cause, add_glyph, tmp_path, capsys
):
    add_glyph("€", mark(9, 9))
    file = tmp_path / "wincor" / "glyphs" / "U+20AC.json"
    file.write_text(record if isinstance(record, str) else json.dumps(record))
    assert printed("5 €".encode()).text == ["5 €"]
    assert cause in capsys.readouterr().err
    assert main(["glyph", "list"]) == 0
    assert cause in capsys.readouterr().out


def test_a_glyph_in_format_1_still_prints(monkeypatch):
    """Never change the file: it stands for those that users have."""
    monkeypatch.setenv("CUPS_SERVERROOT", str(Path(__file__).parent / "format-1"))
    assert ink(printed("★".encode()).paper.dots).tolist() == [
        [1, 1, 1, 1, 1],
        [1, 0, 0, 0, 0],
        [1, 1, 1, 0, 0],
        [1, 0, 0, 0, 0],
        [1, 0, 0, 0, 1],
    ]

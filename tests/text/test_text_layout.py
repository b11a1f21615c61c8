import random

import pytest

from rig.paper import convert, inked_rows, printed
from wincor_admin.cli import main
from wincor_spooler.errors import UserError

LINE = 27


def lines(text, model="th230", **options):
    return printed(text.encode(), model, **options).text


def lines_of_paper(text, **options):
    """How many lines longer the receipt is than one of a single line."""
    single = printed(b"x", **options).paper.row
    return 1 + (printed(text.encode(), **options).paper.row - single) / LINE


@pytest.mark.parametrize(
    ("model", "options", "standard", "compressed"),
    [
        ("th210", {}, 44, 56),
        ("th230", {}, 44, 57),
        ("th230", {"RollWidth": "57.5mm"}, 31, 40),
        ("th320", {}, 44, 56),
        ("th420", {"RollWidth": "82.5mm"}, 49, 64),
        ("th320", {"InputSlot": "Slip"}, 42, 51),
        ("th420", {"InputSlot": "Slip"}, 66, 80),
    ],
)
def test_a_line_has_the_columns_of_its_station_and_pitch(model, options, standard, compressed):
    for pitch, columns in (("Standard", standard), ("Compressed", compressed)):
        assert lines("x" * columns + " y", model, Pitch=pitch, **options) == ["x" * columns, "y"]
        full = "x" * (columns - 2) + " y"
        assert lines(full, model, Pitch=pitch, **options) == [full]


def test_words_wrap_whole_and_keep_their_indent():
    text = "  Goods may be returned within thirty days of purchase, with this receipt."
    assert lines(text) == [
        "  Goods may be returned within thirty days",
        "  of purchase, with this receipt.",
    ]


def test_a_line_breaks_after_a_hyphen_but_not_inside_a_number_or_at_a_no_break_space():
    start = "x" * 36
    assert lines(f"{start} well-known") == [f"{start} well-", "known"]
    assert lines(f"{start} 2026-12-21") == [start, "2026-12-21"]
    assert lines(f"{start} 1000,00\xa0€") == [start, "1000,00 €"]


def test_a_receipt_made_for_48_columns_keeps_its_form():
    text = f"{'=' * 48}\n{'Coffee':<43}12.50\n{'Tea':.<44}3.20\n{'- ' * 24}"
    assert lines(text) == ["=" * 44, f"{'Coffee':<39}12.50", f"{'Tea':.<40}3.20", "- " * 22]


def test_tabs_stop_at_every_eighth_column():
    assert lines("a\tb\n12345678\tc\né\t\td") == [
        "a       b",
        "12345678        c",
        "é               d",
    ]


@pytest.mark.parametrize("seed", range(10))
def test_wrapping_loses_no_character_and_leaves_none_to_the_printer(seed):
    chance = random.Random(seed)
    pieces = ["a", "é", "12", "-", ",", " ", "   ", "\t", "\n", "word", "x" * 50, "\xa0"]
    text = "start" + "".join(chance.choices(pieces, k=200))
    printer = printed(text.encode(), RollWidth="57.5mm", Margins="Keep")
    assert "".join("".join(printer.text).split()) == "".join(text.split())
    # Where the printer wraps a line itself, it uses paper without a line feed.
    around = printed(b"x", RollWidth="57.5mm").paper.row - LINE
    assert printer.paper.row == around + LINE * printer.commands["LF"]


def test_blank_lines_are_trimmed_above_and_below_unless_margins_are_kept():
    assert lines_of_paper("\n\na\n\n\nb\n\n") == 4
    assert lines_of_paper("\n\na\n\n\nb\n\n", Margins="Keep") == 7


def test_pages_share_a_receipt_with_one_blank_line_between_them():
    text = "a\n\n\n\f\nb\n\f\fc\n\f"
    assert len(printed(text.encode()).paper.cuts) == 1
    assert lines_of_paper(text) == 5


def test_each_page_that_has_text_can_be_a_receipt():
    printer = printed(b"a\n\f\fb\nb\n\f\n", Cut="Page")
    assert [len(inked_rows(receipt)) // LINE for receipt in printer.paper.receipts()] == [0, 1]


def test_page_ranges_order_and_copies_apply_to_form_feeds():
    chosen = {"page_ranges": "2-3", "outputorder": "reverse", "copies": 2}
    assert lines("a\fb\fc\fd", **chosen) == ["c", "b", "c", "b"]


@pytest.mark.parametrize("margins", ["Trim", "Keep"])
def test_blank_text_uses_no_paper_but_still_opens_the_drawer(margins, capsys):
    printer = printed(b" \n\t\n", Drawer="1After", Margins=margins)
    assert (printer.paper.row, printer.paper.cuts, len(printer.pulses)) == (0, [], 1)
    assert "the text is blank" in capsys.readouterr().err


def test_a_wish_to_turn_text_gets_a_warning(capsys):
    assert lines("a", landscape="true") == ["a"]
    assert "cannot be turned" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("line\n" * 600, ""),
        ("line\n" * 300, "copies=2"),
        ("שלום\n" * 550, ""),
        ("line\f" * 90, "Cut=Page"),
    ],
    ids=["lines", "copies", "drawn lines", "cuts"],
)
def test_the_paper_limit_refuses_a_job_before_its_first_byte(text, options, tmp_path, capfdbinary):
    file = tmp_path / "long.txt"
    file.write_bytes(text.encode())
    assert main(["convert", str(file), "--model", "th230", "-o", f"MaxPaper=2m {options}"]) == 1
    output = capfdbinary.readouterr()
    assert output.out == b""
    assert b"more than 2 m of paper" in output.err


def test_a_job_just_inside_the_paper_limit_prints():
    assert len(lines("line\n" * 586, MaxPaper="2m")) == 586
    with pytest.raises(UserError, match="more than 2 m"):
        convert(b"line\n" * 587, MaxPaper="2m")

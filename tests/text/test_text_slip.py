import numpy as np
import pytest

from rig import SAMPLES
from rig.paper import convert, ink, printed
from wincor_printer.realtime import holds_realtime

CELL, LINE = 10, 10


@pytest.fixture(params=["th320", "th420"])
def model(request):
    return request.param


def on_slip(text, model, **options):
    return printed(text.encode(), model, InputSlot="Slip", **options)


def test_text_goes_on_the_form_and_nothing_on_the_roll(model):
    printer = on_slip("Pay to Müller\n10,70 €", model)
    assert printer.slip_text == printer.text == ["Pay to Müller", "10,70 €"]
    assert (len(printer.slips), printer.paper.row, printer.paper.cuts) == (1, 0, [])


def test_each_page_and_copy_is_a_form_that_keeps_the_blank_above_its_text(model):
    forms = on_slip("x\n\n\n\f\f\n\n\nx", model, copies=2).slips
    assert [len(form) // LINE for form in forms] == [1, 4, 1, 4]
    assert np.array_equal(forms[1][3 * LINE :], forms[0])


def test_a_character_that_no_page_has_is_drawn_into_its_column_of_a_typed_line(model):
    printer = on_slip("120 ₹ paid\nnext", model)
    plain = on_slip("120   paid\nnext", model)
    assert printer.slip_text == plain.slip_text
    rows, columns = np.nonzero(printer.slips[0] != plain.slips[0])
    assert len(rows) > 10
    assert rows.max() < LINE
    assert {*(columns // CELL)} == {4}


@pytest.mark.parametrize("pitch", ["Standard", "Compressed"])
def test_drawn_and_typed_columns_agree_at_the_end_of_a_line(model, pitch, add_glyph):
    add_glyph("★", np.ones((24, 10)))
    drawn, typed = (on_slip(" " * 41 + end, model, Pitch=pitch).slips[0] for end in "★H")
    middles = [np.flatnonzero(form.any(axis=0))[[0, -1]].mean() for form in (drawn, typed)]
    assert abs(middles[0] - middles[1]) <= 1.5


def test_a_shaped_line_takes_two_lines_and_its_figures_are_typed_in_place(model):
    printer = on_slip("חלב (3%)  5.90\nnext", model)
    columns = printer.slips[0].shape[1] // CELL
    assert printer.slip_text == ["5.90  (3%)".rjust(columns - 4), "next"]
    assert printer.slips[0][: 2 * LINE, -3 * CELL :].any()
    assert np.array_equal(printer.slips[0][2 * LINE :], on_slip("next", model).slips[0])


def test_two_passes_print_a_solid_glyph_although_needles_cannot_strike_twice(model, add_glyph):
    add_glyph("★", np.ones((24, 26)))
    assert np.array_equal(ink(on_slip("★", model).slips[0]), np.ones((9, 2 * CELL)))


@pytest.mark.parametrize("pitch", ["Standard", "Compressed"])
def test_every_line_of_the_scripts_sample_reaches_the_form(model, pitch):
    options = {"InputSlot": "Slip", "Pitch": pitch}
    assert not holds_realtime(convert(SAMPLES / "text-scripts.txt", model, **options))
    (form,) = printed(SAMPLES / "text-scripts.txt", model, **options).slips
    assert form[: 9 * LINE].reshape(9, -1).any(axis=1).all()

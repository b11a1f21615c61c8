import numpy as np
import pytest

from wincor_emulator import Printer, ProtocolError, print_stream, slip_image

SLIP, RECEIPT, EJECT = b"\x1bc0\x04", b"\x1bc0\x01", b"\x0c"
SLIP_STATUS = b"\x1d\x04\x05"
JOB = SLIP + b"cheque\n" + EJECT + RECEIPT


def waiting_printer():
    printer = Printer("th320")
    printer.receive(JOB)
    return printer


def test_a_job_waits_for_its_form_and_ejects_it():
    printer = waiting_printer()
    printer.receive(SLIP_STATUS)
    assert (printer.read(), printer.slips) == (b"\x7a", [])
    printer.insert_slip()
    printer.receive(SLIP_STATUS)
    assert (printer.read(), printer.slip_text, printer.paper.row) == (b"\x76", ["cheque"], 0)
    assert [form.shape for form in printer.slips] == [(10, 420)]


def test_after_a_timeout_the_job_falls_through_to_the_receipt():
    printer = waiting_printer()
    printer.slip_timeout()
    assert (printer.text, printer.slip_text, printer.paper.row) == (["cheque"], [], 27)


def test_cancelling_the_wait_drops_the_job():
    printer = waiting_printer()
    printer.receive(b"\x1d\x03\x03next\n")
    assert (printer.text, printer.slips) == (["next"], [])


def test_asking_for_errors_during_the_wait_is_refused():
    with pytest.raises(ProtocolError, match="may cancel the wait"):
        waiting_printer().receive(b"\x1d\x04\x03")


def test_printing_after_an_eject_waits_for_another_form():
    printer = Printer("th420")
    printer.insert_slip()
    printer.receive(SLIP + b"one" + EJECT + b"two" + EJECT)
    assert printer.text == ["one"]
    printer.insert_slip()
    assert (printer.text, len(printer.slips)) == (["one", "two"], 2)


@pytest.mark.parametrize(("model", "columns"), [("th320", 42), ("th420", 66)])
def test_text_wraps_at_the_width_of_the_station(model, columns):
    assert print_stream(model, SLIP + b"x" * (columns + 1) + EJECT).text == ["x" * columns, "x"]


def test_bands_join_after_sixteen_steps_and_the_picture_is_in_proportion():
    bands = b"\x1b*\x00\x02\x00\x00\x01\x1bJ\x10" + b"\x1b*\x01\x02\x00\x00\x80\x1bJ\x10"
    (form,) = print_stream("th320", SLIP + bands + EJECT).slips
    assert np.argwhere(form).tolist() == [[7, 2], [8, 1]]
    assert slip_image(form).size == (420, 32)


def test_the_form_moves_both_ways_with_its_own_spacing():
    spacing = b"\x1bc1\x04\x1b3\x28"
    moves = b"\n\n\x1be\x01\x15\x05\x1d\x15\x02\x1bK\x06"
    (form,) = print_stream("th320", spacing + SLIP + moves + b"\x1bY\x01\x00\x80" + EJECT).slips
    assert np.argwhere(form).tolist() == [[20, 0]]


def test_a_pin_skips_every_other_dot_of_a_run():
    printer = print_stream("th320", SLIP + b"\x1b*\x01\x03\x00\x80\x80\x80" + EJECT, strict=False)
    assert printer.slips[0][0, :3].tolist() == [1, 0, 1]
    assert "adjacent" in str(printer.errors[0])


@pytest.mark.parametrize(
    ("model", "stream", "reason"),
    [
        ("th230", SLIP, "no such command"),
        ("th420", b"\x1bc0\x08", "station 8"),
        ("th320", SLIP + b"\x1b*\x21\x01\x00\0\0\0", "slip mode 33"),
        ("th320", SLIP + b"\x1d\x82" + bytes(72), "not valid on the slip"),
        ("th320", b"\x1bK\x01", "cannot be fed backwards"),
    ],
)
def test_what_a_station_cannot_do_is_refused(model, stream, reason):
    with pytest.raises(ProtocolError, match=reason):
        print_stream(model, stream)


def test_eighty_compressed_columns_span_the_slip_at_17_characters_an_inch():
    line = b"\x1b!\x01" + b"_" * 80 + b"\n"
    printer = print_stream("th420", SLIP + line + EJECT + RECEIPT)
    assert printer.slip_text == ["_" * 80]
    inches = np.flatnonzero(printer.slips[0].any(axis=0))[-1] / 139
    assert inches == pytest.approx(80 / 17.1, abs=0.03)

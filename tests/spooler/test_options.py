"""Options are read as libcups reads them, and messages stay one line."""

import ctypes
import random

import pytest

from wincor_spooler import messages
from wincor_spooler.errors import UserError
from wincor_spooler.invocation import parse_invocation
from wincor_spooler.options import parse_options
from wincor_spooler.ppd import parse_ppd


class Option(ctypes.Structure):
    _fields_ = (("name", ctypes.c_char_p), ("value", ctypes.c_char_p))


def parsed_by_libcups(text):
    options = ctypes.POINTER(Option)()
    count = ctypes.CDLL("libcups.so.2").cupsParseOptions(text.encode(), 0, ctypes.byref(options))
    return {option.name.decode().lower(): option.value.decode() for option in options[:count]}


def test_random_option_strings_are_read_as_libcups_reads_them():
    chance = random.Random(1)
    values = [
        "a",
        "1-3,5",
        r"two\ words",
        "'x y'",
        '"x\\"y"',
        "{a=1 b={c=2}}",
        "it's",
        "a,'b c'",
        "é",
    ]
    for _ in range(500):
        words = [
            chance.choice(["Cut", "cut", "media-col", "Logo", "nothing"])
            + chance.choice(["", *(f"={value}" for value in values)])
            for _ in range(chance.randrange(6))
        ]
        text = chance.choice([" ", "  ", "\t"]).join(words)
        assert parse_options(text) == parsed_by_libcups(text), text


def test_an_empty_value_or_a_stray_word_does_not_swallow_the_next_option():
    assert parse_options("location= name=my receipt Cut=Page")["cut"] == "Page"


def test_any_text_can_be_read_as_options():
    chance = random.Random(2)
    for _ in range(2000):
        options = parse_options("".join(chance.choices("ano= ,{}'\"\\\n", k=20)))
        assert all(name and not any(char.isspace() for char in name) for name in options)


def test_a_ppd_gives_its_model_and_defaults():
    ppd = parse_ppd('*wincorModel: "th320"\r\n*DefaultCut:Page\r\n*DefaultLogo: Custom.shop\n')
    assert ppd == ("th320", {"cut": "Page", "logo": "Custom.shop"})


@pytest.mark.parametrize(
    ("arguments", "cause"), [(["1"], "Usage"), (["1", "u", "--title", "0", ""], "copies")]
)
def test_wrong_arguments_are_named(arguments, cause):
    with pytest.raises(UserError, match=cause):
        parse_invocation(["filter", *arguments], {})


def test_no_text_can_start_a_second_line_for_the_scheduler(capfdbinary):
    chance = random.Random(3)
    for _ in range(200):
        pieces = ["\n", "\r", "\0", "\x85", "\udc80", "STATE: +x", "𝄞" * 300]
        messages.info("".join(chance.choices(pieces, k=12)))
    lines = capfdbinary.readouterr().err.splitlines()
    assert len(lines) == 200
    assert all(line.startswith(b"INFO: ") and len(line) < 2047 for line in lines)

import ctypes
import random

import pytest

from rig.tools import missing
from wincor_filter.text import bidi

_FRIBIDI_DIRECTIONS = {False: 0x110, True: 0x111}


def our_order(text, right_to_left):
    items = list(zip(bidi.levels(text, right_to_left), range(len(text)), strict=True))
    return [index for _, index in bidi.from_the_left(items)]


def fribidi_order(library, text, right_to_left):
    characters = (ctypes.c_uint32 * len(text))(*map(ord, text))
    direction = ctypes.c_uint32(_FRIBIDI_DIRECTIONS[right_to_left])
    order = (ctypes.c_int * len(text))()
    library.fribidi_log2vis(characters, len(text), ctypes.byref(direction), None, None, order, None)
    return list(order)


@pytest.mark.parametrize("right_to_left", [False, True])
def test_the_order_agrees_with_fribidi(right_to_left):
    try:
        library = ctypes.CDLL("libfribidi.so.0")
    except OSError:
        missing("libfribidi")
    chance = random.Random(1)
    for _ in range(3000):
        text = " ".join("".join(chance.choices("abאבبت12١٢  ,.-+%€()[]:/!", k=12)).split())
        assert our_order(text, right_to_left) == fribidi_order(library, text, right_to_left), text


def test_fields_that_stand_two_spaces_apart_keep_their_places():
    assert our_order("aא 1", False) == [0, 3, 2, 1]
    assert our_order("aא  1", False) == [0, 1, 2, 3, 4]

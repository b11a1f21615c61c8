"""The fuzzer's targets on seeded damage, so that every test run keeps them true."""

import random

import pytest

from rig.fuzz_targets import TARGETS
from wincor_spooler.errors import UserError


def damaged(seed, chance):
    data = bytearray(seed)
    # Most of a raster header is unused, so the bytes that are set make better places to hit.
    places = [at for at, byte in enumerate(seed) if byte]
    for _ in range(chance.randint(1, 3)):
        at = chance.choice(places)
        data[at : at + chance.choice([0, 1, 1, 1, 5])] = chance.randbytes(chance.choice([0, 1, 1]))
    return bytes(data)


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_is_read_consistently_or_refused_in_words(name):
    target, seeds = TARGETS[name]
    for seed in seeds:
        target(seed)
    chance = random.Random(name)
    for _ in range(1000):
        try:
            target(damaged(chance.choice(seeds), chance))
        except UserError as error:
            assert str(error).endswith(".")

import random
import shlex

from wincor_spooler.discovery import Listing, discovery_line


def test_no_text_can_add_a_field_or_a_line():
    chance = random.Random(1)
    for _ in range(500):
        texts = [
            "".join(chance.choices('a "\\\n\r\0é\u2028', k=chance.randrange(900))) for _ in "1234"
        ]

        line = discovery_line(Listing("direct", "wincor://usb/TH230", *texts))

        assert line.isprintable()
        assert len(line.encode()) < 2048
        assert len(shlex.split(line)) == 6


def test_quotes_and_backslashes_survive():
    line = discovery_line(Listing("serial", "wincor", "Unknown", 'a "b" \\'))

    assert shlex.split(line) == ["serial", "wincor", "Unknown", 'a "b" \\', "", ""]

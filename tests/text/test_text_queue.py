import numpy as np
from PIL import Image

from rig import SAMPLES
from rig.paper import ink, printed


def test_lp_prints_every_script_with_the_fonts_that_the_filters_user_finds(cupsd, shop):
    queue, server = shop("th320")
    cupsd.print(queue, SAMPLES / "text-scripts.txt")
    expected = printed(SAMPLES / "text-scripts.txt", "th320")
    assert server.printer.text == expected.text
    dots, wanted = server.printer.paper.dots, expected.paper.dots
    # The queue runs the system's Pillow, which may set a few dots otherwise.
    assert dots.shape == wanted.shape
    assert (dots != wanted).sum() < wanted.sum() / 5


def test_lp_finds_a_glyph_and_sends_no_command_from_the_text(cupsd, shop, tmp_path):
    queue, server = shop()
    Image.new("L", (13, 20)).save(tmp_path / "mark.png")
    note = tmp_path / "note.txt"
    note.write_bytes("\ue123\x1b\x00\x1d\x00\x19\x1a\n".encode())
    cupsd.wincor("glyph", "add", "U+E123", tmp_path / "mark.png")
    cupsd.print(queue, note)
    assert np.array_equal(ink(server.printer.paper.dots), np.ones((20, 13)))
    assert len(server.printer.paper.cuts) == 1

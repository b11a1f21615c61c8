"""The resident characters: what each code means, and a readable stand-in for its shape."""

import unicodedata
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .dots import Dots

UNDEFINED = "\N{REPLACEMENT CHARACTER}"
USER_DEFINED = "\N{OBJECT REPLACEMENT CHARACTER}"

_FONT_FILE = "DejaVuSansMono.ttf"
_MASTER_SIZE = 80

# Both are under half, so that thin strokes survive the reduction.
_INK_THRESHOLD = 96
_COARSE_INK_THRESHOLD = 64
_COARSE_HEIGHT = 12


@cache
def characters_of(codec: str) -> str:
    """The character for each of the 256 codes of a code page."""
    decoded = (bytes([code]).decode(codec, "replace") for code in range(256))
    return "".join(UNDEFINED if unicodedata.category(c) == "Cc" else c for c in decoded)


@cache
def glyph(character: str, width: int, height: int) -> Dots:
    """A character drawn large and reduced to fill a cell."""
    font = _font()
    master = Image.new("L", (round(font.getlength("M")), sum(font.getmetrics())))
    ImageDraw.Draw(master).text((0, 0), character, fill=255, font=font)
    cell = master.resize((width, height), Image.Resampling.BOX)
    threshold = _INK_THRESHOLD if height > _COARSE_HEIGHT else _COARSE_INK_THRESHOLD
    return (np.asarray(cell) >= threshold).astype(np.uint8)


def caption(text: str) -> Dots:
    """A run of characters in the standard pitch."""
    return np.hstack([glyph(character, 13, 24) for character in text])


@cache
def _font() -> ImageFont.FreeTypeFont:
    try:
        return ImageFont.truetype(_FONT_FILE, _MASTER_SIZE, layout_engine=ImageFont.Layout.BASIC)
    except OSError as error:
        raise FileNotFoundError(
            f"the emulator draws text with {_FONT_FILE}; install fonts-dejavu-core"
        ) from error

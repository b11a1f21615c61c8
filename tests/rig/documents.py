"""Documents made to order."""

import io
import struct

import numpy as np
from PIL import Image
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from wincor_printer.realtime import FIRST_BYTES

GREY, RGB, BLACK_INK, CMYK = 18, 19, 3, 6
PAINTS = {"red": (255, 0, 0), "blue": (0, 0, 255)}


def pdf(*pages, size=(80, 100), **options):
    """Each page is a function that draws, in millimetres from the top left, with y negative."""
    file = io.BytesIO()
    canvas = Canvas(file, invariant=True, **options)
    for draw in pages:
        width, height = getattr(draw, "size", size)
        canvas.setPageSize((width * mm, height * mm))
        canvas.translate(0, height * mm)
        canvas.scale(mm, mm)
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def boxes(*rectangles, size=None):
    """A page with black rectangles, each given as left, top, width and height."""

    def draw(canvas):
        for left, top, width, height in rectangles:
            canvas.rect(left, -top - height, width, height, stroke=0, fill=1)

    if size:
        draw.size = size
    return draw


def image_file(picture, kind="PNG", **options):
    file = io.BytesIO()
    (Image.fromarray(picture) if isinstance(picture, np.ndarray) else picture).save(
        file, kind, **options
    )
    return file.getvalue()


def pixels_of(dots, colour=None):
    """Grey pixels for the emulator's dots, or RGB ones if the second colour is named."""
    palette = [(255, 255, 255), (0, 0, 0), PAINTS[colour]] if colour else [255, 0]
    return np.array(palette, np.uint8)[dots.astype(int)]


def random_dots(seed, width, height, colours=2):
    """A picture with repeated, blank and partly inked rows, and no real-time pair in it."""
    random = np.random.default_rng(seed)
    rows = []
    while len(rows) < height:
        row = np.zeros(width, np.uint8)
        left, right = sorted(random.integers(0, width + 1, 2))
        if random.random() < 0.8:
            row[left:right] = random.integers(0, colours, width).repeat(2)[left:right]
        rows += [row] * random.choice([2, 2, 2, 4, 6, 30])
    dots = np.array(rows[:height])
    # Every pair needs a dot that stands alone, across or down.
    dots = dots[::2, ::2].repeat(2, axis=0).repeat(2, axis=1)[:height, :width]
    dots[0] = dots[-1] = 1
    dots[1:2] = dots[-2:-1] = 1
    return dots


def realtime_pairs():
    return [bytes([first, second]) for first, seconds in FIRST_BYTES.items() for second in seconds]


def raster(*pages, sync=b"RaS3", space=None, bits=8, dpi=203, copies=1):
    """CUPS raster of pages of grey or RGB pixels. The libraries' own files are tested apart."""
    order = ">" if sync.startswith(b"RaS") else "<"
    data = [sync]
    for pixels in pages:
        height, width = pixels.shape[:2]
        page_space = space or (RGB if pixels.ndim == 3 else GREY)
        samples = (~pixels if page_space == BLACK_INK else pixels).reshape(height, -1)
        rows = np.packbits(samples > 127, axis=1) if bits == 1 else samples
        pixel_bits = bits * samples.shape[1] // width
        header = bytearray(420 if sync in (b"RaSt", b"tSaR") else 1796)
        struct.pack_into(f"{order}2I", header, 276, *np.broadcast_to(dpi, 2).tolist())
        struct.pack_into(f"{order}I", header, 340, copies)
        fields = (width, height, 0, bits, pixel_bits, rows.shape[1], 0, page_space)
        struct.pack_into(f"{order}8I", header, 372, *fields)
        packed = sync in (b"RaS2", b"2SaR")
        data += [header, _run_lengths(rows, max(1, pixel_bits // 8)) if packed else rows.tobytes()]
    return b"".join(data)


def _run_lengths(rows, unit):
    data = bytearray()
    for row in rows:
        pixels = row.reshape(-1, unit)
        starts = np.flatnonzero(np.r_[True, (pixels[1:] != pixels[:-1]).any(axis=1)])
        data.append(0)
        for start, end in zip(starts, [*starts[1:], len(pixels)], strict=True):
            for at in range(start, end, 128):
                data += bytes([min(128, end - at) - 1]) + pixels[start].tobytes()
    return bytes(data)

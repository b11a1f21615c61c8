"""Bar codes with modules of 0.25 mm, which is two dots, in the forms that applications draw."""

import barcode
import numpy as np
import segno
from PIL import Image
from reportlab.lib.utils import ImageReader

MODULE = 0.25


def _bars(kind, content):
    return np.array([[bit != "0" for bit in barcode.get(kind, content).build()[0]]] * 32)


CODES = {
    "CODE-128:RCPT-2026-004711": _bars("code128", "RCPT-2026-004711"),
    "EAN-13:4006381333931": _bars("ean13", "400638133393"),
    "QR-Code:receipt 4711, total 23.80": np.array(
        segno.make("receipt 4711, total 23.80", error="L", boost_error=False, micro=False).matrix,
        bool,
    ),
}


def _rectangles(modules, left, top):
    rows, height = (modules[:1], len(modules)) if (modules == modules[0]).all() else (modules, 1)
    for y, row in enumerate(rows):
        edges = np.flatnonzero(np.diff(np.r_[0, row, 0]))
        for start, end in edges.reshape(-1, 2):
            bottom = -top - (y + height) * MODULE
            yield left + start * MODULE, bottom, (end - start) * MODULE, height * MODULE


def as_rectangles(canvas, modules, left, top):
    for rectangle in _rectangles(modules, left, top):
        canvas.rect(*rectangle, stroke=0, fill=1)


def as_one_path(canvas, modules, left, top):
    path = canvas.beginPath()
    for rectangle in _rectangles(modules, left, top):
        path.rect(*rectangle)
    canvas.drawPath(path, stroke=0, fill=1)


def smooth_picture(modules):
    """At 300 dpi, each pixel as dark as the code covers it."""
    fine = Image.fromarray(~np.pad(modules, 10).repeat(20, 0).repeat(20, 1)).convert("L")
    size = [round(length / 20 * MODULE / 25.4 * 300) for length in fine.size]
    return fine.resize(size, Image.Resampling.BOX)


def sharp_picture(modules):
    """At 300 dpi as generators draw it, with three whole pixels to a module."""
    return Image.fromarray(~np.pad(modules, 10).repeat(3, 0).repeat(3, 1)).convert("L")


def as_smooth_image(canvas, modules, left, top):
    _draw(canvas, smooth_picture(modules), left, top)


def as_sharp_image(canvas, modules, left, top):
    _draw(canvas, sharp_picture(modules), left, top)


def _draw(canvas, image, left, top):
    width, height = (length / 300 * 25.4 for length in image.size)
    canvas.drawImage(ImageReader(image), left - 2.5, -top - height, width, height)

"""Measure bytes, waiting, speed and memory against the targets and the peers, in one run."""

import contextlib
import io
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from escpos.printer import Dummy
from PIL import Image, ImageOps

from rig import SAMPLES
from rig.documents import image_file, pdf, raster
from rig.paper import convert
from rig.scheduler import Scheduler

RECEIPT = SAMPLES / "receipt-80x150.pdf"
TEXT = SAMPLES / "text-utf8.txt"
ROUNDS = 15
ROWS_PER_METRE = 8000

COUNTING_BACKEND = """#!/bin/sh
wc -c >/dev/null
date +%s.%N >"$TMPDIR/last-byte"
"""
STOCK_PPD_SOURCE = """
#include <font.defs>
#include <label.h>
Font *
Manufacturer "Stock"
ModelName "Label"
Version 1
PCFileName "stock.ppd"
DriverType label
ModelNumber $ZEBRA_EPL_PAGE
HWMargins 4mm 0 4mm 0
#media "80x297mm/80 x 297 mm" 80mm 297mm
*MediaSize 80x297mm
*Resolution k 1 0 0 0 "203dpi/203 dpi"
"""
missed = []


def report(measure, value, target="", met=True):
    print(f"{measure:<52}{value:>24}  {target}{'' if met else '  MISSED'}", flush=True)
    if not met:
        missed.append(measure)


def rendered(document, *options):
    command = ["pdftoppm", "-r", "203.2", "-x", "32", "-W", "576", *options, document]
    return Image.open(io.BytesIO(subprocess.run(command, check=True, capture_output=True).stdout))


def measure_bytes():
    page = rendered(RECEIPT)
    _, top, _, bottom = ImageOps.invert(page).getbbox()
    trimmed = page.crop((0, top, page.width, bottom))
    peer = Dummy()
    with contextlib.redirect_stdout(io.StringIO()):
        peer.image(trimmed, impl="bitImageColumn")
    report("Bytes, python-escpos in column mode", f"{len(peer.output):,}")
    for model, mode, most in (
        ("th230", "Rows", 35_000),
        ("th230", "Packed", 16_500),
        ("th320", "Rows", 57_000),
    ):
        size = len(convert(RECEIPT, model, Graphics=mode))
        report(f"Bytes, {model.upper()} {mode}", f"{size:,}", f"at most {most:,}", size <= most)


def install_with_counting_backend(cupsd):
    cupsd.install_checkout()
    backend = cupsd.serverbin / "backend" / "count"
    backend.write_text(COUNTING_BACKEND)
    backend.chmod(0o700)
    (cupsd.folder / "stock.drv").write_text(STOCK_PPD_SOURCE)
    subprocess.run(["ppdc", "-d", cupsd.folder, cupsd.folder / "stock.drv"], check=True)


def seconds_to_last_byte(cupsd, queue, document):
    start = time.time()
    job = cupsd.submit(queue, document)
    # Asking the scheduler meanwhile would take a core from the filters.
    time.sleep(0.6)
    cupsd.wait(job)
    return float((cupsd.folder / "tmp" / "last-byte").read_text()) - start


def measure_waiting(cupsd):
    cupsd.add_queue("ours", "th230", "count:/ours")
    cupsd.add_queue("stock", None, "count:/stock", ppd=cupsd.folder / "stock.ppd")
    for document, most in ((RECEIPT, 1.0), (TEXT, 0.6)):
        rounds = [
            [seconds_to_last_byte(cupsd, queue, document) for queue in ("ours", "stock")]
            for _ in range(ROUNDS + 1)
        ]
        ours, stock = map(statistics.median, zip(*rounds[1:], strict=True))
        value = f"{ours * 1000:.0f} / {stock * 1000:.0f} ms = {ours / stock:.2f}x"
        report(
            f"lp to last byte, {document.name}, ours / stock",
            value,
            f"at most {most}x",
            ours <= most * stock,
        )


def run_filter(cupsd, name, file, options):
    """Seconds in all, seconds to the first rows, and megabytes of the largest process."""
    ppd = cupsd.folder / "long.ppd"
    ppd.write_text(cupsd.ppd("th230").read_text().replace("MaxPaper: 10m", "MaxPaper: 20m"))
    program = cupsd.serverbin / "filter" / name
    # Through `time`, because a child of this process would report this process's memory.
    command = ["/usr/bin/time", "-f", "%M", program, "1", "user", "title", "1", options, file]
    start = time.monotonic()
    with subprocess.Popen(
        command,
        env={"PPD": ppd, "PATH": "/usr/bin"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.read(1000)
        first = time.monotonic() - start
        while process.stdout.read(1 << 20):
            pass
        messages = process.stderr.read()
    if process.returncode:
        raise RuntimeError(messages.decode())
    return time.monotonic() - start, first, int(messages.split()[-1]) / 1000


def long_documents(metres):
    lines = [f"Item {number:<28}{number % 97:>6}.50" for number in range(int(metres * 296))]

    def page(canvas):
        canvas.setFont("Courier", 2.7)
        for number, line in enumerate(lines):
            canvas.drawString(5, -3 - number * 3.375, line)

    colour = np.asarray(rendered(SAMPLES / "long-80x1500.pdf"))[: int(1.5 * ROWS_PER_METRE)]
    colour = np.tile(colour, (round(metres / 1.5), 1, 1))
    return {
        "raster": ("rastertowincor", raster(np.ascontiguousarray(colour[..., 1]))),
        "PWG raster": ("rastertowincor", raster(colour[..., 1].copy(), sync=b"RaS2")),
        "two-colour PDF": ("pdftowincor", pdf(page, size=(80, metres * 1000)), "Paper=RedBlack"),
        "PDF": ("pdftowincor", pdf(page, size=(80, metres * 1000))),
        "grey PNG": ("imagetowincor", image_file(colour[..., 1].copy(), compress_level=1)),
        "colour PNG": ("imagetowincor", image_file(colour, compress_level=1)),
        "text": ("texttowincor", "\n".join(lines).encode()),
    }


def best_run(cupsd, name, content, options=""):
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_bytes(content)
        return min(run_filter(cupsd, name, file.name, options) for _ in range(3))


def measure_long_jobs(cupsd):
    short, long = (
        {route: best_run(cupsd, *document) for route, document in long_documents(metres).items()}
        for metres in (1.5, 15)
    )
    rows = 15 * ROWS_PER_METRE
    coarse = np.random.default_rng(0).integers(0, 256, (rows // 16, 36), np.uint8)
    tones = np.asarray(Image.fromarray(coarse).resize((576, rows), Image.Resampling.BICUBIC))
    photograph = best_run(cupsd, "rastertowincor", raster(tones))
    for kind, (seconds, _, _) in (
        ("text", long["raster"]),
        ("text, PWG", long["PWG raster"]),
        ("photograph", photograph),
    ):
        speed = rows / seconds
        report(
            f"Rows a second, 15 m raster of {kind}",
            f"{speed:,.0f}",
            "at least 35,000",
            speed >= 35_000,
        )
    for route in ("raster", "PDF"):
        seconds, first, _ = short[route]
        value = f"{first * 1000:.0f} / {seconds * 1000:.0f} ms"
        report(
            f"First / last row of 1.5 m, {route}", value, "first before last", first < 0.9 * seconds
        )
    for route, (seconds, _, megabytes) in long.items():
        ratio = seconds / short[route][0]
        value = f"{ratio:.1f}x, {megabytes:.0f} MB"
        report(
            f"15 m against 1.5 m, {route}",
            value,
            "at most 12x, 150 MB",
            ratio <= 12 and megabytes < 150,
        )


def main():
    print(f"{os.cpu_count()} cores, {platform.machine()}, load {os.getloadavg()[0]:.1f}")
    measure_bytes()
    with Scheduler("LogLevel warn\n", install=install_with_counting_backend) as cupsd:
        measure_waiting(cupsd)
        measure_long_jobs(cupsd)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())

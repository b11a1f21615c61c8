"""An installed driver, tried from outside. Nothing here imports the driver or needs its source."""

import contextlib
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageChops

from rig import SAMPLES
from rig.scheduler import wait_for

DOCUMENTS = ("receipt-80x150.pdf", "logo-red-black.png", "text-utf8.txt")
_LEAST_INK = 1000


def link_programs(cupsd, root=Path("/")):
    """Let a private scheduler run the files that were installed for the system's."""
    programs = root / "usr/lib/cups"
    for program in (*programs.glob("filter/*towincor"), programs / "backend/wincor"):
        (cupsd.serverbin / program.relative_to(programs)).symlink_to(program)
    (cupsd.datadir / "model").mkdir()
    (cupsd.datadir / "model/wincor").symlink_to(root / "usr/share/cups/model/wincor")


@contextlib.contextmanager
def emulated(cupsd, wincor):
    """Run `wincor emulate`. Gives its URI, and a function from a printed file to its paper."""
    with tempfile.TemporaryDirectory() as folder:
        command = [wincor, "emulate", "--model", "th230", "--output", folder]
        with subprocess.Popen(command, env=cupsd.environ, stdout=subprocess.PIPE, text=True) as run:

            def receipt(queue, file, **options):
                before = set(Path(folder).iterdir())
                cupsd.print(queue, file, **options)
                wait_for(lambda: set(Path(folder).iterdir()) - before, "a receipt", seconds=20)
                return Image.open(run.stdout.readline().strip()).convert("RGB")

            try:
                yield run.stdout.readline().strip(), receipt
            finally:
                run.terminate()


def inked(picture):
    """The black dots of a picture of paper, without the blank around them."""
    brightest = ImageChops.lighter(*picture.convert("RGB").split()[:2])
    black = brightest.point(lambda level: 255 * (level < 64))
    return black.crop(black.getbbox())


def check_printing(cupsd, wincor):
    """Each kind of document leaves on the paper, through CUPS, the dots of its preview."""
    with emulated(cupsd, wincor) as (uri, receipt), tempfile.NamedTemporaryFile() as preview:
        cupsd.run("lpadmin", "-p", "till", "-E", "-v", uri, "-m", "wincor/wincor-th230.ppd")
        for name in DOCUMENTS:
            paper = inked(receipt("till", SAMPLES / name))
            cupsd.run(wincor, "preview", SAMPLES / name, "--model=th230", "--output", preview.name)
            assert paper.histogram()[255] > _LEAST_INK, f"{name} left the paper blank"
            assert paper == inked(Image.open(preview.name)), f"{name} differs from its preview"
        cupsd.run("lpadmin", "-x", "till")

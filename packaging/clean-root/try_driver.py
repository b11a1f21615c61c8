"""Print with the driver of a clean root: try_driver.py WINCOR [UPGRADE-COMMAND]...

The scheduler is private, but uses the root's own folders for logos and locks, and answers on the
root's own socket, where a package's scripts look for it.
"""

import subprocess
import sys
from pathlib import Path

from rig import SAMPLES
from rig.installed import check_printing, emulated, inked, link_programs
from rig.scheduler import Scheduler

SOCKET = Path("/run/cups/cups.sock")
RECEIPT = SAMPLES / "short-80x40.pdf"


def adopt_folders(cupsd):
    link_programs(cupsd)
    for private, real in (("etc", "/etc/cups"), ("state", "/run/cups")):
        Path(real, "wincor").mkdir(parents=True)
        (cupsd.folder / private / "wincor").symlink_to(Path(real, "wincor"))


def check_upgrade(cupsd, wincor, commands):
    """A queue gets the new PPD, and prints as before with its defaults and its default logo."""
    with emulated(cupsd, wincor) as (uri, receipt):
        cupsd.add_queue("shop", "th230", uri, Darkness="Darker", PageSize="80x200mm")
        plain = inked(receipt("shop", RECEIPT))
        cupsd.run(wincor, "logo", "add", "sale", SAMPLES / "logo-red-black.png")
        cupsd.run("lpadmin", "-p", "shop", "-o", "Logo=shop")
        options = cupsd.run("lpoptions", "-p", "shop", "-l").stdout
        paper = inked(receipt("shop", RECEIPT))
        assert "None sale *shop" in options and paper.height > plain.height
        assert cupsd.printer("shop")["printer-make-and-model"].endswith(", 0.1")

        for command in commands:
            subprocess.run(command, shell=True, check=True)

        version = cupsd.run(wincor, "--version").stdout.split()[1]
        assert version != "0.1"
        assert cupsd.printer("shop")["printer-make-and-model"].endswith(f", {version}")
        assert cupsd.run("lpoptions", "-p", "shop", "-l").stdout == options
        assert inked(receipt("shop", RECEIPT)) == paper
    print("ok: an upgrade refreshed a queue's PPD and kept its defaults, logos and default logo")


def main(wincor, *upgrade):
    with Scheduler(f"Listen {SOCKET}\n", install=adopt_folders) as cupsd:
        cupsd.run(wincor, "logo", "add", "shop", SAMPLES / "logo-red-black.png")
        if upgrade:
            check_upgrade(cupsd, wincor, upgrade)
        check_printing(cupsd, wincor)
        assert list(Path("/run/cups/wincor").iterdir()), "the backend has kept no lock to remove"
    print("ok: a PDF, a picture and a text printed through cupsd as their previews show")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""`wincor convert`, `preview` and `emulate`."""

import os
import socket
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import Image

from rig import PYTHONPATH, SAMPLES
from rig.paper import convert, printed
from wincor_admin.cli import main
from wincor_emulator import receipt_image
from wincor_printer import __version__

SHORT = SAMPLES / "short-80x40.pdf"


def start(*arguments, **popen):
    environ = {**os.environ, "PYTHONPATH": PYTHONPATH}
    command = [sys.executable, "-m", "wincor_admin", *arguments]
    return subprocess.Popen(command, env=environ, stdout=subprocess.PIPE, **popen)


def test_the_version_is_shown():
    assert start("--version").communicate()[0].decode() == f"wincor {__version__}\n"


def test_convert_reads_a_pipe_and_takes_options_and_the_th230_plus():
    process = start(
        "convert", "-", "--model", "TH230+", "-o", "cut=none copies=2", stdin=subprocess.PIPE
    )
    assert process.communicate(SHORT.read_bytes())[0] == convert(SHORT, Cut="None", copies=2)


def test_preview_draws_the_emulators_paper(tmp_path, capfd):
    picture = tmp_path / "paper.png"
    arguments = [
        "--model",
        "th320",
        "-o",
        "Paper=RedBlack",
        "-o",
        "Cutt=Page",
        "--output",
        str(picture),
    ]
    assert main(["preview", str(SHORT), *arguments]) == 0
    assert np.array_equal(
        Image.open(picture), printed(SHORT, "th320", Paper="RedBlack").paper.image()
    )
    assert capfd.readouterr().err == "WARNING: The option cutt is not known and has no effect.\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.pdf"], "missing.pdf cannot be read"),
        ([str(SAMPLES)], "Is a directory"),
        ([str(SHORT), "-o", "copies=none"], "copies=none"),
        ([str(SHORT), "-o", "Graphics=Fast"], "Rows, Packed, Columns"),
    ],
)
def test_a_mistake_gets_one_line_and_no_picture(arguments, cause, tmp_path, capfd):
    assert (
        main(["preview", *arguments, "--model", "th230", "--output", str(tmp_path / "a.png")]) == 1
    )
    (line,) = capfd.readouterr().err.splitlines()
    assert cause in line
    assert not (tmp_path / "a.png").exists()


@pytest.mark.parametrize("link", [[], ["--port", "0"]], ids=["terminal", "port"])
def test_emulate_prints_its_uri_and_saves_each_receipt(link, tmp_path):
    with start("emulate", "--model", "th210", "--output", tmp_path, *link, text=True) as process:
        try:
            uri = urlsplit(process.stdout.readline().strip())
            commands = convert(SHORT, "th210")
            if link:
                host, port = uri.path[1:].split(":")
                with socket.create_connection((host, int(port))) as connection:
                    connection.sendall(commands)
            else:
                Path(uri.path).write_bytes(commands)
            saved = process.stdout.readline().strip()
        finally:
            process.terminate()
    (receipt,) = printed(SHORT, "th210").paper.receipts()
    assert np.array_equal(Image.open(saved), receipt_image(receipt))
    assert process.returncode == 0


def test_preview_does_not_write_over_its_own_document(tmp_path, capfd):
    logo = tmp_path / "logo.png"
    logo.write_bytes(original := (SAMPLES / "logo-red-black.png").read_bytes())
    assert main(["preview", str(logo), "--model", "th230", "--output", str(logo)]) == 1
    assert "another name" in capfd.readouterr().err
    assert logo.read_bytes() == original

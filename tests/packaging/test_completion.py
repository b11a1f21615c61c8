import os
import pty
import re
import select
import subprocess
import sys

import pytest

from rig import PYTHONPATH, SAMPLES
from rig.scheduler import wait_for
from rig.tools import need
from wincor_admin.cli import build_parser, main
from wincor_admin.command_tree import descendants
from wincor_admin.completion.scripts import SCRIPTS
from wincor_admin.completion.suggestions import suggest

# The real command answers a Tab. Any other call shows the words that the shell has made.
WINCOR = f"""#!/bin/sh
[ "$1" = completion ] && exec {sys.executable} -m wincor_admin "$@"
echo "<$*>"
"""
ZSH = "autoload compinit; compinit -u -D"
SHELLS = {
    "bash": (["bash", "--norc"], "source ./script"),
    "zsh, sourced": (["zsh", "-f"], f"{ZSH}; source ./script"),
    "zsh, installed": (["zsh", "-f"], f"cp script _wincor; fpath+=($PWD); {ZSH}"),
    "fish": (["fish", "--no-config"], "source ./script"),
}
TYPED = {
    "prev\t--mo\tth4\t": "preview --model th420",
    "preview --model=th21\t": "preview --model=th210",
    "convert -o Halft\tPh\t": "convert -o Halftone=Photo",
    "convert bil\t": "convert bill.pdf",
    "preview --output=bil\t": "preview --output=bill.pdf",
    "emulate --output bi\tx": "emulate --output bin/x",
    "emulate --port bil\t": "emulate --port bil",
}


def words(line):
    return set(suggest(build_parser(), line).words)


def test_every_command_and_every_option_in_the_help_is_offered():
    for parser in descendants(build_parser()):
        above, _, name = parser.prog.rpartition(" ")
        assert name in words(f"{above} ")
        entries = re.findall(r"(?m)^  (-\S.*?)(?:  |$)", parser.format_help())
        flags = set(re.findall(r"(?<![^ ])--?\w[\w-]*", " ".join(entries)))
        assert words(f"{parser.prog} -") == flags


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("wincor convert --model th210 -o Paper=", {"Paper=Mono"}),
        ("wincor convert --model=th320 -o RollWidth=", {"RollWidth=80mm", "RollWidth=82.5mm"}),
        ("wincor convert -o RollWidth=5", {"RollWidth=57.5mm"}),
        ("wincor convert --option=Cu", {"--option=Cut=", "--option=CutType="}),
        ("wincor convert 'my bill.pdf' --model 'th2", {"th210", "th230"}),
        ("wincor convert -o Unknown=", set()),
        ("wincor settings roll", {"roll-width="}),
        ("wincor settings paper=Mono roll-width=", {"roll-width=80mm", "roll-width=57.5mm"}),
        ("wincor settings --model th320 roll", set()),
        ("wincor completion ", {"bash", "fish", "zsh"}),
        ("wincor completion bash ", {"-h", "--help"}),
        ('wincor convert "Tom\'s bill.pdf" --model "th4', {"th420"}),
    ],
)
def test_the_offer_follows_from_the_words_so_far(line, expected):
    assert words(line) == expected


def test_the_queues_are_offered_if_the_scheduler_answers(cupsd, shop, monkeypatch):
    queue, _ = shop()
    assert words("wincor status --queue ") == set()
    monkeypatch.setenv("CUPS_SERVER", cupsd.socket)
    assert queue in words("wincor status --queue ")


def test_the_logos_are_offered_by_name():
    assert main(["logo", "add", "shop", str(SAMPLES / "logo-red-black.png")]) == 0
    assert words("wincor logo remove ") == {"shop"}
    assert words("wincor preview -o FooterLogo=") == {"FooterLogo=None", "FooterLogo=shop"}


@pytest.mark.parametrize("shell", SHELLS)
def test_a_real_shell_completes_at_a_tab(shell, tmp_path):
    (program, *options), loading = SHELLS[shell]
    (tmp_path / "script").write_text(SCRIPTS[program])
    (tmp_path / "bill.pdf").touch()
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/wincor").write_text(WINCOR)
    (tmp_path / "bin/wincor").chmod(0o755)
    environ = {
        "HOME": str(tmp_path),
        "LC_ALL": "C.UTF-8",
        "PATH": f"{tmp_path}/bin:/usr/bin:/bin",
        "PYTHONPATH": PYTHONPATH,
        "TERM": "dumb",
    }
    keyboard, terminal = pty.openpty()

    def enter(keys):
        screen = bytearray()

        def answer():
            if select.select([keyboard], [], [], 0)[0]:
                screen.extend(os.read(keyboard, 4096))
            return re.search(rb"<(.*)>\r\n", screen)

        os.write(keyboard, f"{keys}\n".encode())
        return wait_for(answer, f"{shell} to run {keys!r}", seconds=30)[1].decode()

    command = ["setsid", "--ctty", need(program), *options]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen(command, cwd=tmp_path, env=environ, **streams) as process:
        try:
            enter(f"{loading}; wincor ready")
            assert {keys: enter(f"wincor {keys}") for keys in TYPED} == TYPED
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)

"""A filter as a process of its own, started as cupsd starts it."""

import os
import subprocess
import sys

from rig import PYTHONPATH, ROOT


def start_filter(name, *, model="th230", options="", copies=1, title="test", file=None, **popen):
    ppd = popen.pop("ppd", ROOT / "ppd" / f"wincor-{model}.ppd")
    python = popen.pop("python", sys.executable)
    environ = {
        **os.environ,
        "PPD": str(ppd),
        "PYTHONPATH": PYTHONPATH,
    }
    program = f"import sys; from wincor_filter.programs import main; sys.exit(main({name!r}))"
    arguments = ["1", "user", title, str(copies), options, *([file] if file else [])]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([python, "-c", program, *arguments], env=environ, **(pipes | popen))


def run_filter(name, document, **arguments):
    """Its exit code, its printer bytes and its lines for the scheduler."""
    process = start_filter(name, **arguments)
    commands, messages = process.communicate(document)
    return process.returncode, commands, messages.decode().splitlines()

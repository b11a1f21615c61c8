"""Search for input that breaks a parser: tools/fuzz.py SECONDS [TARGET...]."""

import contextlib
import math
import re
import subprocess
import sys

import atheris

with atheris.instrument_imports(
    include=["wincor_backend", "wincor_filter", "wincor_printer", "wincor_spooler"]
):
    import wincor_filter.raster.reader  # noqa: F401 (a job would import it too late)
    from rig import ROOT
    from rig.fuzz_targets import TARGETS
    from wincor_spooler.errors import UserError


# atheris never frees the result of a comparison, which for numpy is a whole array.
ROUND_SECONDS = 5


def fuzz(name):
    target, seeds = TARGETS[name]
    corpus = ROOT / "build" / "fuzz" / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)

    def try_input(data):
        with contextlib.suppress(UserError):
            target(data)

    limits = [
        f"-max_total_time={ROUND_SECONDS}",
        "-timeout=30",
        "-malloc_limit_mb=200",
        "-rss_limit_mb=4000",
        "-verbosity=0",
    ]
    files = [f"-artifact_prefix={corpus}-", str(corpus)]
    atheris.Setup([sys.argv[0], *limits, "-print_final_stats=1", *files], try_input)
    atheris.Fuzz()


def survives(name, seconds):
    command = [sys.executable, __file__, "--round", name]
    inputs = 0
    for _ in range(math.ceil(seconds / ROUND_SECONDS)):
        run = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if run.returncode:
            print(f"{name}: FAULT\n{run.stdout}{run.stderr[-2000:]}")
            return False
        inputs += int(re.search(r"executed_units: (\d+)", run.stderr)[1])
    print(f"{name}: no fault in {inputs:,} inputs", flush=True)
    return True


def main(seconds, *names):
    if seconds == "--round":
        return fuzz(*names)
    return sum(not survives(name, int(seconds)) for name in names or TARGETS)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

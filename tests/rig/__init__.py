"""What the tests, the demonstration and the benchmarks share."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests" / "samples"
SOURCE_ROOTS = ("admin", "backend", "emulator", "filter", "printer", "spooler")
PYTHONPATH = ":".join(str(ROOT / root) for root in SOURCE_ROOTS)

"""One test for all of in_guest.py, so that the guest boots once."""

import re
from pathlib import Path

import pytest

from rig.guest import run_tests_in_guest

CASES = Path(__file__).with_name("in_guest.py")


@pytest.mark.timeout(1200)
def test_a_printer_on_real_usb_is_set_up_and_looked_after():
    failures = run_tests_in_guest(CASES, seconds=1000)

    assert list(failures) == re.findall(r"^def (test_\w+)", CASES.read_text(), re.MULTILINE)
    report = "\n\n".join(f"{name}\n{text}" for name, text in failures.items() if text is not None)
    assert not report, report

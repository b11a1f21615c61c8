"""One test for all of in_guest.py, so that the guest boots once."""

from pathlib import Path

import pytest

from rig.guest import assert_passes_in_guest

CASES = Path(__file__).with_name("in_guest.py")


@pytest.mark.timeout(1200)
def test_a_printer_on_real_usb_is_set_up_and_looked_after():
    assert_passes_in_guest(CASES, seconds=1000)

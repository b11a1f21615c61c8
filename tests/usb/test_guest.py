"""One test for all of in_guest.py, so that the guest boots once however many workers there are."""

from pathlib import Path

import pytest

from rig.guest import assert_passes_in_guest

CASES = Path(__file__).with_name("in_guest.py")


@pytest.mark.timeout(1200)
def test_the_backend_drives_real_usb_in_a_guest():
    assert_passes_in_guest(CASES, seconds=1000)

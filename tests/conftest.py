import contextlib
import itertools

import pytest

from rig.paper import new_printer
from rig.tools import need
from wincor_emulator import PtyServer

_queue_numbers = itertools.count(1)


@pytest.fixture(autouse=True)
def private_cups_folders(tmp_path, monkeypatch):
    """No test may reach the system's scheduler, logos or locks by forgetting to name its own."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-scheduler"))
    monkeypatch.setenv("CUPS_SERVERROOT", str(tmp_path))
    monkeypatch.setenv("CUPS_STATEDIR", str(tmp_path))


@pytest.fixture(scope="session")
def cupsd():
    """A scheduler that tests share. One that needs its own settings starts a Scheduler itself."""
    need("cupsd")
    from rig.scheduler import Scheduler

    with Scheduler() as scheduler:
        yield scheduler


@pytest.fixture
def shop(cupsd):
    """Call it with a model and queue defaults for a new queue's name and its virtual printer."""
    with contextlib.ExitStack() as stack:

        def open_shop(model="th230", **defaults):
            name = f"till{next(_queue_numbers)}"
            server = stack.enter_context(PtyServer(new_printer(model, **defaults)))
            cupsd.add_queue(name, model, server.uri, **defaults)
            stack.callback(cupsd.run, "lpadmin", "-x", name)
            return name, server

        yield open_shop

"""Programs and files from outside that a test needs."""

import os
import shutil

import pytest


def missing(what):
    """Skip the test, except in CI, where a skipped test would pass unseen."""
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing: `make test` installs it")


def need(program):
    """The path of a program that the test cannot do without."""
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/sbin"])
    return shutil.which(program, path=path) or missing(program)

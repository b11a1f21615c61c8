"""Finds the packages: pyproject.toml can search for them or add the PPDs' folder, but not both."""

from setuptools import find_packages, setup

ROOTS = ("admin", "backend", "emulator", "filter", "printer", "spooler")

setup(packages=[*(name for root in ROOTS for name in find_packages(root)), "wincor_admin.ppd"])

import shutil
import subprocess
import zipfile

import pytest

from rig import ROOT, SOURCE_ROOTS
from rig.installed import check_printing
from rig.scheduler import SYSTEM_PYTHON, Scheduler
from rig.tools import need

OFFLINE = ("--no-index", "--no-build-isolation")


def copy_source(folder):
    subprocess.run([ROOT / "packaging" / "copy-source", folder / "source"], check=True)
    return folder / "source"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    source = copy_source(folder)
    command = [SYSTEM_PYTHON, "-I", "-m", "pip", "wheel", *OFFLINE, "--no-deps", "-w", folder]
    subprocess.run([*command, source], check=True)
    shutil.rmtree(source)
    return next(folder.glob("*.whl"))


@pytest.fixture
def git_url(tmp_path):
    source = copy_source(tmp_path)
    git = [need("git"), "-C", source, "-c", "user.name=Test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Everything"]):
        subprocess.run([*git, *step], check=True)
    return f"git+{source.as_uri()}"


def test_the_wheel_holds_every_file_of_every_package_and_the_ppds(wheel):
    expected = {
        str(path.relative_to(ROOT / root))
        for root in SOURCE_ROOTS
        for path in (ROOT / root).glob("wincor_*/**/*")
        if path.is_file() and path.suffix != ".pyc" and ".egg-info" not in str(path)
    } | {f"wincor_admin/ppd/{path.name}" for path in ROOT.glob("ppd/*.ppd")}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@pytest.mark.parametrize("origin", ["wheel", "git_url"])
def test_an_installation_prints_without_its_source_and_leaves_no_file(origin, request, tmp_path):
    need("cupsd")

    def files(cupsd):
        folders = (cupsd.serverbin, cupsd.datadir, cupsd.folder / "venv")
        return {path for top in folders for path in top.rglob("*") if "wincor" in path.name}

    def wincor(cupsd, command):
        places = ("--serverbin", cupsd.serverbin, "--datadir", cupsd.datadir)
        cupsd.run(cupsd.folder / "venv/bin/wincor", command, *places)

    def pip(cupsd, *arguments):
        cupsd.run(cupsd.folder / "venv/bin/python", "-m", "pip", *arguments)

    def install(cupsd):
        venv = cupsd.folder / "venv"
        cupsd.run(SYSTEM_PYTHON, "-m", "venv", "--system-site-packages", "--without-pip", venv)
        pip(cupsd, "install", *OFFLINE, "--ignore-installed", "--no-deps", package)
        shutil.rmtree(tmp_path / "source", ignore_errors=True)
        wincor(cupsd, "install")

    package = request.getfixturevalue(origin)
    with Scheduler(install=install) as cupsd:
        check_printing(cupsd, cupsd.folder / "venv/bin/wincor")
        assert files(cupsd)
        wincor(cupsd, "uninstall")
        pip(cupsd, "uninstall", "--yes", "wincor-cups")
        assert not files(cupsd)

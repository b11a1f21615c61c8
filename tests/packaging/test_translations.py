import re
import shutil
import subprocess

import pytest

from rig import ROOT
from rig.tools import need
from wincor_printer import __version__
from wincor_printer.models import MODELS

FOLDER = ROOT / "ppd"
LANGUAGES = ("de", "es", "fr")
THE_SAME_IN_EVERY_LANGUAGE = re.compile(
    r"(\d+ x )?\d+ (mm|m|ms|dpi)|(CP|ISO-8859-|TH)\d+|KOI8-R|Wincor Nixdorf"
)
# ppdc writes this label by itself, and ppdpo does not list it.
IMPLIED = {"Media Size"}


def catalogue(path):
    return dict(re.findall(r'^msgid "(.+)"\nmsgstr "(.*)"', path.read_text("utf-8"), re.MULTILINE))


def substance(path):
    """A PPD's lines, less those that tell which release of CUPS compiled it."""
    lines = path.read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith(("*%", "*cupsVersion"))]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_catalogue_translates_every_label_and_nothing_else(language, tmp_path):
    template = tmp_path / "labels.po"
    subprocess.run([need("ppdpo"), "-o", template, FOLDER / "wincor.drv"], check=True)
    labels = catalogue(template).keys() | IMPLIED
    translations = catalogue(FOLDER / "po" / f"{language}.po")
    assert set(translations) == {
        label for label in labels if not THE_SAME_IN_EVERY_LANGUAGE.fullmatch(label)
    }
    for text in translations.values():
        assert 0 < len(text.encode()) <= 80, "libcups keeps 80 bytes of a label"
        assert ":" not in text, "a colon ends a label"


@pytest.mark.parametrize("model", MODELS)
def test_cupstestppd_finds_no_fault_in_the_translations(model):
    command = [need("cupstestppd"), "-I", "filters", FOLDER / f"wincor-{model}.ppd"]
    result = subprocess.run(command, capture_output=True, text=True, env={"LC_ALL": "C"})
    assert result.returncode == 0, result.stdout
    assert "translation" not in result.stdout


@pytest.mark.parametrize(
    ("language", "label"),
    [
        ("en_US", "Open the Cash Drawer"),
        ("de_CH", "Kassenlade öffnen"),
        ("es_MX", "Abrir el cajón portamonedas"),
        ("fr_FR", "Ouvrir le tiroir-caisse"),
    ],
)
def test_libcups_shows_a_dialog_the_label_in_its_language(language, label):
    dialog = (
        "import cups, sys; ppd = cups.PPD(sys.argv[1]); ppd.localize(); "
        "sys.stdout.buffer.write(ppd.findOption('Drawer').text.encode())"
    )
    command = ["/usr/bin/python3", "-c", dialog, FOLDER / "wincor-th230.ppd"]
    shown = subprocess.check_output(command, env={"LC_MESSAGES": f"{language}.UTF-8"})
    assert shown.decode() == label


def test_the_committed_ppds_are_what_their_source_compiles_to(tmp_path):
    need("ppdc")
    shutil.copytree(FOLDER, tmp_path / "ppd", ignore=shutil.ignore_patterns("*.ppd"))
    command = [need("make"), "-f", ROOT / "Makefile", "--assume-old=tools", "ppds"]
    subprocess.run(command, cwd=tmp_path, check=True)
    built = {path.name: substance(path) for path in (tmp_path / "ppd").glob("*.ppd")}
    assert built == {path.name: substance(path) for path in FOLDER.glob("*.ppd")}


@pytest.mark.parametrize("model", MODELS)
def test_a_ppd_bears_the_version_of_the_driver(model):
    assert f'*FileVersion: "{__version__}"' in substance(FOLDER / f"wincor-{model}.ppd")

import numpy as np
import pytest
from PIL import Image

from wincor_admin.cli import main
from wincor_printer.models import MODELS


@pytest.fixture(params=MODELS)
def model(request):
    return request.param


@pytest.fixture
def add_glyph(tmp_path):
    """Give a character these dots, in the way that an administrator would."""

    def add(character, dots, *arguments):
        file = tmp_path / "mark.png"
        Image.fromarray(np.where(dots, 0, 255).astype(np.uint8)).save(file)
        assert main(["glyph", "add", character, str(file), *arguments]) == 0

    return add

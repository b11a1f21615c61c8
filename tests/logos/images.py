"""Images to make logos of."""

import numpy as np
from PIL import Image

from rig import SAMPLES

SHOP = SAMPLES / "logo-red-black.png"


def block(width, height, colour="black"):
    return Image.new("RGB", (width, height), colour)


def confetti(width, height, seed=0):
    """Sparse black and red dots, which are full of real-time commands in every direction."""
    palette = np.array([(255, 255, 255), (0, 0, 0), (255, 0, 0)], np.uint8)
    dots = np.random.default_rng(seed).choice(3, (height, width), p=(0.75, 0.15, 0.1))
    return Image.fromarray(palette[dots])

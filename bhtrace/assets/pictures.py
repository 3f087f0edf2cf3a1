"""Reading users' pictures as linear light."""

from pathlib import Path

import numpy as np

from bhtrace.assets.strips import decode

_LEVELS = np.arange(256, dtype="f4") / 255


def linear(srgb: np.ndarray) -> np.ndarray:
    """Light, from display values between 0 and 1."""
    return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def read_premultiplied(path: Path, longest_side: int) -> np.ndarray:
    """Linear color times alpha, and alpha: float32 (H, W, 4), reduced to fit `longest_side`."""
    image = decode(path).convert("RGBA")
    image.thumbnail((longest_side, longest_side))
    pixels = np.asarray(image)
    alpha = _LEVELS[pixels[..., 3:]]
    return np.concatenate([linear(_LEVELS)[pixels[..., :3]] * alpha, alpha], axis=2)

"""Pictures as people with red-green color blindness see them."""

import numpy as np

from bhtrace.assets.images.colors import linear

# Machado, Oliveira and Fernandes (2009), at severity 1. Each matrix acts on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "deuteranopia": np.array(
        [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.011820, 0.042940, 0.968881]]
    ),
    "protanopia": np.array(
        [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]]
    ),
}


def simulate(pixels: np.ndarray, vision: str) -> np.ndarray:
    """The sRGB `pixels` (..., 3), from 0 to 255, as someone with one of VISIONS sees them."""
    light = np.clip(linear(np.asarray(pixels) / 255) @ VISIONS[vision].T, 0, 1)
    encoded = np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return np.round(255 * encoded).astype(np.uint8)


def lightness(pixels: np.ndarray) -> np.ndarray:
    """CIE L* of the sRGB `pixels` (..., 3): 0 for black and 100 for white, in steps that look equal."""
    luminance = linear(np.asarray(pixels) / 255) @ (0.2126, 0.7152, 0.0722)
    return np.where(luminance > (6 / 29) ** 3, 116 * np.cbrt(luminance) - 16, (29 / 3) ** 3 * luminance)

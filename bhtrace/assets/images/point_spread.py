"""Lens flare from the user's own picture of what the lens makes of a point of light."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.images.pictures import read_picture
from bhtrace.assets.images.resampling import BILINEAR, BOX, resized
from bhtrace.errors import InputError
from bhtrace.languages import message

_MAX_SIDE = 4096  # pixels


def read_point_spread(path: Path) -> np.ndarray:
    """Linear light, (H, W, 3). Raises InputError if there is none."""
    return _read(path, cache.stamp(str(path)))


def convolved(light: np.ndarray, path: Path, wraps: bool) -> np.ndarray:
    """`light`, (H, W, 4), spread by the picture. Its middle is the point, and its longer side is as long as light's."""
    height, width = light.shape[:2]
    shape = (
        _quick_length(height + max(height, width) // 2),
        width if wraps else _quick_length(width + max(height, width) // 2),
    )
    response = _response(path, cache.stamp(str(path)), max(height, width), shape)
    spread = np.ones_like(light)
    for channel, each in enumerate(response):
        spread[..., channel] = np.fft.irfft2(np.fft.rfft2(light[..., channel], shape) * each, shape)[:height, :width]
    return np.maximum(spread, 0)


@lru_cache(maxsize=1)
def _read(path: Path, stamp: object) -> np.ndarray:
    light = read_picture(path).fitted(_MAX_SIDE).light()[..., :3]
    if not light.any():
        raise InputError(message("film.psf: {path} is all black, so it cannot say where light goes", path=path))
    return light / light.max()


@lru_cache(maxsize=1)
def _response(path: Path, stamp: object, longest: int, shape: tuple[int, int]) -> np.ndarray:
    """The spectrum of each channel. Together they keep the light of a gray picture."""
    light = _read(path, stamp)
    rows, columns = ((round(side * longest / max(light.shape[:2])) - 1) | 1 for side in light.shape[:2])  # odd
    rows, columns = max(rows, 1), max(columns, 1)
    light = resized(light, (columns, rows), BOX if rows < len(light) else BILINEAR)
    kernel = np.zeros((3, *shape), "f4")
    places = np.ix_((np.arange(rows) - rows // 2) % shape[0], (np.arange(columns) - columns // 2) % shape[1])
    for channel in range(3):
        np.add.at(kernel[channel], places, light[..., channel])
    return np.fft.rfft2(kernel * (3 / kernel.sum()))


def _quick_length(least: int) -> int:
    """A length with small prime factors, for the Fourier transform."""
    return min(odd << max((least - 1) // odd, 0).bit_length() for odd in (1, 3, 5, 9, 15))

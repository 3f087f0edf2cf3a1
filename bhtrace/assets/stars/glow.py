"""The light of the stars that are not drawn as spots, spread over the sky: see shaders/shade/stars/glow.glsl."""

import math
from functools import lru_cache

import numpy as np

from bhtrace import glsl
from bhtrace.assets.stars.index import FIRST_TIER, longitudes
from bhtrace.physics import blackbody

_COLUMNS, _ROWS = 128, 64  # texels in the map of the whole sky
_FADE = glsl.constant("shade/stars/crowding.glsl", "FADE")
_LATITUDES = (np.arange(_ROWS) + 0.5) * (math.pi / _ROWS) - math.pi / 2


def glow_table(directions: np.ndarray, flux: np.ndarray, kelvin: np.ndarray) -> np.ndarray:
    """Flux per steradian, (layers, rows, columns, 3), of stars given brightest first.

    Layer 0 has every star; layer s has what a rank limit of 8 * 2^s leaves over, and the last has nothing.
    """
    rows = np.minimum((np.arcsin(np.clip(directions[:, 2], -1, 1)) / math.pi + 0.5) * _ROWS, _ROWS - 1).astype(int)
    texels = rows * _COLUMNS + (longitudes(directions) * _COLUMNS).astype(int)
    light = flux * _colors(kelvin)

    def binned(part: slice, shares: np.ndarray | float = 1.0) -> np.ndarray:
        return np.array([np.bincount(texels[part], shares * each[part], _ROWS * _COLUMNS) for each in light])

    limit = FIRST_TIER
    while (1 - _FADE) * limit < len(flux):
        limit *= 2
    layers, beyond = [], binned(slice(0))
    while limit >= FIRST_TIER:
        beyond = beyond + binned(slice(limit, 2 * limit))
        fading = slice(math.ceil((1 - _FADE) * limit), min(limit, len(flux)))
        shares = 1 - (1 - np.arange(fading.start, fading.stop) / limit) / _FADE
        # Blurred over about the distance between its brightest stars, so that none of them shows.
        layers.append(_blurred(beyond + binned(fading, shares), max(math.sqrt(8 / limit), math.pi / _ROWS)))
        limit //= 2
    layers.append(_blurred(binned(slice(None)), 2.0))
    return np.array(layers[::-1], "f4")


def _colors(kelvin: np.ndarray) -> np.ndarray:
    """At luminance 1, (3, N)."""
    steps = np.geomspace(1000, 64000, 193)
    table = blackbody.radiance(steps)
    nearest = np.clip(np.rint(32 * np.log2(kelvin / steps[0])), 0, len(steps) - 1).astype("u1")
    return (table.T / (table @ blackbody.LUMINANCE)).astype("f4")[:, nearest]


def _blurred(flux: np.ndarray, width: float) -> np.ndarray:
    """From the flux in each texel, (3, texels), by a Gaussian on the sphere that keeps the total."""
    spectrum = np.einsum("ijk,cjk->ikc", _kernel(width), np.fft.rfft(flux.reshape(3, _ROWS, _COLUMNS)))
    return np.maximum(np.fft.irfft(spectrum, axis=1), 0)


@lru_cache(maxsize=1)  # All the layers of faint stars have the same width.
def _kernel(width: float) -> np.ndarray:
    """The Gaussian from each row to each other row, as a spectrum along the longitude."""
    sin, cos, around = np.sin(_LATITUDES), np.cos(_LATITUDES), np.cos(np.arange(_COLUMNS) * math.tau / _COLUMNS)
    kernel = np.exp((np.outer(sin, sin)[..., None] + np.outer(cos, cos)[..., None] * around - 1) / width**2)
    kernel /= (cos @ kernel.sum(axis=2))[:, None] * (math.pi / _ROWS) * (math.tau / _COLUMNS)
    return np.fft.rfft(kernel).real.copy()

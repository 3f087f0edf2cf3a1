"""What a pair of radio telescopes measures: the visibility, which is one point of the picture's Fourier transform.

The line between the two telescopes is their baseline. It is measured in wavelengths.
"""

import math
from typing import NamedTuple

import numpy as np

from bhtrace.physics.radio import MICROARCSECOND, gas_extent
from bhtrace.scene import SETTINGS, Scene

_DISTANT = 2000.0  # M, from where the picture is that from Earth
_WIDEST = 40.0  # M. Fainter light further out changes only the shortest baselines.
_DIRECTIONS, _BINS_IN_PIXEL, _BINS = 12, 4, 1 << 14
_CELL = 0.12e9  # wavelengths: measurements whose baselines are this close together are averaged


class Amplitudes(NamedTuple):
    frequencies: np.ndarray  # (N,) in cycles for each M across the picture
    shares: np.ndarray  # (directions, N) of the total flux, for baselines evenly spread over half a turn from north
    flux: float  # the picture's I, summed over its area in M^2

    def baselines(self, angular_scale: float) -> np.ndarray:
        """In wavelengths, if 1 M spans so many microarcseconds."""
        return self.frequencies / (angular_scale * MICROARCSECOND)


def view_from_earth(scene: Scene) -> Scene:
    """All the scene's radio light, sharp, from far away in its camera's direction. Its picture is to be square."""
    half_width = min(gas_extent(scene), _WIDEST) + 2
    kept = (key for key in SETTINGS if key.startswith(("hole.", "disk.", "radio.")) or key == "camera.theta")
    camera = {"camera.r": _DISTANT, "camera.roll": scene.camera.roll + scene.camera.bank}
    camera["camera.fov"] = 2 * math.degrees(half_width / _DISTANT)
    return Scene().updated({key: scene.get(key) for key in kept} | camera | {"radio.polarization": "none"})


def amplitudes(intensity: np.ndarray, pixel: float) -> Amplitudes:
    """Of a picture (H, W) whose pixels are `pixel` M wide.

    Along one direction, the transform is that of the picture summed across that direction.
    """
    down, across = (np.indices(intensity.shape) - np.reshape(intensity.shape, (2, 1, 1)) / 2).reshape(2, -1)
    weights, sums = intensity.ravel().astype(float), []
    for angle in np.arange(_DIRECTIONS) * math.pi / _DIRECTIONS:
        places = np.rint(_BINS_IN_PIXEL * (down * math.cos(angle) + across * math.sin(angle))).astype(int)
        sums.append(np.bincount(places % _BINS, weights, _BINS))
    count = _BINS // _BINS_IN_PIXEL // 3  # Beyond a third of a cycle in each pixel, the pixels themselves would show.
    cycles = np.arange(count) * _BINS_IN_PIXEL / _BINS
    shares = abs(np.fft.rfft(sums))[:, :count] / np.sinc(cycles) / max(weights.sum(), 1e-300)
    return Amplitudes(cycles / pixel, shares, weights.sum() * pixel * pixel)


def averaged(u: np.ndarray, v: np.ndarray, amplitude: np.ndarray, sigma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The baselines and amplitudes of groups of like measurements, less what noise adds to their squares."""
    cells = np.floor(np.where(u < 0, -1, 1) * np.array([u, v]) / _CELL)  # A baseline is the same from either end.
    group = np.unique(cells, axis=1, return_inverse=True)[1].ravel()
    weights = 1 / (sigma**2 + (0.01 * amplitude.max()) ** 2 + 1e-30)
    total = np.bincount(group, weights)
    squares = np.bincount(group, weights * (amplitude**2 - sigma**2)) / total
    detected = squares > 0
    return (np.bincount(group, weights * np.hypot(u, v)) / total)[detected], np.sqrt(squares[detected])

"""The Airy pattern, which is what a round aperture makes of a point of light: I = (2 J1(x) / x)^2.

The pattern fades only as 1 / x^3, so it is cut into concentric parts. Each is twice as wide as the last, and is applied
to a copy of the picture that has half the resolution. Their sum is the whole pattern.
"""

import numpy as np

WAVELENGTHS = np.array([611.0, 549.0, 464.0])  # nanometers: the dominant ones of sRGB's red, green and blue
FIRST_DARK_RING = 1 / 128  # its radius in green light, as a share of the picture's longer side

_FIRST_ZERO = 3.8317  # of J1
_LAST_RING = 40.0  # Beyond this x the rings are finer than the texels that hold them, and their mean is used.
_SAMPLES = 4  # along each side of a texel


def airy_kernels(side: int, levels: int, reach: int) -> np.ndarray:
    """One quadrant of each part, (levels, reach + 1, reach + 1, 3), for a first copy that is `side` texels long.

    A weight on an axis is halved, since two quadrants share it. All the weights of a color, taken four times, sum to 1.
    """
    along = (np.arange((reach + 1) * _SAMPLES) + 0.5) / _SAMPLES - 0.5
    radius = np.hypot(*np.meshgrid(along, along))[..., None]
    x = radius * _FIRST_ZERO / (FIRST_DARK_RING * side) * WAVELENGTHS[1] / WAVELENGTHS
    parts = []
    for level in range(levels):
        share = _within(radius / reach, level) - (_within(2 * radius / reach, level - 1) if level else 0)
        parts.append(4**level * _intensity(x * 2**level) * share)
    kernels = np.reshape(parts, (levels, reach + 1, _SAMPLES, reach + 1, _SAMPLES, 3)).sum(axis=(2, 4))
    kernels[-1] *= 2  # Each part has half the light of the last, so the widest can stand for all that lie beyond it.
    kernels[:, 0] /= 2
    kernels[:, :, 0] /= 2
    return kernels / (4 * kernels.sum(axis=(0, 1, 2)))


def _intensity(x: np.ndarray) -> np.ndarray:
    table, angles = np.linspace(1e-6, _LAST_RING, 2048), (np.arange(64) + 0.5) * np.pi / 64
    bessel = np.cos(angles - table[:, None] * np.sin(angles)).mean(axis=1)  # Bessel's integral for J1
    return np.where(x < _LAST_RING, np.interp(x, table, (2 * bessel / table) ** 2), 4 / (np.pi * x**3))


def _within(radius: np.ndarray, level: int) -> np.ndarray:
    """The share of the pattern in the parts up to `level`, which falls smoothly to 0 at a radius of 1.

    The first part fades late, to keep its rings sharp. The others fade slowly, so that no seam shows in the halo.
    """
    t = np.clip((1 - radius) / (0.5 if level else 0.3), 0, 1)
    return t * t * (3 - 2 * t)

"""A seeded field of stars that belongs to no catalog, with about the counts and colors of the Earth's night sky."""

import numpy as np

_COUNT = 120_000
# Rounded counts of the stars that are brighter than each visual magnitude, over the whole sky.
_BRIGHTER = {-1.5: 0.5, 0: 4, 1: 15, 2: 50, 3: 175, 4: 520, 5: 1620, 6: 5000, 7: 15_500, 8: 44_000, 9: _COUNT}
# The share, and the mean and deviation of B-V, of hot stars, Sun-like ones, orange giants and red giants.
_KINDS = np.array([(0.34, 0.03, 0.14), (0.28, 0.50, 0.13), (0.28, 1.08, 0.15), (0.10, 1.55, 0.10)])
_HOT_SHARE_OF_BRIGHTEST = 0.46  # They are luminous, so they make up more of the bright stars.
_IN_BAND = 0.2, 0.42  # the share of the brightest stars, and of the faintest, that crowd toward the galaxy's plane
_BAND_WIDTH = 0.22  # the deviation of the sine of their latitude
_POLE = np.radians([192.86, 27.13])  # the Milky Way's, so that the band lies on that of `starmap`


def star_field(seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each star's right ascension and declination in degrees, its magnitude and its B-V."""
    # NumPy promises that this generator's numbers never change, so a stored scene keeps its stars.
    rng = np.random.RandomState(seed)
    ranks = np.arange(_COUNT) + rng.random_sample(_COUNT)
    magnitude = np.interp(np.log(ranks + 0.5), np.log(list(_BRIGHTER.values())), list(_BRIGHTER))
    faintness = np.clip(magnitude / 9, 0, 1)

    extra_hot = rng.random_sample(_COUNT) < (_HOT_SHARE_OF_BRIGHTEST - _KINDS[0, 0]) * (1 - faintness)
    kinds = _KINDS[np.where(extra_hot, 0, rng.choice(len(_KINDS), _COUNT, p=_KINDS[:, 0]))]
    bv = np.maximum(rng.normal(kinds[:, 1], kinds[:, 2]), -0.3)

    in_band = rng.random_sample(_COUNT) < np.interp(faintness, (0, 1), _IN_BAND)
    height = np.where(in_band, np.tanh(rng.normal(0, _BAND_WIDTH, _COUNT)), rng.uniform(-1, 1, _COUNT))
    around, across = rng.uniform(0, 2 * np.pi, _COUNT), np.sqrt(1 - height**2)
    x, y = across * np.cos(around), across * np.sin(around)
    sin, cos = np.sin(_POLE[1]), np.cos(_POLE[1])
    ra, dec = _POLE[0] + np.arctan2(y, x * sin + height * cos), np.arcsin(np.clip(height * sin - x * cos, -1, 1))
    return np.degrees(ra) % 360, np.degrees(dec), magnitude, bv

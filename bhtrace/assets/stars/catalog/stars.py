"""Stars as the renderer takes them, made from what astronomers tabulate."""

from dataclasses import dataclass

import numpy as np

DEFAULT_BV = 0.65  # the Sun's
_BV_RANGE = (-0.4, 3.0)  # Nothing is bluer. Redder stars owe their color to dust and soot, not to their temperature.
# B-V against Gaia's BP-RP along the main sequence, rounded: after Pecaut and Mamajek 2013, ApJS 208, 9, as updated.
_BV_OF_BP_RP = {
    -0.5: -0.33,
    -0.04: 0.0,
    0.38: 0.3,
    0.82: 0.65,
    0.98: 0.82,
    1.43: 1.15,
    1.84: 1.42,
    2.23: 1.5,
    4.65: 2.1,
}


@dataclass(frozen=True, eq=False)
class Catalog:
    """Stars, brightest first."""

    directions: np.ndarray  # (N, 3) float32 unit vectors: right ascension 0 is +x, 6 h is +y, the north pole is +z
    magnitude: np.ndarray  # (N,) float32
    kelvin: np.ndarray  # (N,) float32 color temperatures
    names: dict[int, str]  # by row, for the stars that have one


def make_catalog(
    ra: np.ndarray, dec: np.ndarray, magnitude: np.ndarray, bv: np.ndarray, names: dict[int, str]
) -> Catalog:
    """Sort stars by brightness. Angles are in degrees, a missing B-V is NaN, and `names` go by the given rows."""
    order = np.argsort(magnitude, kind="stable")
    directions = np.empty((len(order), 3), np.float32)
    longitude, latitude = np.radians(ra[order], dtype=float), np.radians(dec[order], dtype=float)
    directions[:, 0] = np.cos(longitude) * np.cos(latitude)
    directions[:, 1] = np.sin(longitude) * np.cos(latitude)
    directions[:, 2] = np.sin(latitude)
    named = np.flatnonzero(np.isin(order, list(names)))
    return Catalog(
        directions,
        magnitude[order].astype(np.float32),
        color_temperature(bv[order]).astype(np.float32),
        {int(row): names[order[row]] for row in named},
    )


def color_temperature(bv: np.ndarray) -> np.ndarray:
    """The temperature in kelvin of a blackbody with this B-V: Ballesteros 2012, EPL 97, 34008."""
    scaled = 0.92 * np.clip(np.where(np.isnan(bv), DEFAULT_BV, bv), *_BV_RANGE)
    return 4600 * (1 / (scaled + 1.7) + 1 / (scaled + 0.62))


def bv_from_gaia(bp_rp: np.ndarray) -> np.ndarray:
    """The B-V of a dwarf star with this BP-RP. NaN stays NaN."""
    return np.interp(bp_rp, list(_BV_OF_BP_RP), list(_BV_OF_BP_RP.values()))

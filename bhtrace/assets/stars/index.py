"""An index in which the GPU finds the stars in a box on the sky, among only the brightest so many.

A tier lists the brightest stars up to some rank, and each tier is longer than the last by a fixed ratio. A tier
is cut into bands of z that hold equal numbers of stars, so a catalog of one small cluster is indexed as finely as one
of the whole sky. Each band is sorted by longitude. The stars of a box are then one unbroken run in each band that it
touches. shaders/shade/stars/index.glsl reads the index.
"""

import math
from dataclasses import dataclass

import numpy as np

from bhtrace import glsl

FIRST_TIER, LAST_TIER = (int(glsl.constant("shade/stars/crowding.glsl", f"{end}_TIER")) for end in ("FIRST", "LAST"))
_IN_AN_OCTAVE = int(glsl.constant("shade/stars/index.glsl", "TIERS_IN_AN_OCTAVE"))
_TIERS = math.ceil(_IN_AN_OCTAVE * math.log2(LAST_TIER / FIRST_TIER)) + 2
_MAX_FINE_TIER = 1 << 17  # Longer tiers double instead, to save memory.
_BAND_ASPECT = 6  # A tier of N stars has sqrt(6 N) in a band, which is then a little taller than their spacing.


@dataclass(frozen=True)
class StarIndex:
    ranks: np.ndarray  # (M,) the star in each entry, band after band
    bands: (
        np.ndarray
    )  # (B, 4) first each tier's first band and its bands; then each band's least z, first entry and end


def index_stars(directions: np.ndarray) -> StarIndex:
    """`directions` is (N, 3), brightest first."""
    directions = directions[:LAST_TIER].astype("f4", copy=False)
    by_longitude = np.argsort(longitudes(directions)).astype("i4")
    lengths = [min(_tier_length(tier), len(directions)) for tier in range(_TIERS)]
    entries = np.empty(sum(set(lengths)), "i4")
    bands: list[np.ndarray] = []
    places: dict[int, tuple[int, int]] = {}  # the first band and the bands of the tier with each length
    first_entry, first_band = 0, _TIERS
    for length in sorted(set(lengths)):
        ranks = by_longitude[by_longitude < length]
        heights = directions[ranks, 2]
        floors = np.sort(heights)[:: max(round(math.sqrt(_BAND_ASPECT * length)), 1)]
        floors = np.concatenate([[-2], floors[1:]], dtype="f4")
        band = (np.searchsorted(floors, heights, "right") - 1).astype("u2")
        entries[first_entry : first_entry + length] = ranks[np.argsort(band, kind="stable")]
        edges = first_entry + np.cumsum([0, *np.bincount(band, minlength=len(floors))])
        bands.append(np.stack([floors, edges[:-1], edges[1:], 0 * floors], axis=1))
        places[length] = first_band, len(floors)
        first_entry, first_band = first_entry + length, first_band + len(floors)
    tiers = np.array([(*places[length], 0, 0) for length in lengths])
    return StarIndex(entries, np.concatenate([tiers, *bands], dtype="f4"))


def concentration(directions: np.ndarray) -> float:
    """How many times denser than their mean the stars are, in the most crowded of 128 equal parts of the sky."""
    sample = directions[:: max(len(directions) // 100_000, 1)]
    parts = np.minimum(4 * (sample[:, 2] + 1), 7).astype(int) * 16 + (16 * longitudes(sample)).astype(int)
    return float(np.bincount(parts, minlength=1).max() * 128 / max(len(sample), 1))


def longitudes(directions: np.ndarray) -> np.ndarray:
    """In turns, from 0 to just under 1."""
    return np.minimum(np.arctan2(directions[:, 1], directions[:, 0], dtype=float) / math.tau % 1, 1 - 1e-10)


def _tier_length(tier: int) -> int:
    length = math.ceil(FIRST_TIER * 2 ** (tier / _IN_AN_OCTAVE))
    return length if length <= _MAX_FINE_TIER else FIRST_TIER << -(-tier // _IN_AN_OCTAVE)

"""Finds the stars in many small boxes on the sky at once, among only the brightest so many.

Tier t lists the brightest 16 * 2^t stars. A tier is cut into bands of z that hold equal numbers of them, so a catalog
of one small cluster is indexed as finely as one of the whole sky, and each band is sorted by longitude. The stars of
a box are then one unbroken run in each band that it touches.
"""

import math

import numpy as np

from bhtrace import glsl

FIRST_TIER = int(glsl.constant("shade/stars/crowding.glsl", "FIRST_TIER"))
_TIER_GAP = 4  # tiers share one sorted list of band edges, each moved this far along in z


class StarIndex:
    def __init__(self, directions: np.ndarray) -> None:
        """`directions` is (N, 3), brightest first."""
        count = len(directions)
        z, turns = directions[:, 2], longitudes(directions)
        self._tiers = max(math.ceil(math.log2(max(count, 1) / FIRST_TIER)), 0) + 1
        by_longitude = np.argsort(turns).astype("i4")
        ranks, keys, edges, first_band = [], [], [], 0
        for tier in range(self._tiers):
            members = by_longitude[by_longitude < FIRST_TIER << tier]
            heights = z[members]
            floors = np.concatenate([[-1.5], np.sort(heights)[:: max(round(math.sqrt(len(members) * 6)), 1)][1:]])
            bands = (np.searchsorted(floors.astype("f4"), heights, "right") - 1).astype("u2")
            order = np.argsort(bands, kind="stable")
            ranks.append(members[order])
            keys.append(first_band + bands[order].astype(float) + turns[ranks[-1]])
            edges.append(floors + _TIER_GAP * tier)
            first_band += len(floors)
        self._ranks, self._keys, self._edges = map(np.concatenate, (ranks, keys, edges))

    def find(self, boxes: np.ndarray, limits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a box's number and the rank of a star that may lie in it and ranks below the box's limit.

        A box is (least z, most z, first longitude, span), in turns.
        """
        tiers = np.clip(np.ceil(np.log2(limits / FIRST_TIER)), 0, self._tiers - 1).astype(float)
        low, high = np.searchsorted(self._edges, np.clip(boxes[:, :2].T, -1.1, 1.1) + _TIER_GAP * tiers, "right") - 1
        west = boxes[:, 2].astype(float)
        east = west + boxes[:, 3]
        wrapped = np.flatnonzero(east > 1)
        parts = np.concatenate([np.arange(len(boxes)), wrapped])
        west, east = np.concatenate([west, 0 * wrapped]), np.concatenate([np.minimum(east, 1), east[wrapped] - 1])
        part, band = _runs(low[parts], high[parts] + 1)
        run, entry = _runs(*np.searchsorted(self._keys, [band + west[part], band + east[part]]))
        box, rank = parts[part][run], self._ranks[entry]
        kept = rank < limits[box]
        return box[kept], rank[kept]


def longitudes(directions: np.ndarray) -> np.ndarray:
    """In turns, from 0 to just under 1."""
    return np.minimum(np.arctan2(directions[:, 1], directions[:, 0], dtype=float) / math.tau % 1, 1 - 1e-10)


def _runs(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every whole number from each start up to its end, with the number of the run that it is in."""
    lengths = ends - starts
    run = np.repeat(np.arange(len(starts)), lengths)
    return run, np.arange(len(run)) + (ends - np.cumsum(lengths))[run]

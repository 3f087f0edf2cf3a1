"""Builds a sky from six cube faces. Skybox packs orient them differently, so they are placed to match at the seams."""

import logging
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np

from bhtrace.assets.images.pictures import Picture
from bhtrace.assets.skies.patches import SkyPatch, SkySource, power_of_two

FACES = "right", "left", "top", "bottom", "front", "back"  # OpenGL's order
# Each face's right, down and forward, seen from inside. The front is a panorama's center, +x, and the top is +z.
AXES = np.array(
    [
        [[-1, 0, 0], [0, 0, -1], [0, -1, 0]],
        [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
        [[0, -1, 0], [1, 0, 0], [0, 0, 1]],
        [[0, -1, 0], [-1, 0, 0], [0, 0, -1]],
        [[0, -1, 0], [0, 0, -1], [1, 0, 0]],
        [[0, 1, 0], [0, 0, -1], [-1, 0, 0]],
    ]
)
_CLOCKWISE = 1, 6, 3, 8  # the EXIF orientations that make 0 to 3 quarter turns
_POINTS = 32  # compared along a seam

Placing = tuple[tuple[int, int], ...]  # for each side of the cube: which face goes there, and its quarter turns


def cube_sky(faces: Sequence[Picture], path: Path) -> SkySource:
    """`faces` are square, and in the order of FACES."""
    placing = _best_placing(faces)
    changes = [f"{FACES[side]} and {FACES[face]} swapped" for side, (face, _) in enumerate(placing) if side < face]
    changes += [f"the {FACES[face]} turned by {90 * turns} degrees" for face, turns in placing if turns]
    if changes:
        logging.getLogger("bhtrace").warning("%s: to make the faces meet, it has %s", path.name, ", ".join(changes))
    patches = (
        SkyPatch(faces[face].oriented(_CLOCKWISE[turns]), AXES[side]) for side, (face, turns) in enumerate(placing)
    )
    return SkySource("cube", tuple(patches), power_of_two(max(16, *(face.size[0] for face in faces))))


def _best_placing(faces: Sequence[Picture]) -> Placing:
    """The usual one, unless another halves the mismatch along the seams."""
    edges, seams = [_edges(face) for face in faces], list(_seams())

    def mismatch(placing: Placing) -> float:
        placed = [np.roll(edges[face], turns, axis=0) for face, turns in placing]
        gap = np.mean([np.abs(placed[a][i] - placed[b][j][::-1]).mean() for a, i, b, j in seams])
        return float(gap) + 2e-4 * sum(each != (side, 0) for side, each in enumerate(placing))  # no needless change

    placings = [
        ((right, 0), (left, 0), (top, top_turns), (bottom, bottom_turns), (4, 0), (5, back_turns))
        for (right, left), (top, bottom), top_turns, bottom_turns, back_turns in product(
            [(0, 1), (1, 0)], [(2, 3), (3, 2)], range(4), range(4), (0, 2)
        )
    ]
    best = min(placings, key=mismatch)
    return best if mismatch(best) < 0.5 * mismatch(placings[0]) else placings[0]


def _edges(face: Picture) -> np.ndarray:
    """The top, right, bottom and left edges, each running clockwise: (4, points, 3), even to the eye."""
    side = face.size[0]
    lines = (face.oriented(_CLOCKWISE[-edge]).light((0, 0, side, 1))[0, :, :3] for edge in range(4))
    return np.array(
        [np.repeat(np.sqrt(np.minimum(line, 1)), _POINTS, 0).reshape(_POINTS, side, 3).mean(1) for line in lines]
    )


def _seams() -> Iterator[tuple[int, int, int, int]]:
    """For each of the twelve: a face and its edge, and the other face and its edge."""
    outward = np.stack([-AXES[:, 1], AXES[:, 0], AXES[:, 1], -AXES[:, 0]], axis=1)
    for a, i, b, j in product(range(6), range(4), repeat=2):
        if a < b and outward[a, i] @ AXES[b, 2] == outward[b, j] @ AXES[a, 2] == 1:
            yield a, i, b, j

"""Builds a sky from six cube faces. Skybox packs orient them differently, so they are placed to match at the seams."""

import logging
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np

from bhtrace.assets.images.pictures import Picture
from bhtrace.assets.skies.patches import SkyPatch, SkySource, power_of_two
from bhtrace.languages import Message, listed, message, message_in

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
_FACE_NAMES = {
    "right": message_in("face of a cube", "right"),
    "left": message_in("face of a cube", "left"),
    "top": message_in("face of a cube", "top"),
    "bottom": message_in("face of a cube", "bottom"),
    "front": message_in("face of a cube", "front"),
    "back": message_in("face of a cube", "back"),
}
_CLOCKWISE = 1, 6, 3, 8  # the EXIF orientations that make 0 to 3 quarter turns
_POINTS = 32  # compared along a seam

# The orders in which tools store faces that have no names. The first is assumed unless the seams tell otherwise.
_ORDERS = (
    FACES,
    ("front", "right", "back", "left", "top", "bottom"),
    ("left", "front", "right", "back", "top", "bottom"),
    ("front", "back", "left", "right", "top", "bottom"),
    ("front", "back", "top", "bottom", "right", "left"),
    ("back", "bottom", "front", "left", "right", "top"),
    ("top", "bottom", "left", "right", "front", "back"),
    ("left", "right", "front", "back", "top", "bottom"),
)
_STEP = 0.04  # in the square root of light: the smallest difference across a seam that is reported

Placing = tuple[tuple[int, int], ...]  # for each side of the cube: which face goes there, and its quarter turns


def cube_sky(faces: Sequence[Picture], path: Path, named: bool = True) -> SkySource:
    """`faces` are square. If they are `named` they are in the order of FACES, and otherwise in any usual one."""
    lines = [edge_lines(face) for face in faces]
    order, placing = _best_placing(lines, _ORDERS[:1] if named else _ORDERS)
    log = logging.getLogger("bhtrace")
    if changes := _changes(order, placing):
        # Translators: The changes are a list, such as "right and left swapped, the top turned by 90 degrees".
        log.warning(
            message("{name}: to make the faces meet, it has {changes}", name=path.name, changes=listed(changes))
        )
    if steps := _open_seams(lines, placing):
        log.warning(
            message(
                "{name}: the faces do not meet at {number} of the cube's 12 seams, and no usual order mends that. "
                "Check which face is which, and that each is upright.",
                name=path.name,
                number=steps,
            ),
        )
    patches = (
        SkyPatch(faces[face].oriented(_CLOCKWISE[turns]), AXES[side]) for side, (face, turns) in enumerate(placing)
    )
    return SkySource("cube", tuple(patches), power_of_two(max(16, *(face.size[0] for face in faces))))


def seams_meet(faces: Sequence[Picture]) -> bool:
    """Whether some usual order makes a cube of them with no visible seam."""
    lines = [edge_lines(face) for face in faces]
    return not _open_seams(lines, _best_placing(lines, _ORDERS)[1])


def edge_lines(face: Picture) -> np.ndarray:
    """The top, right, bottom and left edges, running clockwise, each with the line inside it: (4, 2, points, 3)."""
    side = face.size[0]
    edges = [face.oriented(_CLOCKWISE[-edge]).light((0, 0, side, min(side, 2)))[[0, -1], :, :3] for edge in range(4)]
    even = np.sqrt(np.minimum(edges, 1))  # to the eye
    return np.repeat(even, _POINTS, 2).reshape(4, 2, _POINTS, side, 3).mean(3)


def is_step(edge: np.ndarray, other: np.ndarray) -> bool:
    """Whether two of `edge_lines` differ much more from each other than each does from the line inside it."""
    inside = np.abs(edge[0] - edge[1]).mean() + np.abs(other[0] - other[1]).mean()
    return bool(np.abs(edge[0] - other[0, ::-1]).mean() > 1.5 * inside + _STEP)


def _changes(order: tuple[str, ...], placing: Placing) -> list[Message]:
    """How the faces were rearranged, in words."""
    names = [_FACE_NAMES[face] for face in order]
    changes = [message_in("change to a cube", "its faces in the order {faces}", faces=listed(names))] * (order != FACES)
    changes += [
        message_in(
            "change to a cube", "{first} and {second} swapped", first=_FACE_NAMES[FACES[side]], second=names[face]
        )
        for side, (face, _) in enumerate(placing)
        if side < FACES.index(order[face])
    ]
    return changes + [
        message_in("change to a cube", "the {face} turned by {angle} degrees", face=names[face], angle=90 * turns)
        for face, turns in placing
        if turns
    ]


def _open_seams(lines: Sequence[np.ndarray], placing: Placing) -> int:
    placed = [np.roll(lines[face], turns, axis=0) for face, turns in placing]
    return sum(is_step(placed[a][i], placed[b][j]) for a, i, b, j in _seams())


def _best_placing(lines: Sequence[np.ndarray], orders: Sequence[tuple[str, ...]]) -> tuple[tuple[str, ...], Placing]:
    """The usual order and placing, unless others halve the mismatch along the seams."""
    edges, seams = np.array(lines)[:, :, 0], list(_seams())
    gaps = np.abs(edges[:, :, None, None] - edges[:, :, ::-1]).mean(axis=(-2, -1))  # from each edge to each other

    def mismatch(choice: tuple[tuple[str, ...], Placing]) -> float:
        order, placing = choice
        gap = sum(gaps[placing[a][0], i - placing[a][1], placing[b][0], j - placing[b][1]] for a, i, b, j in seams)
        changes = sum((order[face], turns) != (FACES[side], 0) for side, (face, turns) in enumerate(placing))
        return float(gap) / len(seams) + 2e-4 * (changes + (order != FACES) / 2)  # no needless change

    choices = [
        (
            order,
            tuple(
                zip(
                    [order.index(FACES[side]) for side in (*sides, *poles, 4, 5)],
                    (0, 0, top, bottom, 0, back),
                    strict=True,
                )
            ),
        )
        for order, sides, poles, top, bottom, back in product(
            orders, [(0, 1), (1, 0)], [(2, 3), (3, 2)], range(4), range(4), (0, 2)
        )
    ]
    best = min(choices, key=mismatch)
    return best if mismatch(best) < 0.5 * mismatch(choices[0]) else choices[0]


def _seams() -> Iterator[tuple[int, int, int, int]]:
    """For each of the twelve: a face and its edge, and the other face and its edge."""
    outward = np.stack([-AXES[:, 1], AXES[:, 0], AXES[:, 1], -AXES[:, 0]], axis=1)
    for a, i, b, j in product(range(6), range(4), repeat=2):
        if a < b and outward[a, i] @ AXES[b, 2] == outward[b, j] @ AXES[a, 2] == 1:
            yield a, i, b, j

"""A cube's six faces in one row or one column."""

from itertools import pairwise

import numpy as np

from bhtrace.assets.images.pictures import Picture
from bhtrace.assets.skies.cube import edge_lines, is_step, seams_meet


def has_strip_shape(picture: Picture) -> bool:
    shorter, longer = sorted(picture.size)
    return abs(6 * shorter - longer) <= min(6, shorter // 32)  # allows for rounded sides


def strip_faces(picture: Picture) -> list[Picture]:
    """In the order in which they are stored."""
    width, height = picture.size
    longer = max(width, height)
    side = min(width, height, longer // 6)
    starts = [index * longer // 6 for index in range(6)]
    corners = [(start, 0) if width > height else (0, start) for start in starts]
    return [picture.cropped((x, y, x + side, y + side)) for x, y in corners]


def is_strip(picture: Picture) -> bool:
    """Whether its squares make a cube, or at least are separate pictures rather than one long photograph."""
    if not has_strip_shape(picture):
        return False
    faces = strip_faces(picture)
    end, start = (1, 3) if picture.size[0] > picture.size[1] else (2, 0)
    lines = [edge_lines(face) for face in faces]
    return int(np.sum([is_step(a[end], b[start]) for a, b in pairwise(lines)])) >= 2 or seams_meet(faces)


def openexr_faces(picture: Picture) -> list[Picture]:
    """In the order of cube.FACES. OpenEXR's axes are right-handed, so with +z in front its +x is on the left."""
    left, right, top, bottom, front, back = strip_faces(picture)
    return [right, left, top.oriented(3), bottom.oriented(3), front, back]

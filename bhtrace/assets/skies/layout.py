"""Deciding what kind of sky a file or folder holds."""

import logging
import os
from pathlib import Path

import numpy as np

from bhtrace.assets.images.pictures import Picture, read_picture
from bhtrace.assets.skies.cross import cross_faces, has_cross_shape
from bhtrace.assets.skies.cube import cube_sky
from bhtrace.assets.skies.folder import read_faces
from bhtrace.assets.skies.patches import SkyPatch, SkySource, power_of_two
from bhtrace.assets.skies.photo import photo_sky
from bhtrace.errors import InputError


def read_sky(path: Path, layout: str) -> SkySource:
    """`layout` is the setting sky.layout. A folder is always six faces."""
    if os.path.isdir(path):
        return cube_sky(read_faces(path), path)
    picture = read_picture(path)
    match _guess(picture, path) if layout == "auto" else layout:
        case "panorama":
            return _panorama_sky(picture)
        case "photo":
            return photo_sky(picture)
    if not has_cross_shape(picture):
        size = "{}x{}".format(*picture.size)
        raise InputError(f'sky.layout is "cross", but {path} is {size}, which is not 4 by 3 squares, nor 3 by 4')
    return cube_sky(cross_faces(picture)[0], path)


def _guess(picture: Picture, path: Path) -> str:
    def doubtful(layout: str, doubt: str, other: str) -> str:
        logging.getLogger("bhtrace").warning(
            '%s is shown as a %s, %s. If it is a %s, set sky.layout to "%s".', path.name, layout, doubt, other, other
        )
        return layout

    if picture.origin == "sphere":
        return "panorama"
    if abs(picture.size[0] / picture.size[1] - 2) < 0.05:
        if _wraps(picture):
            return "panorama"
        if picture.origin == "camera":
            return doubtful("photo", "since a camera took it and its sides do not meet", "panorama")
        return doubtful("panorama", "though its left and right sides do not meet", "photo")
    filled = cross_faces(picture)[1] if has_cross_shape(picture) else 0
    if filled >= 5:  # the ground may be left blank
        return "cross"
    return doubtful("photo", "though its corners are blank", "cross") if filled >= 3 else "photo"


def _wraps(picture: Picture) -> bool:
    """Whether the first column differs from the last about as little as each does from its other neighbor."""
    width, height = picture.size
    columns = [np.sqrt(np.minimum(picture.light((x % width, 0, x % width + 1, height)), 1)) for x in range(-2, 2)]
    before, seam, after = np.abs(np.diff(columns, axis=0))[..., :3].mean(axis=(1, 2, 3))
    return bool(seam <= 1.5 * (before + after) + 0.02)


def _panorama_sky(picture: Picture) -> SkySource:
    face = power_of_two(max(0.9 * picture.size[0] / 4, 0.9 * picture.size[1] / 2, 32))
    # Resampling softens a little, so where it is cheap the cube is made twice as fine as the picture.
    return SkySource("panorama", (SkyPatch(picture),), 2 * face if face < 2048 else face)

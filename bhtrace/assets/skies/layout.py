"""Deciding what kind of sky a file or folder holds."""

import logging
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from bhtrace.assets.images.formats.photo_sphere import PhotoSphere
from bhtrace.assets.images.pictures import Picture, read_picture
from bhtrace.assets.skies.appearance import like_halves, outline, sampled
from bhtrace.assets.skies.cross import cross_faces, has_cross_shape
from bhtrace.assets.skies.cube import cube_sky
from bhtrace.assets.skies.folder import read_faces
from bhtrace.assets.skies.panorama import panorama_sky, tagged_area
from bhtrace.assets.skies.patches import SkySource
from bhtrace.assets.skies.photo import photo_sky
from bhtrace.assets.skies.strip import has_strip_shape, is_strip, openexr_faces, strip_faces
from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import Message, message, sentences

_log = logging.getLogger("bhtrace")
_PAIRS = "top-bottom", "side-by-side"


def read_sky(path: Path, layout: str, setting: str = "sky.layout") -> SkySource:
    """`layout` is the value of `setting`, which messages name. A folder is always six faces."""
    if os.path.isdir(path):
        faces, named = read_faces(path)
        return cube_sky(faces, path, named)
    picture = read_picture(path)
    if layout in _PAIRS:
        picture, layout = _one_eye(replace(picture, eyes=layout)), "panorama"
    elif picture.eyes:
        if picture.eyes == "top-bottom":
            _log.warning(message("{name} is a stereo pair, and its top half is shown.", name=path.name))
        else:
            _log.warning(message("{name} is a stereo pair, and its left half is shown.", name=path.name))
        picture = _one_eye(picture)
    match _guess(picture, path, setting) if layout == "auto" else layout:
        case "panorama":
            return panorama_sky(picture, path)
        case "photo":
            return photo_sky(picture)
    if has_strip_shape(picture):
        if picture.origin == "cube" and picture.size[0] < picture.size[1]:
            return cube_sky(openexr_faces(picture), path)
        return cube_sky(strip_faces(picture), path, named=False)
    if not has_cross_shape(picture):
        size = "{}x{}".format(*picture.size)
        raise InputError(
            message(
                '{key} is "cross", but {path} is {size}, which is not 4 by 3 squares, 3 by 4, 6 by 1 or 1 by 6',
                key=setting,
                path=path,
                size=size,
            )
        )
    return cube_sky(cross_faces(picture)[0], path)


def _one_eye(picture: Picture) -> Picture:
    (width, height), stacked = picture.size, picture.eyes == "top-bottom"
    eye = picture.cropped((0, 0, width, max(height // 2, 1)) if stacked else (0, 0, max(width // 2, 1), height))
    # Tags may give the size of one eye, as ours do, or of both.
    return replace(eye, sphere=PhotoSphere()) if picture.sphere and not tagged_area(eye) else eye


def _guess(picture: Picture, path: Path, setting: str) -> str:
    def doubtful(layout: str, doubt: str, other: str) -> str:
        _log.warning(sentences(doubt, _how_to_choose(other, setting)))
        return layout

    name = path.name
    ratio, tagged = picture.size[0] / picture.size[1], picture.origin == "sphere" or bool(tagged_area(picture))
    wide = abs(ratio - 2) < 0.05
    if not picture.eyes and (wide or tagged or min(abs(ratio - 1), abs(ratio / 4 - 1)) < 0.02):
        levels = sampled(picture)
        if wide and picture.origin != "sphere" and (shape := outline(levels)):
            _log.warning(_outline_warning(name, shape))
            return "panorama"
        if pair := like_halves(levels):
            if wide or tagged:
                doubt = message("{name} is shown as a panorama, though its two halves look alike", name=name)
                return doubtful("panorama", doubt, pair)
            doubt = message("{name} is shown as a photograph, though its two halves look alike", name=name)
            return doubtful("photo", doubt, pair)
    if tagged:
        return "panorama"
    if picture.sphere:
        _log.warning(message("{name}: its Photo Sphere tags do not fit its shape, and are ignored", name=name))
    if has_strip_shape(picture):
        if picture.origin == "cube" or is_strip(picture):
            return "cross"
        doubt = message("{name} is shown as a photograph, since its six squares do not make a cube", name=name)
        return doubtful("photo", doubt, "cross")
    if wide:
        if _wraps(picture):
            return "panorama"
        if picture.origin == "camera":
            doubt = message(
                "{name} is shown as a photograph, since a camera took it and its sides do not meet", name=name
            )
            return doubtful("photo", doubt, "panorama")
        doubt = message("{name} is shown as a panorama, though its left and right sides do not meet", name=name)
        return doubtful("panorama", doubt, "photo")
    filled = cross_faces(picture)[1] if has_cross_shape(picture) else 0
    if filled >= 5:  # the ground may be left blank
        return "cross"
    if filled >= 3:
        doubt = message("{name} is shown as a photograph, though its corners are blank", name=name)
        return doubtful("photo", doubt, "cross")
    if picture.origin == "camera" and picture.size[0] < 2 * picture.size[1]:
        return "photo"
    doubt = message("{name} is shown as a photograph, since nothing marks it as a whole sky", name=name)
    return doubtful("photo", doubt, "panorama")


def _how_to_choose(layout: str, setting: str) -> Message:
    # Translators: Each of these ends a sentence such as "If it is a cube, ...". Explore is a button on the page.
    advice = (
        message("say so under Explore") if IN_BROWSER else message('set {key} to "{value}"', key=setting, value=layout)
    )
    match layout:
        case "photo":
            return message("If it is a photograph, {advice}.", advice=advice)
        case "panorama":
            return message("If it is a panorama, {advice}.", advice=advice)
        case "cross":
            return message("If it is a cube, {advice}.", advice=advice)
    return message("If it is a stereo panorama, {advice}.", advice=advice)


def _outline_warning(name: str, shape: str) -> Message:
    return {
        "oval": message(
            "{name} is shown as a panorama, but it looks like an oval all-sky map, such as Mollweide's or Hammer's. "
            "Reproject it as an equirectangular panorama.",
            name=name,
        ),
        "two fisheyes": message(
            "{name} is shown as a panorama, but it looks like a 360-degree camera's two fisheye views. "
            "Stitch it into a panorama first, with the camera's app.",
            name=name,
        ),
        "fisheye": message(
            "{name} is shown as a panorama, but it looks like a fisheye view. "
            "Reproject it as an equirectangular panorama.",
            name=name,
        ),
        "border": message(
            "{name} is shown as a panorama, but it looks like a picture with a blank border. Crop that off.", name=name
        ),
    }[shape]


def _wraps(picture: Picture) -> bool:
    """Whether the first column differs from the last about as little as each does from its other neighbor."""
    width, height = picture.size
    columns = [np.sqrt(np.minimum(picture.light((x % width, 0, x % width + 1, height)), 1)) for x in range(-2, 2)]
    before, seam, after = np.abs(np.diff(columns, axis=0))[..., :3].mean(axis=(1, 2, 3))
    return bool(seam <= 1.5 * (before + after) + 0.02)

"""An equirectangular picture as a sky, placed and leveled by its Photo Sphere tags if it has them."""

import logging
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from bhtrace.assets.images.colors import light_of
from bhtrace.assets.images.formats.photo_sphere import PhotoSphere
from bhtrace.assets.images.formats.samples import Box
from bhtrace.assets.images.pictures import Picture
from bhtrace.assets.skies.patches import SkyPatch, SkySource, power_of_two
from bhtrace.languages import message, sentences

Area = tuple[float, float, float, float]  # left, top, width and height, as shares of the whole panorama

_MAX_WIDTH = 16384  # of the whole panorama around a cropped one: what the largest cube map keeps
_STRETCH = 0.03  # how far the picture's shape may be from that in its tags


def panorama_sky(picture: Picture, path: Path) -> SkySource:
    pose = None
    if picture.sphere and (area := tagged_area(picture)):
        pose = _pose(picture.sphere)
        if min(area[2:]) < 0.998:
            logging.getLogger("bhtrace").warning(_coverage(path.name, area, any(picture.sphere.full_size)))
            picture = _padded(picture, area)
    face = power_of_two(max(0.9 * picture.size[0] / 4, 0.9 * picture.size[1] / 2, 32))
    # Resampling softens a little, so where it is cheap the cube is made twice as fine as the picture.
    return SkySource("panorama", (SkyPatch(picture),), 2 * face if face < 2048 else face, pose=pose)


def tagged_area(picture: Picture) -> Area | None:
    """What its tags say that it covers, or None if they do not fit it. It may have been resized since."""
    if not (tags := picture.sphere):
        return None
    if not any(tags.full_size):  # A band goes all the way round, with square pixels. One eye's may be squeezed.
        share = 2 * picture.size[1] / picture.size[0]
        return (0, (1 - share) / 2, 1, share) if share < 1 - _STRETCH and not picture.eyes else (0, 0, 1, 1)
    full_width = tags.full_size[0] or 2 * (tags.full_size[1] or 0)
    full_height = tags.full_size[1] or full_width / 2
    width = tags.size[0] or min(picture.size[0], full_width)
    height = width * picture.size[1] / picture.size[0]
    if tags.size[1]:
        if abs(height - tags.size[1]) > _STRETCH * height + 1:
            return None
        height = tags.size[1]
    left = (full_width - width) / 2 if tags.corner[0] is None else tags.corner[0]
    top = (full_height - height) / 2 if tags.corner[1] is None else tags.corner[1]
    if min(width, height, full_width, full_height) < 1:
        return None
    if width > 1.01 * full_width or top < -0.01 * full_height or top + height > 1.01 * full_height + 1:
        return None
    return left / full_width, top / full_height, width / full_width, height / full_height


def _coverage(name: str, area: Area, sized: bool) -> str:
    """The warning for a panorama that leaves out part of the sky. `sized` says whether its tags have sizes."""
    width, height = round(360 * area[2]), round(180 * area[3])
    if sized:
        covered = message(
            "{name} covers {width} by {height} degrees, as its Photo Sphere tags say",
            name=name,
            width=width,
            height=height,
        )
    else:
        covered = message(
            "{name} covers {width} by {height} degrees, going by its shape, as its Photo Sphere tags have no sizes",
            name=name,
            width=width,
            height=height,
        )
    return sentences(covered, message("The rest of the sky is black."))


def _pose(tags: PhotoSphere) -> np.ndarray:
    """Takes a level direction to the picture's. The compass heading is left out, so the center stays toward +x."""
    pitch, roll = math.radians(tags.pitch), math.radians(tags.roll)
    raised = np.array([[math.cos(pitch), 0, -math.sin(pitch)], [0, 1, 0], [math.sin(pitch), 0, math.cos(pitch)]])
    rolled = np.array([[1, 0, 0], [0, math.cos(roll), -math.sin(roll)], [0, math.sin(roll), math.cos(roll)]])
    return (raised @ rolled).T


def _padded(picture: Picture, area: Area) -> Picture:
    """The whole panorama, black outside the picture, which may run over the right side and come back at the left."""
    if (scale := _MAX_WIDTH * min(area[2] / picture.size[0], area[3] / picture.size[1])) < 1:
        picture = picture.fitted(max(round(scale * max(picture.size)), 1))
    width, height = picture.size
    size = max(min(round(width / area[2]), _MAX_WIDTH), width), max(min(round(height / area[3]), _MAX_WIDTH), height)
    left, top = round(area[0] * size[0]) % size[0], round(area[1] * size[1])
    as_bytes = not picture.deep and scale >= 1

    def cut(box: Box) -> np.ndarray:
        pixels = np.zeros((box[3] - box[1], box[2] - box[0], 4), np.uint8 if as_bytes else "f4")
        pixels[..., 3] = 255 if as_bytes else 1
        y0, y1 = max(box[1], top), min(box[3], top + height)
        for start in left, left - size[0]:
            x0, x1 = max(box[0], start), min(box[2], start + width)
            if x0 < x1 and y0 < y1:
                part = picture.cut((x0 - start, y0 - top, x1 - start, y1 - top))
                if part.dtype != pixels.dtype:
                    pixels, part = light_of(pixels), light_of(part)
                pixels[y0 - box[1] : y1 - box[1], x0 - box[0] : x1 - box[0]] = part
        return pixels

    return replace(picture, size=size, cut=cut)

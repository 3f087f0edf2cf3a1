"""Users' pictures, upright and in linear light: the one reader of skies, disks and flares."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bhtrace.assets.images.colors import converted, half_safe, light_of
from bhtrace.assets.images.formats import decode
from bhtrace.assets.images.formats.photo_sphere import PhotoSphere
from bhtrace.assets.images.formats.samples import Box, Samples, cutter
from bhtrace.assets.images.resampling import HAMMING, resized
from bhtrace.languages import message

_AT_ONCE = 2**20  # pixels that are converted to floats together
# For each EXIF orientation: whether to swap the axes, then to mirror left and right, and top and bottom.
_TURNS = {2: (0, 1, 0), 3: (0, 1, 1), 4: (0, 0, 1), 5: (1, 0, 0), 6: (1, 1, 0), 7: (1, 1, 1), 8: (1, 0, 1)}


@dataclass(frozen=True)
class Picture:
    """Its pixels are worked out a box at a time, when they are asked for."""

    size: tuple[int, int]
    cut: Callable[[Box], np.ndarray]  # (rows, columns, 4), in either form that colors.converted gives
    deep: bool  # whether 8 bits are too few for it
    origin: str = ""  # as in Samples
    sphere: PhotoSphere | None = None
    eyes: str = ""

    def light(self, box: Box | None = None) -> np.ndarray:
        """Linear color times alpha, and alpha, as float32."""
        return light_of(self.cut(box or (0, 0, *self.size)))

    def texels(self, box: Box) -> np.ndarray:
        """For a texture: uint8 sRGB, or half floats of light. Columns past either side come from the other."""
        left, top, right, bottom = box
        width = self.size[0]
        parts = [
            self.cut((max(left - lap, 0), top, min(right - lap, width), bottom))
            for lap in range(left // width * width, right, width)
        ]
        if all(part.dtype == np.uint8 for part in parts):
            return np.ascontiguousarray(np.hstack(parts))
        return np.ascontiguousarray(np.hstack([half_safe(light_of(part)) for part in parts]))

    def cropped(self, box: Box) -> Picture:
        x, y = box[:2]
        size = box[2] - x, box[3] - y
        return replace(self, size=size, cut=lambda to: self.cut((to[0] + x, to[1] + y, to[2] + x, to[3] + y)))

    def oriented(self, orientation: object) -> Picture:
        """Upright, given its EXIF orientation."""
        if not isinstance(orientation, int) or orientation not in _TURNS:
            return self
        swap, mirror, flip = _TURNS[orientation]
        width, height = self.size[::-1] if swap else self.size

        def cut(box: Box) -> np.ndarray:
            left, right = (width - box[2], width - box[0]) if mirror else box[::2]
            top, bottom = (height - box[3], height - box[1]) if flip else box[1::2]
            part = self.cut((top, left, bottom, right)).swapaxes(0, 1) if swap else self.cut((left, top, right, bottom))
            return part[:: -1 if flip else 1, :: -1 if mirror else 1]

        return replace(self, size=(width, height), cut=cut)

    def fitted(self, longest_side: int) -> Picture:
        """Reduced if it is larger, by averaging light."""
        scale = longest_side / max(self.size)
        if scale >= 1:
            return self
        size = max(round(self.size[0] * scale), 1), max(round(self.size[1] * scale), 1)
        across, down = self.size[0] / size[0], self.size[1] / size[1]

        def cut(box: Box) -> np.ndarray:
            left, top, right, bottom = box
            pixels = np.empty((bottom - top, right - left, 4), "f4")
            rows = max(int(_AT_ONCE / ((right - left) * across * down)), 1)
            for y in range(top, bottom, rows):
                band = pixels[y - top : y - top + rows]
                self._average(band, (left * across, y * down, right * across, (y + len(band)) * down))
            return pixels

        return replace(self, size=size, cut=cut)

    def held(self) -> Picture:
        """With its pixels worked out once, and no hold on the picture that it came from."""
        return replace(self, cut=cutter(self.cut((0, 0, *self.size))))

    def _average(self, pixels: np.ndarray, region: tuple[float, float, float, float]) -> None:
        rows, columns = pixels.shape[:2]
        left, top = region[:2]
        right, bottom = min(region[2], self.size[0]), min(region[3], self.size[1])
        reach = math.ceil(max((right - left) / columns, (bottom - top) / rows))  # of the filter
        x, y = max(int(left) - reach, 0), max(int(top) - reach, 0)
        light = self.light(
            (x, y, min(int(right) + reach + 1, self.size[0]), min(int(bottom) + reach + 1, self.size[1]))
        )
        pixels[:] = resized(light, (columns, rows), HAMMING, (left - x, top - y, right - x, bottom - y))


def read_picture(path: Path, one_of: int = 1) -> Picture:
    """Raises InputError for whatever is wrong with the file; nothing fails later. `one_of` shares out the limits."""
    samples = _with_usable_profile(decode(path, one_of), path)
    deep = samples.cut((0, 0, 1, 1)).dtype != np.uint8 or samples.cicp is not None
    picture = Picture(
        samples.size,
        lambda box: converted(samples.cut(box), samples),
        deep,
        samples.origin,
        samples.sphere,
        samples.eyes,
    )
    return picture.oriented(samples.orientation)


def read_premultiplied(path: Path, longest_side: int) -> np.ndarray:
    """Linear color times alpha, and alpha, as half floats (H, W, 4), reduced to fit `longest_side`."""
    return np.ascontiguousarray(half_safe(read_picture(path).fitted(longest_side).light()))


def _with_usable_profile(samples: Samples, path: Path) -> Samples:
    try:
        converted(samples.cut((0, 0, 1, 1)), samples)
    except (RuntimeError, ValueError):
        logging.getLogger("bhtrace").warning(
            message("{path}: its color profile is damaged or does not fit, and is ignored", path=path)
        )
        return replace(samples, profile=None)
    return samples

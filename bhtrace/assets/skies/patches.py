"""A sky as patches: pictures that each cover the whole sphere or one face of a cube."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from bhtrace.assets.images.formats.samples import Box
from bhtrace.assets.images.pictures import Picture


@dataclass(frozen=True)
class SkyPatch:
    picture: Picture
    axes: np.ndarray | None = None  # rows right, down and forward, as in shade/skies/flat.glsl; None for a panorama

    def box(self, corners: np.ndarray) -> Box:
        """The pixels that a tile reads, from its corners' directions. It must lie in one quarter of a cube's face."""
        x, y, z = corners.T if self.axes is None else self.axes @ corners.T
        width, height = self.picture.size
        if self.axes is None:  # as in shade/skies/panorama.glsl
            across, down = 0.5 - np.arctan2(y, x) / math.tau, np.arctan2(np.hypot(x, y), z) / math.pi
            left, right = math.floor(across.min() * width) - 1, math.ceil(across.max() * width) + 1
        elif z.min() < 0.5:  # on another face
            return 0, 0, 1, 1
        else:
            across, down = 0.5 + 0.5 * x / z, 0.5 + 0.5 * y / z
            left, right = _clamped(across, width)
        top, bottom = _clamped(down, height)
        return left, top, right, bottom


@dataclass(frozen=True)
class SkySource:
    kind: Literal["panorama", "cube", "photo"]
    patches: tuple[SkyPatch, ...]
    face: int  # the size of a cube map's face that keeps its detail: a power of two
    glow: np.ndarray | None = None  # a photograph's colors, blurred: float32 (rows, columns, 4)
    pose: np.ndarray | None = None  # takes a direction in the sky to that in a tilted panorama

    @property
    def deep(self) -> bool:
        return any(patch.picture.deep for patch in self.patches)

    def patch(self, forward: np.ndarray, face: int) -> SkyPatch:
        """The patch that covers the face around `forward`, reduced if it has more detail than `face` texels keep."""
        patch = max(self.patches, key=lambda each: 0 if each.axes is None else float(each.axes[2] @ forward))
        longest = 4 * face if patch.axes is None else face
        return SkyPatch(patch.picture.fitted(longest), patch.axes) if face < self.face else patch


def power_of_two(least: float) -> int:
    return 2 ** math.ceil(math.log2(least))


def _clamped(shares: np.ndarray, length: int) -> tuple[int, int]:
    first = min(max(math.floor(shares.min() * length) - 1, 0), length - 1)
    return first, min(max(math.ceil(shares.max() * length) + 1, first + 1), length)

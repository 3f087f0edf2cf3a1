"""What is asked of a picture, and the averaging of several samples in each of its pixels."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bhtrace.gpu.device import Format, Size, Target
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.passes.contract import Sample
from bhtrace.gpu.passes.shading import Shading
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.targets import TargetCache, copy
from bhtrace.physics.camera.stereo import eye_size, eyes
from bhtrace.scene import Scene

Moment = tuple[Scene, Scene | None]  # the middle of a slice of the shutter's time, and its end, for stars' trails

_FINE_RING_CELL = 4  # pixels
_MAX_HALF_FLOAT_SAMPLES = 32  # The rounding in a longer sum of half floats would show.


@dataclass(frozen=True)
class RenderRequest:
    scene: Scene  # whose film and stereo are used
    size: Size
    quality: Quality
    samples: int  # in each pixel; at least one at each moment
    moments: Sequence[Moment]
    linear: bool = False  # whether to give linear light as 32-bit floats, rather than display values as bytes

    @property
    def light_format(self) -> Format:
        return "rgba32f" if self.linear else "rgba16f"

    @property
    def sum_format(self) -> Format:
        return "rgba32f" if self.samples > _MAX_HALF_FLOAT_SAMPLES else self.light_format

    @property
    def picture_format(self) -> Format:
        return "rgba32f" if self.linear else "rgba8"

    def each_eye(self) -> Iterator["RenderRequest"]:
        """The request itself, or in stereo one for the left eye and one for the right."""
        if self.scene.camera.stereo == "none":
            yield self
            return
        for side in (0, 1):
            moments = [(eyes(middle)[side], end and eyes(end)[side]) for middle, end in self.moments]
            yield replace(self, size=eye_size(self.scene, self.size), moments=moments)


class Accumulator:
    def __init__(self, shading: Shading) -> None:
        self._shading, self._sample_light = shading, TargetCache(shading.device)

    def add(self, total: Target, origin: tuple[int, int], request: RenderRequest, tile: Tile) -> Job[None]:
        """Add the tile's light to `total` at `origin`, one sample a step. Others may draw between the steps."""
        device, count = self._shading.device, request.samples
        quality = request.quality
        if count > 1:  # Samples move by less than a pixel, so they cannot smooth what is traced more sparsely.
            quality = replace(quality, ring_cell=_FINE_RING_CELL, roughness=quality.roughness / 2)
        for index, (x, y) in enumerate(_sample_offsets(count).tolist()):
            scene, later = request.moments[index * len(request.moments) // count]
            light = self._sample_light.get(tile.size, request.light_format)
            self._shading.draw(light, scene, tile, quality, Sample(later, (x, y), count**-0.5))
            copy(device, total, light.texture, origin, (1 / count,) * 4, "add")
            device.flush()
            yield


def _sample_offsets(count: int) -> np.ndarray:
    """Places spread evenly over a pixel, from its center, no two in one row or column: a golden-ratio lattice."""
    index = np.arange(count)
    rows = np.argsort(np.argsort(index * (math.sqrt(5) - 1) / 2 % 1))
    return (np.stack([index, rows], axis=1) + 0.5) / count - 0.5

"""Pictures that take more than one pass: several tiles, samples, moments or eyes. They are put together on the host."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import moderngl
import numpy as np

from bhtrace.gpu.device import Size, Target, light_dtype
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.passes.shading import Shading
from bhtrace.gpu.post import tiles
from bhtrace.gpu.post.bloom import Flare
from bhtrace.gpu.post.postprocess import expose_tile, film_of
from bhtrace.gpu.quality import Quality
from bhtrace.physics.stereo import eye_size, eye_windows, eyes
from bhtrace.scene import Scene

Moment = tuple[Scene, Scene | None]  # the middle of a slice of the shutter's time, and its end, for stars' trails


@dataclass(frozen=True)
class Exposure:
    scene: Scene  # whose film and stereo are used
    size: Size
    quality: Quality
    samples: int  # in each pixel; at least one at each moment
    moments: Sequence[Moment]
    tile: int  # the longest side of a tile

    @property
    def simple(self) -> bool:
        """Whether one pass makes the picture."""
        return self.samples == 1 and self.tile >= max(self.size) and self.scene.camera.stereo == "none"

    @property
    def eye_size(self) -> Size:
        return eye_size(self.scene, self.size)

    @property
    def steps(self) -> int:
        """That `take` yields after."""
        return (
            (1 if self.scene.camera.stereo == "none" else 2) * len(tiles.cut(self.eye_size, self.tile)) * self.samples
        )


def take(shading: Shading, exposure: Exposure, dtype: str) -> Job[np.ndarray]:
    """The picture, (H, W, 3): display values for "f1", and linear light for "f4"."""
    stereo = exposure.scene.camera.stereo
    if stereo == "none":
        return (yield from _one_eye(shading, exposure, exposure.moments, dtype))
    pair = []
    for side in (0, 1):
        moments = [(eyes(middle)[side], end and eyes(end)[side]) for middle, end in exposure.moments]
        pair.append((yield from _one_eye(shading, exposure, moments, dtype)))
    left, right = pair
    if stereo == "anaglyph":
        right[..., 0] = left[..., 0]
        return right
    picture = np.zeros((*exposure.size[::-1], 3), left.dtype)
    for window, eye in zip(eye_windows(exposure.scene, exposure.size), pair, strict=True):
        picture[window] = eye
    return picture


def _one_eye(shading: Shading, exposure: Exposure, moments: Sequence[Moment], dtype: str) -> Job[np.ndarray]:
    device, scene, size = shading.device, exposure.scene, exposure.eye_size
    pieces, held = tiles.cut(size, exposure.tile), light_dtype(dtype)
    lights = []
    for tile in pieces:
        target = yield from _sampled(shading, exposure, moments, tile, held)
        lights.append(target.read(tile.size, 4, held))
    spread = None
    if film_of(scene).bloom:
        flare = Flare(device, scene, size)
        for tile, light in zip(pieces, lights, strict=True):
            flare.gather(_restored(shading, light), tile)
            device.ctx.finish()
        spread = flare.spread()
    picture = np.empty((*size[::-1], 3), np.uint8 if dtype == "f1" else dtype)
    while pieces:
        tile = pieces.pop()
        target = device.target("tile", tile.size, dtype)
        expose_tile(device, target, _restored(shading, lights.pop()), scene, tile, spread)
        picture[tile.window] = target.read(tile.size, 3, dtype)
    return picture


def _restored(shading: Shading, light: np.ndarray) -> moderngl.Texture:
    shading.device.ctx.gc()
    texture = shading.device.target("light", light.shape[1::-1], f"f{light.itemsize}").texture
    texture.write(light)
    return texture


def _sampled(
    shading: Shading, exposure: Exposure, moments: Sequence[Moment], tile: tiles.Tile, dtype: str
) -> Job[Target]:
    device, count = shading.device, exposure.samples
    total = device.target("samples", tile.size, "f4")
    device.clear(total, (0, 0, 0, 0))
    for index, jitter in enumerate(_sample_offsets(count)):
        scene, later = moments[index * len(moments) // count]
        light = device.target("light", tile.size, dtype)
        shading.draw(light, scene, tile, exposure.quality, later, (jitter[0], jitter[1]), count**-0.5)
        with device.blending(moderngl.ONE):
            device.copy(total, light.texture, 1 / count)
        device.ctx.finish()  # or the driver might submit many samples as one
        yield
    return total


def _sample_offsets(count: int) -> np.ndarray:
    """Places spread evenly over a pixel, from its center, no two in one row or column: a golden-ratio lattice."""
    index = np.arange(count)
    rows = np.argsort(np.argsort(index * (math.sqrt(5) - 1) / 2 % 1))
    return (np.stack([index, rows], axis=1) + 0.5) / count - 0.5

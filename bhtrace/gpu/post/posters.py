"""Pictures of any size, which are drawn in tiles and put together on the host."""

from collections.abc import Iterator

import numpy as np

from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.post.accumulation import Accumulator, RenderRequest
from bhtrace.gpu.post.bloom import Bloom
from bhtrace.gpu.post.postprocess import postprocess
from bhtrace.gpu.post.tiles import Tile, cut
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.gpu.targets import TargetCache
from bhtrace.physics.camera.stereo import eye_windows


def count_steps(request: RenderRequest, tile_side: int) -> int:
    """Those that `PosterAssembler.render` takes."""
    return sum(len(cut(eye.size, tile_side)) * eye.samples for eye in request.each_eye())


class PosterAssembler:
    def __init__(self, device: Device, accumulator: Accumulator, bloom: Bloom) -> None:
        self._device, self._accumulator, self._bloom = device, accumulator, bloom
        self._light, self._picture = TargetCache(device), TargetCache(device)

    def render(self, request: RenderRequest, tile_side: int) -> Job[np.ndarray]:
        """The picture, (H, W, 3). It takes a step for each sample of each tile."""
        pictures = []
        for eye in request.each_eye():
            pictures.append((yield from self._render_eye(eye, cut(eye.size, tile_side))))
        if request.scene.camera.stereo == "anaglyph":
            pictures[1][..., 0] = pictures[0][..., 0]
        if request.scene.camera.stereo in ("none", "anaglyph"):
            return pictures[-1]
        both = np.zeros((*request.size[::-1], 3), pictures[0].dtype)
        for window, picture in zip(eye_windows(request.scene, request.size), pictures, strict=True):
            both[window] = picture
        return both

    def _render_eye(self, request: RenderRequest, tiles: list[Tile]) -> Job[np.ndarray]:
        device, scene, lights = self._device, request.scene, []
        for tile in tiles:
            total = self._light.get(tile.size, request.sum_format, smooth=True)
            device.clear(total)
            for _ in self._accumulator.add(total, (0, 0), request, tile):
                device.finish()  # or the samples would all queue up, and the progress would mean nothing
                yield
            lights.append(device.read(total).astype("f4" if request.linear else "f2", copy=False))

        def uploaded() -> Iterator[tuple[Texture, Tile]]:
            for tile, light in zip(tiles, lights, strict=True):
                texture = self._light.get(tile.size, request.light_format, smooth=True).texture
                device.write(texture, light)
                yield texture, tile
                device.flush()

        spread = self._bloom.spread(scene, request.size, request.light_format, uploaded())
        tonemap = None if request.linear else Tonemap.of(scene)
        picture = np.empty((*request.size[::-1], 3), "f4" if request.linear else np.uint8)
        for index, (light, tile) in enumerate(uploaded()):
            target = self._picture.get(tile.size, request.picture_format)
            postprocess(device, target, light, scene, tile, spread, tonemap)
            picture[tile.window] = device.read(target, components=3)
            lights[index] = lights[index][:0].copy()  # The picture grows as the light is let go.
        return picture

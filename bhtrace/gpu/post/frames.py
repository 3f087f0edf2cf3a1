"""Whole pictures that are put together on the GPU and left there. Nothing is read back, and nothing waits."""

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.jobs import Job
from bhtrace.gpu.passes.contract import Sample
from bhtrace.gpu.passes.shading import Shading, has_one_pass
from bhtrace.gpu.post.accumulation import Accumulator, RenderRequest
from bhtrace.gpu.post.bloom import Bloom
from bhtrace.gpu.post.postprocess import postprocess
from bhtrace.gpu.post.tiles import MAX_TILE, Tile, equal_tiles, safe_side
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.gpu.targets import TargetCache, copy

_ANAGLYPH = (1, 0, 0, 0), (0, 1, 1, 0)  # the channels that each eye gives


class FrameTargets:
    """All that a frame keeps between its steps. Jobs that take turns must each have their own."""

    def __init__(self, device: Device) -> None:
        self.picture, self.eye, self.light = TargetCache(device), TargetCache(device), TargetCache(device)


class FrameAssembler:
    def __init__(self, shading: Shading, accumulator: Accumulator, bloom: Bloom) -> None:
        self._device, self._shading, self._accumulator, self._bloom = shading.device, shading, accumulator, bloom

    def render(self, request: RenderRequest, targets: FrameTargets) -> Job[Target]:
        """If there are several samples or tiles, it takes a step for each."""
        picture, stereo = targets.picture.get(request.size, request.picture_format), request.scene.camera.stereo
        if stereo == "none":
            yield from self._render_eye(request, picture, targets)
            return picture
        self._device.clear(picture, (0, 0, 0, 1))
        for side, eye_request in enumerate(request.each_eye()):
            eye = targets.eye.get(eye_request.size, request.picture_format)
            yield from self._render_eye(eye_request, eye, targets)
            if stereo == "anaglyph":
                copy(self._device, picture, eye.texture, share=_ANAGLYPH[side], blend="add")
            else:
                origin = side * (request.size[0] - eye.size[0]), side * (request.size[1] - eye.size[1])
                copy(self._device, picture, eye.texture, origin)
        return picture

    def _render_eye(self, request: RenderRequest, picture: Target, targets: FrameTargets) -> Job[None]:
        scene, size, quality, whole = request.scene, request.size, request.quality, Tile.whole(request.size)
        tonemap = None if request.linear else Tonemap.of(scene)
        # Only exact rays are dear enough to need tiles here. The volume cuts its own draws short.
        one_tile = quality.tolerance and max(size) <= MAX_TILE
        tiles = [whole] if one_tile else equal_tiles(size, safe_side(scene, size, quality))
        one_pass, (moment, later) = len(tiles) == request.samples == 1, request.moments[0]
        if one_pass and has_one_pass(scene, quality):
            self._shading.draw(picture, moment, whole, quality, Sample(later, tonemap=tonemap))
            return
        light = targets.light.get(size, request.sum_format, smooth=True)
        if one_pass:
            self._shading.draw(light, moment, whole, quality, Sample(later))
        else:
            self._device.clear(light)
            for tile in tiles:
                yield from self._accumulator.add(light, tile.origin, request, tile)
        spread = self._bloom.spread(scene, size, request.light_format, [(light.texture, whole)])
        postprocess(self._device, picture, light.texture, scene, whole, spread, tonemap)

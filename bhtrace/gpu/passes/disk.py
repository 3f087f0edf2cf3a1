"""The thin disk's pass: its images, blended from the farthest to the nearest over what is already drawn."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.assets import cache
from bhtrace.assets.images.pictures import read_premultiplied
from bhtrace.gpu.device import Device, Target, Texture
from bhtrace.gpu.jobs import Job, LruCache, finish, in_background
from bhtrace.gpu.passes.cells import NO_TURN, draw_layer, draw_squares
from bhtrace.gpu.passes.gas import rigid_azimuth
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import Grid, Squares
from bhtrace.scene import Scene
from bhtrace.scene.paths import disk_picture
from bhtrace.scene.schema import PAINTED_DISKS

_MAX_SIDE = 2048  # in texels; a larger picture of a disk is scaled down


def model_defines(scene: Scene) -> dict[str, bool]:
    """The switches of shade/disk/disk_light.glsl."""
    return {scene.disk.model.upper(): scene.disk.model in PAINTED_DISKS, **shift_defines(scene)}


class ThinDisk:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._pictures: LruCache[Texture] = LruCache(capacity=2)
        self._ring_light = TargetCache(device)

    def picture(self, scene: Scene) -> Job[Texture]:
        name = disk_picture(scene)
        return self._pictures.get((name, cache.stamp(name)), partial(self._load, Path(name)))

    def model_uniforms(self, scene: Scene, taps: int) -> dict[str, Any]:
        """Those that a painted disk needs beyond the gas's."""
        model = scene.disk.model
        uniforms: dict[str, Any] = {"azimuth": rigid_azimuth(scene)} if model in PAINTED_DISKS else {}
        return uniforms | ({"picture": finish(self.picture(scene)), "most_taps": 2 * taps} if model == "image" else {})

    def draw(self, target: Target, scene: Scene, grid: Grid, pixel: float, shared: dict[str, Any]) -> Iterator[int]:
        """Draws an image at each step, and yields its number.

        `shared` has the uniforms of gas.glsl and blackbody.glsl.
        """
        defines = {"FLAT": grid.view.defines["FLAT"], **model_defines(scene)}
        shading = shared | self.model_uniforms(scene, grid.quality.taps) | {"View": grid.view_block}
        for image in filter(None, reversed(grid.request.layers)):
            uniforms = shading | {"turn": NO_TURN, "image": image, "pixel": pixel}
            draw_layer(self._device, target, grid, image, "shade/disk/disk.frag", defines, uniforms, "over")
            if image == 2 and grid.ring:
                lines = self._shade_ring(grid.ring, defines, shading)
                program = self._device.program("shade/cell.vert", "shade/disk/photon_ring.frag", TRACED=True)
                uniforms = {"View": grid.view_block, "transfer": lines, "side": grid.ring.blocks.side}
                draw_squares(self._device, target, grid.ring, program, uniforms | {"layer": -1, "pixel": pixel}, "over")
            yield image

    def _shade_ring(self, ring: Squares, defines: dict[str, Any], shading: dict[str, Any]) -> Texture:
        """The light along each of the photon ring's lines of rays."""
        blocks = ring.blocks
        lines = self._ring_light.get(blocks.transfer.size, "rgba32f")
        uniforms = shading | dict(zip(("second", "third"), blocks.transfer.textures[2:], strict=True))
        program = self._device.program("common/items.vert", "shade/disk/photon_ring_light.frag", **defines)
        blocks.draw_each_ray(self._device, program, lines, ring.items, uniforms)
        return lines.texture

    def _load(self, path: Path) -> Job[Texture]:
        texels = yield from in_background(partial(read_premultiplied, path, _MAX_SIDE))
        texture = self._device.texture(texels.shape[1::-1], "rgba16f", texels)
        self._device.build_mipmaps(texture)
        return texture

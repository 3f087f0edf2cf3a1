"""The thin disk's pass: its images, blended from the farthest to the nearest over what is already drawn."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.assets import cache
from bhtrace.assets.images.pictures import read_premultiplied
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.jobs import Job, LruCache, finish, in_background
from bhtrace.gpu.passes.cells import NO_TURN, CellShader, draw_layer, draw_squares
from bhtrace.gpu.passes.contract import Frame, Layer, Sample, image_depth
from bhtrace.gpu.passes.edge_on import NO_STRIP, Strip, strip_of
from bhtrace.gpu.passes.gas import Gas, rigid_azimuth
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.grid_textures import RING
from bhtrace.gpu.trace.tracer import Squares, Tracer, draw_each_ray
from bhtrace.scene import Scene
from bhtrace.scene.paths import disk_picture
from bhtrace.scene.schema import PAINTED_DISKS

_MAX_SIDE = 2048  # in texels; a larger picture of a disk is scaled down


def model_defines(scene: Scene) -> dict[str, bool]:
    """The switches of shade/disk/disk_light.glsl."""
    return {scene.disk.model.upper(): scene.disk.model in PAINTED_DISKS, **shift_defines(scene)}


class DiskImages:
    """Shades the images of a disk in a frame's grid, and the lines of rays across the photon ring."""

    def __init__(self, device: Device) -> None:
        self._device, self._ring_light = device, TargetCache(device)

    def layers(
        self, frame: Frame, defines: dict[str, Any], uniforms: dict[str, Any], strip: dict[str, Any] = NO_STRIP
    ) -> list[Layer]:
        """The switches and the uniforms are those of shade/disk/disk_light.glsl. The `strip` is left out."""
        grid, device, layers = frame.grid, self._device, []
        defines = {"FLAT": frame.view.defines["FLAT"], **frame.view.lens_defines, **defines}
        shading, pixel = uniforms | {"View": grid.view_block}, {"pixel": frame.sample.width, **strip}
        shader = CellShader("shade/disk/disk.frag", defines, shading | pixel | {"turn": NO_TURN}, "over")
        if 2 in grid.layers:  # Where a line shows the second image too, the cells leave that out.
            lines, defines = self._shade_ring(grid.layers[2].blocks[RING], defines, shading), frame.view.lens_defines
            program = device.program(
                "shade/cell.vert", "shade/disk/photon_ring.frag", TRACED=True, PHOTON_RING=True, **defines
            )
            draw = partial(
                draw_squares, device, frame.target, lines, program, pixel | {"View": grid.view_block}, "over"
            )
            layers.append(Layer(image_depth(3), draw))
        for image in filter(None, frame.request.layers):
            draw = partial(draw_layer, device, frame.target, grid.layers[image], shader)
            layers.insert(0, Layer(image_depth(image), draw))
        return layers

    def _shade_ring(self, ring: Squares, defines: dict[str, Any], shading: dict[str, Any]) -> Squares:
        """The photon ring's blocks, with the light along each line in place of its rays."""
        band = ring.band._replace(first_row=0)
        light = self._ring_light.get((band.side << band.column_bits, band.rows), "rgba16f")
        program = self._device.program("common/items.vert", "shade/disk/photon_ring_light.frag", **defines)
        draw_each_ray(self._device, program, light, band, ring.items, shading | ring.uniforms)
        return replace(ring, transfer=light, band=band)


class ThinDisk:
    def __init__(self, tracer: Tracer, gas: Gas) -> None:
        self._device = device = tracer.device
        self._gas = gas
        self._pictures: LruCache[Texture] = LruCache(capacity=2)
        self._images = DiskImages(device)
        self._strip_grid, self._strip_images, self._strip = (
            AdaptiveGrid(tracer),
            DiskImages(device),
            TargetCache(device),
        )

    def picture(self, scene: Scene) -> Job[Texture]:
        name = disk_picture(scene)
        return self._pictures.get((name, cache.stamp(name)), partial(self._load, Path(name)))

    def model_uniforms(self, scene: Scene, taps: int) -> dict[str, Any]:
        """Those that a painted disk needs beyond the gas's."""
        model = scene.disk.model
        uniforms: dict[str, Any] = {"azimuth": rigid_azimuth(scene)} if model in PAINTED_DISKS else {}
        return uniforms | ({"picture": finish(self.picture(scene)), "most_taps": 2 * taps} if model == "image" else {})

    def layers(self, frame: Frame) -> list[Layer]:
        if not frame.view.disk:
            return []
        scene = frame.scene
        uniforms = frame.colors | self._gas.loaded_uniforms(scene) | self.model_uniforms(scene, frame.quality.taps)
        device, strip = self._device, strip_of(frame.view)
        placing = strip.uniforms if strip else NO_STRIP
        layers = self._images.layers(frame, model_defines(scene), uniforms, placing)
        light = self._strip_light(frame, strip, uniforms) if strip else device.zero
        given = placing | {"strip": light, "View": frame.grid.view_block, "pixel": frame.sample.width}
        # With no strip this draws no vertices. Its program is then still made with the rest, and not in mid-move.
        program = device.program("common/screen.vert", "shade/disk/strip.frag", **frame.view.lens_defines)
        draw = partial(device.draw, program, frame.target, given, 3 * bool(strip), blend="over")
        return [*layers, Layer(image_depth(1), draw)]

    def _strip_light(self, frame: Frame, strip: Strip, uniforms: dict[str, Any]) -> Texture:
        device, target = self._device, self._strip.get(strip.view.size, "rgba16f")
        request = GridRequest(strip.view, frame.quality, strip.view.disk_images)
        own = replace(frame, target=target, sample=Sample(), grids=self._strip_grid, request=request)
        images = self._strip_images.layers(own, model_defines(frame.scene), uniforms)
        device.clear(target)
        for image in sorted(images, key=lambda image: -image.depth):
            image.draw()
        return target.texture

    def _load(self, path: Path) -> Job[Texture]:
        texels = yield from in_background(partial(read_premultiplied, path, _MAX_SIDE))
        texture = self._device.texture(texels.shape[1::-1], "rgba16f", texels)
        self._device.build_mipmaps(texture)
        return texture

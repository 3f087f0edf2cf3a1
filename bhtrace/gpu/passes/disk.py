"""The thin disk's pass: its images, blended from the farthest to the nearest over what is already drawn."""

from functools import partial
from pathlib import Path
from typing import Any

import moderngl
import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.pictures import read_premultiplied
from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.jobs import Job, Shelf, finish, in_background
from bhtrace.gpu.passes.cells import draw_cells, draw_squares
from bhtrace.gpu.passes.gas import rigid_azimuth
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.trace.adaptive_grid import Cells, Lattice
from bhtrace.scene import Scene
from bhtrace.scene.paths import disk_picture
from bhtrace.scene.schema import PAINTED_DISKS

_LONGEST_SIDE = 2048


class ThinDisk:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._pictures: Shelf[moderngl.Texture] = Shelf(room=2)

    def picture(self, scene: Scene) -> Job[moderngl.Texture]:
        name = disk_picture(scene)
        return self._pictures.get((name, cache.stamp(name)), partial(self._load, Path(name)))

    def draw(self, target: Target, scene: Scene, lattice: Lattice, pixel: float, shared: dict[str, Any]) -> None:
        """`shared` has the uniforms of shade/disk/gas.glsl and shade/blackbody.glsl."""
        model, view = scene.disk.model, lattice.view
        defines = {"FLAT": view.defines["FLAT"], model.upper(): model in PAINTED_DISKS, **shift_defines(scene)}
        uniforms = shared | view.uniforms
        if model in PAINTED_DISKS:
            uniforms["azimuth"] = rigid_azimuth(scene)
        if model == "image":
            uniforms |= {"picture": finish(self.picture(scene)), "most_taps": 2 * lattice.quality.taps}
        for image in (3, 2, 1):
            with self._device.blending(moderngl.ONE_MINUS_SRC_ALPHA):
                draw_cells(
                    self._device,
                    target,
                    lattice,
                    image,
                    "shade/disk/disk.frag",
                    defines,
                    np.eye(3),
                    image=image,
                    pixel=pixel,
                    **uniforms,
                )
            if image == 2 and lattice.rim:
                self._draw_rim(target, lattice.rim, defines, uniforms, {"pixel": pixel, **view.uniforms})

    def _draw_rim(
        self, target: Target, rim: Cells, defines: dict[str, Any], shading: dict[str, Any], placing: dict[str, Any]
    ) -> None:
        device, batch = self._device, rim.batch
        lines = device.target("rim light", batch.size, "f4", roomy=True)
        second, third = batch.transfer.textures[2:]
        program = device.shaders.program("common/screen.vert", "shade/disk/photon_ring_light.frag", **defines)
        program.fill(lines.framebuffer, second=second, third=third, **shading)
        program = device.shaders.program("shade/cell.vert", "shade/disk/photon_ring.frag", TRACED=True)
        program.set(transfer=lines.texture, **placing)
        with device.blending(moderngl.ONE_MINUS_SRC_ALPHA):
            draw_squares(target, program, rim.layers[0], rim.size, [{"mirror": (1, 0)}])

    def _load(self, path: Path) -> Job[moderngl.Texture]:
        texels = yield from in_background(partial(read_premultiplied, path, _LONGEST_SIDE))
        texture = self._device.texture(texels.shape[1::-1], "f2", texels)
        texture.build_mipmaps()
        return texture

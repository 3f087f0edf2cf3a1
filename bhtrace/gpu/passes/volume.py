"""The thick disk's pass: see shaders/shade/volume/gas.frag."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import moderngl
import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.clouds import clouds
from bhtrace.assets.voxels import read_voxels
from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.jobs import Job, Shelf, finish, in_background
from bhtrace.gpu.passes.gas import rigid_azimuth
from bhtrace.gpu.passes.marching import draw_marched
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.trace.adaptive_grid import Lattice
from bhtrace.physics.disk import disk_radii
from bhtrace.scene import Scene

_VOXELS_A_STEP = 2**21
_EDGE_RAYS = 4
_STIRRED = 0.002, 0.03  # between these thicknesses clouds take over from the thin disk's filaments

Density = tuple[moderngl.Texture3D, float]  # and the factor on its values


class Volume:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._densities: Shelf[Density] = Shelf(room=1)

    def density(self, scene: Scene) -> Job[Density]:
        """The user's voxels, or else the seeded clouds."""
        name, seed = scene.disk.voxels, scene.disk.seed
        if name == "none":
            return self._densities.get(seed, partial(self._make_clouds, seed))
        return self._densities.get((name, cache.stamp(name)), partial(self._load_voxels, Path(name)))

    def draw(self, target: Target, scene: Scene, lattice: Lattice, pixel: float, shared: dict[str, Any]) -> None:
        """`shared` has the uniforms of shade/disk/gas.glsl and shade/blackbody.glsl."""
        texture, factor = finish(self.density(scene))
        voxels = scene.disk.voxels != "none"
        stirring = float(np.interp(scene.disk.thickness, _STIRRED, (0, 1)))
        if voxels:
            counts = np.array(texture.size[::-1])
            side = 2 * scene.disk.outer / counts[:2].max()
            own = {
                "voxels": texture,
                "box": counts * side / 2,
                "voxel": (side, factor),
                "azimuth": rigid_azimuth(scene),
            }
        else:
            own = {"clouds": texture, "thickness": scene.disk.thickness, "stirring": stirring}
        draw_marched(
            self._device,
            target,
            replace(lattice.view, disk=disk_radii(scene)),
            lattice.quality.roughness,
            "shade/volume/gas.frag",
            {"VOXELS": voxels, "FILAMENTS": not voxels and stirring < 1, **shift_defines(scene)},
            fineness=lattice.quality.fineness,
            pixel=pixel,
            edge_rays=round(_EDGE_RAYS * lattice.quality.fineness),
            **shared | own,
        )

    def _make_clouds(self, seed: int) -> Job[Density]:
        texels = yield from in_background(partial(clouds, seed))
        return self._device.ctx.texture3d(texels.shape[:3], 2, texels, dtype="f2"), 1.0

    def _load_voxels(self, path: Path) -> Job[Density]:
        values, factor = yield from in_background(partial(read_voxels, path))
        nx, ny, nz = values.shape
        texture = self._device.ctx.texture3d((nz, ny, nx), 1, dtype="f2")
        texture.repeat_x = texture.repeat_y = texture.repeat_z = False
        slices = max(_VOXELS_A_STEP // (ny * nz), 1)
        for x in range(0, nx, slices):
            part = values[x : x + slices]
            texture.write(part, (0, 0, x, nz, ny, len(part)))
            yield
        return texture, factor

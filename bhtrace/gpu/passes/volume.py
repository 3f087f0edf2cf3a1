"""The thick disk's pass: see shaders/shade/volume/gas.frag."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bhtrace.assets import cache
from bhtrace.assets.procedural.clouds import clouds
from bhtrace.assets.voxels import read_voxels
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.jobs import Job, LruCache, finish, in_background
from bhtrace.gpu.passes.contract import Frame, Layer, image_depth
from bhtrace.gpu.passes.gas import Gas, rigid_azimuth
from bhtrace.gpu.passes.marching import Marcher, Medium
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.targets import copy
from bhtrace.physics.disk import disk_radii
from bhtrace.scene import Scene

_VOXELS_A_STEP = 2**21
_EDGE_RAYS = 4
_STIRRED = 0.002, 0.03  # between these thicknesses clouds take over from the thin disk's filaments


class Density(NamedTuple):
    texture: Texture
    factor: float = 1.0  # on its values
    colored: bool = False


class Volume:
    def __init__(self, device: Device, gas: Gas) -> None:
        self._device, self._gas, self._marcher = device, gas, Marcher(device)
        self._densities: LruCache[Density] = LruCache(capacity=1)

    def density(self, scene: Scene) -> Job[Density]:
        """The user's voxels, or else the seeded clouds."""
        name, seed = scene.disk.voxels, scene.disk.seed
        if name == "none":
            return self._densities.get(seed, partial(self._make_clouds, seed))
        return self._densities.get((name, cache.stamp(name)), partial(self._load_voxels, Path(name)))

    def layers(self, frame: Frame) -> list[Layer]:
        scene, quality = frame.scene, frame.quality
        if scene.disk.model != "volume":
            return []
        texture, factor, colored = finish(self.density(scene))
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
        defines = {"VOXELS": voxels, "COLORED": colored, "FILAMENTS": not voxels and stirring < 1}
        defines |= shift_defines(scene)
        gas = self._gas.loaded_uniforms(scene) | {"pixel": frame.sample.width}
        uniforms = frame.colors | gas | own | {"fineness": quality.fineness, "locating": False}
        view, edge_rays = replace(frame.view, disk=disk_radii(scene)), round(_EDGE_RAYS * quality.fineness)
        medium = Medium(view, "shade/volume/gas.frag", defines, uniforms, edge_rays)
        light = self._marcher.march(medium, frame.quality.roughness)
        if voxels:
            return [Layer(image_depth(1), partial(copy, self._device, frame.target, light, blend="over"))]
        # Every quality finds the same places, so the detail stays put when the viewer comes to rest.
        locating = uniforms | {"locating": True, "fineness": 1.0, "pixel": 1.0}
        places, placing = self._marcher.sparse(medium._replace(uniforms=locating))
        program = self._device.program("common/screen.vert", "shade/volume/detail.frag")
        given = gas | placing | {"light": light, "places": places, "clouds": texture, "stirring": stirring}
        return [Layer(image_depth(1), partial(self._device.draw, program, frame.target, given, blend="over"))]

    def _make_clouds(self, seed: int) -> Job[Density]:
        texels = yield from in_background(partial(clouds, seed))
        return Density(self._device.texture(texels.shape[2::-1], "rg16f", texels, wrap="xyz"))

    def _load_voxels(self, path: Path) -> Job[Density]:
        values, factor = yield from in_background(partial(read_voxels, path))
        (nx, ny, nz), colored = values.shape[:3], values.ndim == 4
        texels = values if colored else values[..., None]
        texture = self._device.texture((nz, ny, nx), "rgba16f" if colored else "r16f")
        slices = max(_VOXELS_A_STEP // texels[0].size, 1)
        for x in range(0, nx, slices):
            self._device.write(texture, texels[x : x + slices], (0, 0, x))
            yield
        return Density(texture, factor, colored)

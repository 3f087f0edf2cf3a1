"""The shade pass: from the transfer's directions and shifts to light."""

import moderngl

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.jobs import Job, finish
from bhtrace.gpu.lattice import Lattice
from bhtrace.gpu.sky import Skies
from bhtrace.gpu.upscale import draw_cells
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene


class Shader:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._skies = Skies(device)

    def load(self, scene: Scene) -> Job[moderngl.TextureCube]:
        """Load the textures that the scene needs."""
        return (yield from self._skies.cube(scene.sky))

    def draw(self, target: Target, scene: Scene, lattice: Lattice, pixel: float = 1.0) -> None:
        """Draw the scene's light; into an 8-bit target, its display values. A sample is `pixel` pixels wide."""
        cube, view = finish(self.load(scene)), lattice.view
        with self._device.timed("sky"):
            self._device.clear(target, (0, 0, 0, 1))
            draw_cells(
                self._device,
                target,
                lattice,
                0,
                "sky.frag",
                {"DEVELOP": target.texture.dtype == "f1", "FLAT": view.defines["FLAT"]},
                sky_turn(scene) @ azimuth_turn(scene),
                sky=cube,
                face=cube.size[0],
                filtering=(1.6 / cube.size[0], lattice.quality.taps),
                gain=scene.sky.brightness * 2**scene.film.exposure,
                pixel=pixel,
                **view.uniforms,
            )

"""The shade pass: from the transfer's directions and shifts to light, from the farthest thing to the nearest."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.assets.point_spread import read_point_spread
from bhtrace.gpu.device import Target, light_dtype
from bhtrace.gpu.jobs import Job, finish, in_background
from bhtrace.gpu.passes.cells import draw_cells
from bhtrace.gpu.passes.disk import ThinDisk
from bhtrace.gpu.passes.false_color import draw_false_color
from bhtrace.gpu.passes.gas import Gas
from bhtrace.gpu.passes.haze import draw_haze
from bhtrace.gpu.passes.sky_maps import Skies
from bhtrace.gpu.passes.spectrum import Spectrum, log_camera_lapse, shift_defines
from bhtrace.gpu.passes.stars.starlight import Starlight
from bhtrace.gpu.passes.volume import Volume
from bhtrace.gpu.post.postprocess import mask_dome
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.quality import Quality
from bhtrace.gpu.trace.adaptive_grid import Lattice, build
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene
from bhtrace.scene.schema import Film


def sky_alone(scene: Scene) -> bool:
    """Whether the sky's pass makes the whole picture, so that it can write display values at once."""
    plain_film = scene.film == Film(exposure=scene.film.exposure, psf=scene.film.psf)
    return plain_film and scene.disk.model == scene.overlay.false_color == "none" and not scene.disk.haze


class Shading:
    def __init__(self, tracer: Tracer) -> None:
        self.device = device = tracer.device
        self.starlight = Starlight(tracer)
        self._tracer = tracer
        self._skies, self._spectrum, self._gas = Skies(device), Spectrum(device), Gas(device)
        self._thin_disk, self._volume = ThinDisk(device), Volume(device)
        self._latest: Lattice | None = None
        self._psf = "none"  # the last that was read

    def lattice(self, view: View, quality: Quality) -> Lattice:
        """Traced, unless it is the same as last time."""
        latest = self._latest
        if latest is None or (latest.view, latest.quality) != (view, quality):
            self._latest = None  # its textures are about to be overwritten
            self._latest = latest = build(self._tracer, view, quality)
        return latest

    def load(self, scene: Scene) -> Job[None]:
        """Load the textures that the scene needs."""
        yield from self._skies.map(scene.sky)
        if scene.sky.stars != "none":
            yield from self.starlight.fields.of(scene)
        if scene.disk.model != "none":
            yield from self._gas.pattern(scene.disk.seed)
        if scene.disk.model == "image":
            yield from self._thin_disk.picture(scene)
        if scene.disk.model == "volume":
            yield from self._volume.density(scene)
        if scene.film.psf != "none" and scene.film.psf != self._psf:
            yield from in_background(partial(read_point_spread, Path(scene.film.psf)))
            self._psf = scene.film.psf

    def draw(
        self,
        target: Target,
        scene: Scene,
        tile: Tile,
        quality: Quality,
        later: Scene | None = None,
        jitter: tuple[float, float] = (0.0, 0.0),
        pixel: float = 1.0,
    ) -> None:
        """Draw the scene's light; into an 8-bit target, its display values.

        `later` is the scene when the shutter closes on the stars. A sample is `pixel` pixels wide.
        """
        finish(self.load(scene))
        if scene.overlay.false_color == "magnification":  # it shows the transfer's slopes, which are less exact
            quality = replace(quality, tolerance=quality.tolerance / 20)
        width, height = tile.size
        divider = min(max(round(scene.overlay.split * tile.picture[0]) - tile.origin[0], 0), width)
        sides = (scene.updated({"hole.lensing": False}) if divider else scene, 0, divider), (scene, divider, width)
        for side, left, right in sides:
            if right > left:
                lattice = self.lattice(View.of(side, tile).jittered(*jitter), quality)
                target.framebuffer.scissor = left, 0, right - left, height
                try:
                    self._draw_side(
                        target, side, lattice, pixel, later and later.model_copy(update={"hole": side.hole})
                    )
                finally:
                    target.framebuffer.scissor = 0, 0, width, height
        mask_dome(self.device, target, scene, tile)

    def _draw_side(self, target: Target, scene: Scene, lattice: Lattice, pixel: float, later: Scene | None) -> None:
        if scene.overlay.false_color != "none":
            self.device.clear(target, (0, 0, 0, 1))
            draw_false_color(self.device, target, scene, lattice)
            return
        spectrum = self._spectrum.uniforms(scene)
        uniforms = shifts = spectrum | {"log_gravity": -log_camera_lapse(scene)}
        stars = scene.sky.stars != "none"
        if stars:
            dtype = light_dtype(target.texture.dtype)
            uniforms = shifts | self.starlight.uniforms(
                scene, lattice.view, lattice.quality.stars, dtype, later, shifts
            )
        with self.device.timed("sky"):
            self.device.clear(target, (0, 0, 0, 1))
            if scene.sky.image != "none" or stars or lattice.view.horizon:
                self._draw_sky(target, scene, lattice, pixel, uniforms)
        if scene.disk.haze:
            with self.device.timed("haze"):
                draw_haze(self.device, target, scene, lattice, shifts)
        if scene.disk.model != "none":
            with self.device.timed("disk"):
                gas = self._gas.uniforms(scene, finish(self._gas.pattern(scene.disk.seed)))
                disk = self._volume if scene.disk.model == "volume" else self._thin_disk
                disk.draw(target, scene, lattice, pixel, gas | spectrum)

    def _draw_sky(self, target: Target, scene: Scene, lattice: Lattice, pixel: float, uniforms: dict[str, Any]) -> None:
        sky = finish(self._skies.map(scene.sky))
        cube, turn = sky.cube, sky.turn(scene)
        back = np.linalg.inv(turn)
        view = lattice.view
        defines = {"DEVELOP": target.texture.dtype == "f1", "FLAT": view.defines["FLAT"], "HORIZON": view.horizon}
        draw_cells(
            self.device,
            target,
            lattice,
            0,
            "shade/sky.frag",
            defines | shift_defines(scene) | {"SHIFTED": scene.light.shift != "none", "STARS": "glow" in uniforms},
            turn @ azimuth_turn(scene),
            sky=cube,
            sky_turn=back.T,
            to_stars=sky_turn(scene) @ back,
            face=cube.size[0],
            filtering=(1.6 / cube.size[0], lattice.quality.taps),
            gain=scene.sky.brightness * 2**scene.film.exposure,
            pixel=pixel,
            **uniforms,
            **view.uniforms,
        )

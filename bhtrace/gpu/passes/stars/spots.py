"""Draws stars' images as Gaussian spots, with trails and diffraction spikes."""

from dataclasses import dataclass
from typing import Any

import moderngl
import numpy as np

from bhtrace.gpu.device import Device, Target
from bhtrace.gpu.passes.cells import overscan
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.passes.stars.field import Field
from bhtrace.gpu.passes.stars.images import Images
from bhtrace.gpu.trace.view import View
from bhtrace.scene import Scene

# Lengths are in pixels of a picture this wide, and grow with the picture.
_WIDTH = 1280
_MAGNITUDE_0 = 150.0  # the sum of such a star's pixel values
_SIGMA, _LONGEST_SPIKE, _SHORTEST_SPIKE, _LONGEST_HALF_TRAIL = 0.53, 48.0, 5.0, 48.0
_SPIKE_PER_ROOT_FLUX = 2.4
_SPIKES_SHARE = 0.5  # of a bright star's light, at full strength
_LEAST_SIGMA = 0.65  # in true pixels: a narrower spot's sum would depend on where it falls among them
_WIDEST_POINT = 5.0  # the largest sigma whose spots fit the 64 pixels that every driver allows a point


@dataclass(frozen=True)
class Optics:
    """What a scene's stars look like in one picture."""

    scene: Scene
    view: View

    @property
    def scale(self) -> float:
        """A panorama or dome is as fine as a pinhole picture 90 degrees wide with the same pixels at its center."""
        view = self.view
        return (view.tile.picture[0] if view.projection == "pinhole" else 2 / view.scale[0]) / _WIDTH

    @property
    def sigma(self) -> float:
        """Past full HD it grows more slowly than the picture, so that a poster's stars are still points."""
        growth = min(self.scale, (1.5 * self.scale) ** 0.5)
        return max(_SIGMA * self.scene.stars.size * growth, _LEAST_SIGMA)

    @property
    def gain(self) -> float:
        """From flux to the sum of pixel values."""
        return _MAGNITUDE_0 * self.scene.stars.brightness * 2**self.scene.film.exposure * self.scale**2

    def reach(self, trails: bool) -> float:
        """How far from an image its light can fall, in pixels."""
        spike = _LONGEST_SPIKE * self.scale if self.scene.stars.spikes else 0
        return max(6 * self.sigma, spike) + trails * _LONGEST_HALF_TRAIL * self.scale


def draw(
    device: Device, target: Target, field: Field, images: Images, optics: Optics, share: float, shifts: dict[str, Any]
) -> None:
    """Add `share` of the images' light to the target. `shifts` has the uniforms of shade/blackbody.glsl, and log_gravity."""
    scene, scale, sigma = optics.scene, optics.scale, optics.sigma
    rows = np.zeros((len(images.star), 8), "f4")
    flux = field.flux[images.star] * images.magnification * optics.gain
    rows[:, :2], rows[:, 4] = images.pixel, share * flux
    rows[:, 5], rows[:, 6] = np.log2(field.catalog.kelvin[images.star]), np.log2(images.shift)
    trail = np.nan_to_num(np.hypot(*images.drift.T))
    if trail.any():
        rows[:, 2:4] = images.drift * np.minimum(_LONGEST_HALF_TRAIL * scale / (trail + 1e-9), 1)[:, None]
    shortest = max(_SHORTEST_SPIKE * scale, _SHORTEST_SPIKE)
    if scene.stars.spikes:
        seen = flux * images.shift**3 if scene.light.shift == "full" else flux  # near enough to size the spikes
        # A moving star's spikes are smeared out of sight.
        rows[:, 7] = np.minimum(_SPIKE_PER_ROOT_FLUX * np.sqrt(seen), _LONGEST_SPIKE * scale) / (
            1 + trail / (4 * sigma)
        )
    wide = (
        (rows[:, 7] > shortest)
        | (trail > 0.2 * sigma)
        | (sigma > _WIDEST_POINT or optics.view.projection == "equirect")
    )
    ctx = device.ctx
    with device.timed("star spots"), device.blending(moderngl.ONE), overscan(target) as viewport:
        for is_wide, vertices in (False, rows.compress(~wide, axis=0)), (True, rows[wide].repeat(6, axis=0)):
            if len(vertices):
                defines = {"WIDE": is_wide, **shift_defines(scene)}
                program = device.shaders.program("shade/stars/spot.vert", "shade/stars/spot.frag", **defines)
                program.set(
                    viewport=viewport, sigma=sigma, spikes=(_SPIKES_SHARE * scene.stars.spikes, shortest), **shifts
                )
                program.set(lens=optics.view.uniforms["lens"])
                array = ctx.vertex_array(program.gl, [(ctx.buffer(vertices), "4f 4f", "place", "star")])
                array.render(moderngl.TRIANGLES if is_wide else moderngl.POINTS)

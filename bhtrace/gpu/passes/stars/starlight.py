"""The stars' pass: all their spots in one texture, which the sky's pass adds to its picture."""

import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import Any

from bhtrace.gpu.device import Format, Target, Texture
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.cells import overscan
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.passes.stars.field import Fields, Points
from bhtrace.gpu.passes.stars.optics import Optics
from bhtrace.gpu.passes.stars.search import Spikes, SpotList, StarSearch, capacities
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, Grid, GridRequest
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View, ViewBlock
from bhtrace.physics.motion import carried_on, degrees_apart, drifted
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

_STRAIGHT_TRAIL = 1.5  # degrees. A longer exposure is cut into pieces, so that trails curve.
_BEAMING = 3.0  # For sizing spikes, a shifted star's brightness goes as about this power of the shift.


@dataclass(frozen=True)
class Starlit:
    """What the sky's pass needs to add the stars."""

    spots: Texture
    glow: dict[str, Any]  # the uniforms of shade/stars/glow.glsl


class Starlight:
    def __init__(self, tracer: Tracer) -> None:
        self._device = device = tracer.device
        self.fields = Fields(device)
        self._own_grid, self._search, self._later_view = AdaptiveGrid(tracer), StarSearch(device), ViewBlock(device)
        self._prominent, self._ordinary = SpotList(device, prominent=True), SpotList(device, prominent=False)
        self._target = TargetCache(device)
        self._drawn: object = None  # what the target shows
        self._crowding: dict[str, Any] = {}

    def draw(
        self,
        scene: Scene,
        later: Scene | None,
        grids: AdaptiveGrid,
        picture: GridRequest,
        format: Format,
        spectrum: dict[str, Any],
    ) -> Starlit:
        """Draw the spots, unless they are as last time.

        The exposure is centered on the scene's moment, and ends at `later`. Stars that hold still are sought in the
        `picture`'s own grid, which this asks `grids` for.
        """
        view, quality = picture.view.jittered(0, 0), picture.quality
        field, optics = finish(self.fields.of(scene)), Optics(scene, view)
        if later is None and scene.stars.shutter:
            later = drifted(scene, scene.stars.shutter / 2)
        target = self._target.get(view.size, format)
        looks = scene.hole, scene.camera.phi, scene.sky, scene.stars, scene.light, scene.film.exposure
        subject = id(field), target.framebuffer, view, quality, looks, later and (later.camera, later.sky)
        if subject != self._drawn:
            self._drawn = None
            self._device.clear(target)
            for middle, end, share in _pieces(scene, later, quality.stars.pieces):
                reach = optics.reach(trails=end is not None)
                if end is None and quality.tolerance:
                    grid = grids.get(replace(picture, view=view, star_reach=reach))
                else:  # An exact picture has few cells to share, and each piece of a trail has its own view.
                    alone = replace(View.of(middle, view.tile), disk=None, horizon=False)
                    grid = self._own_grid.get(GridRequest(alone, quality, (), reach))
                self._draw_spots(target, grid, field.points, optics, middle, end, spectrum | {"share": share})
            self._drawn = subject
        glow = {"glow": field.glow, "glow_gain": optics.gain * field.glow_scale}
        return Starlit(target.texture, glow | self._crowding)

    def _draw_spots(
        self,
        target: Target,
        grid: Grid,
        points: Points,
        optics: Optics,
        scene: Scene,
        later: Scene | None,
        listing: dict[str, Any],
    ) -> None:
        device, spikes = self._device, optics.spikes
        # Spikes need triangles. As a rule only a few stars have them, and those join the prominent spots.
        rank = len(points.flux) - bisect_right(points.flux[::-1], optics.spiky_flux) if spikes[0] else 0
        many_spikes = rank > capacities(grid, points).prominent // 2
        beaming = _BEAMING * (scene.light.shift == "full")
        sought = Spikes(optics.gain, beaming, spikes[1] if spikes[0] and not many_spikes else math.inf, rank)
        if not (beaming or later or grid.view.projection == "equirect"):
            sought = replace(sought, spot_reach=optics.spot_reach)
        solutions = self._search.solve(grid, points, sky_turn(scene) @ azimuth_turn(scene), sought)
        self._crowding = solutions.crowding

        listing = listing | {"spot_limits": optics.limits}
        if later:
            listing["LaterView"] = self._later_view.holding(View.of(later, grid.view.tile))
            listing["later_turn"] = sky_turn(later) @ azimuth_turn(later)
        all_wide, viewport = bool(later or many_spikes or not optics.fits_a_point), overscan(target)
        for spots, wide in (self._ordinary, all_wide), (self._prominent, all_wide or bool(spikes[0])):
            array, items = spots.fill(grid, solutions, {"TRAILS": bool(later), **shift_defines(scene)}, listing)
            uniforms = {"View": grid.view_block, "spot_places": array.textures[0], "spot_lights": array.textures[1]}
            uniforms |= {"viewport": viewport, "sigma": optics.sigma, "spikes": spikes, **items.uniforms}
            program = device.program("shade/stars/spot.vert", "shade/stars/spot.frag", WIDE=wide, TRAILS=bool(later))
            count = items.capacity * (6 if wide else 1)
            device.draw(program, target, uniforms, count, points=not wide, blend="add", viewport=viewport)


def _pieces(scene: Scene, later: Scene | None, most: int) -> list[tuple[Scene, Scene | None, float]]:
    """The scenes at the middle and the end of each straight piece of the stars' trails, and its share of the light."""
    count = min(math.ceil(2 * degrees_apart(scene, later) / _STRAIGHT_TRAIL), most) if later else 0
    if not (later and count):
        return [(scene, None, 1.0)]
    middles = ((2 * piece + 1) / count - 1 for piece in range(count))
    return [(carried_on(scene, later, at), carried_on(scene, later, at + 1 / count), 1 / count) for at in middles]

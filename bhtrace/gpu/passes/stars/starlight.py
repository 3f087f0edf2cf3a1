"""The stars' part of the sky's pass: their spots, and the glow of the rest."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from bhtrace.gpu.device import Target, Texture
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.cells import overscan
from bhtrace.gpu.passes.contract import SKY_DEPTH, Frame, Layer
from bhtrace.gpu.passes.sky_maps import FAR_MIRROR
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.passes.stars.field import Fields, Points
from bhtrace.gpu.passes.stars.optics import Optics
from bhtrace.gpu.passes.stars.search import Query, StarSearch, capacities
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View, ViewBlock
from bhtrace.physics.camera.motion import carried_on, degrees_apart, drifted
from bhtrace.physics.camera.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene
from bhtrace.scene.far_side import with_far_sky

_STRAIGHT_TRAIL = 1.5  # degrees. A longer exposure is cut into pieces, so that trails curve.
_BEAMING = 3.0  # For sizing spikes, a shifted star's brightness goes as about this power of the shift.

Piece = tuple[Scene, Scene | None, float]  # the middle and the end of a straight piece of the trails, and its share


@dataclass(frozen=True)
class Starlit:
    """What the sky's pass needs to add the stars. The spots come in a texture, or as layers to draw over the sky."""

    glow: dict[str, Any]  # the uniforms of shade/stars/glow.glsl
    spots: Texture | None
    layers: list[Layer]
    turn: np.ndarray  # takes a sky direction to the catalog's axes


class Starlight:
    def __init__(self, tracer: Tracer, far: bool = False) -> None:
        """A wormhole's `far` stars are found as its near ones would be, from the camera's mirror image."""
        self._device = device = tracer.device
        self._far = far
        self.fields = Fields(device)
        self._own_grid, self._search, self._later_view = AdaptiveGrid(tracer), StarSearch(device), ViewBlock(device)
        self._target, self._view_block = TargetCache(device), ViewBlock(device)
        self._subject: object = None  # what the latest search was for
        self._crowding: dict[str, Any] = {}
        self._draw_spots: Callable[[Target], None] = lambda target: None

    def prepare(self, frame: Frame) -> Starlit:
        """Find the spots, unless they are as last time.

        The exposure is centered on the scene's moment, and ends at the sample's later one.
        """
        scene, later, view = frame.scene, frame.sample.later, frame.view.jittered(0, 0)
        if self._far:
            scene, later = with_far_sky(scene), later and with_far_sky(later)
        field, optics = finish(self.fields.of(scene)), Optics(scene, view)
        if later is None and scene.stars.shutter:
            later = drifted(scene, scene.stars.shutter / 2)
        pieces, own = _pieces(scene, later, frame.quality.stars.pieces), None
        # Light cannot be added to display values, and each piece's spots take the place of the last one's.
        if frame.sample.tonemap or len(pieces) > 1 or self._far:
            own = self._target.get(view.size, "rgba32f" if frame.target.format == "rgba32f" else "rgba16f")
        looks = scene.hole, scene.camera.phi, scene.sky, scene.stars, scene.light, scene.film.exposure
        subject = id(field), own and own.framebuffer, view, frame.quality, looks, later and (later.camera, later.sky)
        if subject != self._subject:
            self._subject = None
            for index, piece in enumerate(pieces):
                self._find_spots(frame, field.points, optics, piece)
                if own and not index:
                    self._device.clear(own, (0, 0, 0, 1))
                if own:
                    self._draw_spots(own)
            self._subject = subject
        glow = {"glow": field.glow, "glow_gain": optics.gain * field.glow_scale} | self._crowding
        if own:
            return Starlit(glow, own.texture, [], self.turn(scene))
        return Starlit(glow, None, [Layer(SKY_DEPTH, partial(self._draw_spots, frame.target))], self.turn(scene))

    def turn(self, scene: Scene) -> np.ndarray:
        """Takes a sky direction to the catalog's axes."""
        return sky_turn(scene) @ FAR_MIRROR if self._far else sky_turn(scene)

    def _view_of(self, scene: Scene, tile: Tile) -> View:
        return View.of(scene, tile).mirrored() if self._far else View.of(scene, tile)

    def _find_spots(self, frame: Frame, points: Points, optics: Optics, piece: Piece) -> None:
        (scene, later, share), view, spikes, device = piece, optics.view, optics.spikes, self._device
        reach = optics.reach(trails=bool(later))
        if later is None and frame.quality.tolerance and not self._far:
            grid = frame.grids.get(replace(frame.request, view=view, star_reach=reach))
        else:  # An exact picture has few cells to share, and each piece of a trail has its own view.
            alone = replace(self._view_of(scene, view.tile), disk=None, horizon=False)
            grid = self._own_grid.get(GridRequest(alone, frame.quality, (), reach))

        # Spikes need triangles. As a rule only a few stars have them, and those join the prominent spots.
        spiky = len(points.flux) - bisect_right(points.flux[::-1], optics.spiky_flux) if spikes[0] else 0
        many_spikes = spiky > max(capacities(grid, points, 0).candidates // 8, 512)
        beaming = _BEAMING * (scene.light.shift == "full")
        looks = frame.colors | {"spot_limits": optics.limits, "share": share}
        looks |= {"star_gain": optics.gain, "shift_power": beaming}
        if later:
            looks["LaterView"] = self._later_view.holding(self._view_of(later, view.tile))
            looks["later_turn"] = self.turn(later) @ azimuth_turn(later)
        defines = {"TRAILS": bool(later), "SHIFTED": scene.light.shift != "none", **shift_defines(scene)}
        query = Query(points, self.turn(scene) @ azimuth_turn(scene), defines, looks, spiky_stars=spiky)
        if spikes[0] and not many_spikes:
            query = replace(query, prominent_spike=spikes[1])
        if not (beaming or later or view.projection == "equirect"):
            query = replace(query, spot_reach=optics.spot_reach)
        found = self._search.find(grid, query)
        all_wide = bool(later or many_spikes or not optics.fits_a_point)
        shared = {"planck": frame.colors["planck"], "prominent_spots": found.prominent.array.texture}
        shared |= {"spot_limits": optics.limits, "sigma": optics.sigma, "spikes": spikes}

        def draw(target: Target) -> None:
            viewport = overscan(target)
            for spots, wide in (found.candidates, all_wide), (found.prominent, all_wide or bool(spikes[0])):
                uniforms = (
                    shared | spots.items.uniforms | {"viewport": viewport, "spot_layout": (spots.first, spots.side)}
                )
                uniforms |= dict(zip(("spots", "trails"), spots.array.textures, strict=False))
                uniforms["View"] = self._view_block.holding(view)
                program = device.program(
                    "shade/stars/spot.vert", "shade/stars/spot.frag", WIDE=wide, TRAILS=bool(later)
                )
                count = spots.items.capacity * (6 if wide else 1)
                device.draw(program, target, uniforms, count, points=not wide, blend="fill", viewport=viewport)

        self._crowding, self._draw_spots = found.crowding, draw


def _pieces(scene: Scene, later: Scene | None, most: int) -> list[Piece]:
    count = min(math.ceil(2 * degrees_apart(scene, later) / _STRAIGHT_TRAIL), most) if later else 0
    if not (later and count):
        return [(scene, None, 1.0)]
    middles = ((2 * piece + 1) / count - 1 for piece in range(count))
    return [(carried_on(scene, later, at), carried_on(scene, later, at + 1 / count), 1 / count) for at in middles]

"""The sky's pass: the cube map, averaged over each pixel's footprint, with any starlight added."""

from functools import partial
from typing import NamedTuple

import numpy as np

from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.cells import NO_TURN, CellShader, draw_layer
from bhtrace.gpu.passes.contract import SKY_DEPTH, Frame, Layer
from bhtrace.gpu.passes.sky_maps import Skies, SkyMap
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.passes.stars.starlight import Starlight, Starlit
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.physics.camera.view import azimuth_turn
from bhtrace.scene import Scene
from bhtrace.scene.far_side import with_far_sky

_FINEST_DETAIL = 1.6  # over a face's size: the angle that a texel spans, on average


def filter_settings(sky: SkyMap, taps: int) -> tuple[float, float, int]:
    """The uniform `sky_filter` of shade/sky_filter.glsl."""
    return sky.cube.size[0], _FINEST_DETAIL / sky.cube.size[0], taps


class _Side(NamedTuple):
    """The sky, or one of a wormhole's two."""

    scene: Scene  # whose `sky` it is
    far: bool
    map: SkyMap
    to_cube: np.ndarray  # from sky directions
    stars: Starlit | None

    @property
    def gain(self) -> float:
        return self.scene.sky.brightness * 2**self.scene.film.exposure


class SkyPass:
    def __init__(self, tracer: Tracer, skies: Skies, far_skies: Skies) -> None:
        self._device, self._skies, self._far_skies = tracer.device, skies, far_skies
        self.starlight, self.far_starlight = Starlight(tracer), Starlight(tracer, far=True)

    def layers(self, frame: Frame) -> list[Layer]:
        """This must be the first pass to ask for the frame's grid, since the stars need more of it."""
        if 0 not in frame.request.layers:
            return []
        sides = [self._side(frame, far) for far in (False, True)[: 1 + frame.scene.is_wormhole]]
        shaders = [_shader(frame, side, other) for side, other in zip(sides, reversed(sides), strict=True)]
        draws = [partial(draw_layer, self._device, frame.target, frame.grid.layers[0], shader) for shader in shaders]
        return [Layer(SKY_DEPTH, draw) for draw in draws] + (sides[0].stars.layers if sides[0].stars else [])

    def _side(self, frame: Frame, far: bool) -> _Side:
        scene = with_far_sky(frame.scene) if far else frame.scene
        skies, starlight = (self._far_skies, self.far_starlight) if far else (self._skies, self.starlight)
        stars = starlight.prepare(frame) if scene.sky.stars != "none" else None
        sky = finish(skies.map(scene.sky))
        return _Side(scene, far, sky, sky.far_turn(frame.scene) if far else sky.turn(scene), stars)


def _shader(frame: Frame, side: _Side, other: _Side) -> CellShader:
    (scene, far, sky, to_cube, stars), view, tonemap = side, frame.view, frame.sample.tonemap
    defines = {"SKY": True, "FLAT": view.defines["FLAT"], "HORIZON": view.horizon, "STARS": bool(stars)}
    defines |= {"SHIFTED": scene.light.shift != "none", **shift_defines(scene), **view.lens_defines}
    uniforms = frame.colors | {
        "View": frame.grid.view_block,
        "turn": to_cube @ azimuth_turn(scene),
        "sky": sky.cube,
        "sky_filter": filter_settings(sky, frame.quality.taps),
        "gain": side.gain,
        "pixel": frame.sample.width,
    }
    if scene.is_wormhole:
        defines["WORMHOLE"], uniforms["sky_side"] = True, -1.0 if far else 1.0
        uniforms |= {"other_sky": other.map.cube, "other_gain": other.gain}
        uniforms["to_other_sky"] = other.to_cube @ np.linalg.inv(to_cube)
    if tonemap:
        defines, uniforms = defines | tonemap.defines, uniforms | tonemap.uniforms
    if view.horizon:
        uniforms["sky_turn"] = np.linalg.inv(to_cube).T
    if stars:
        own_axes = sky.photo or sky.pose is not None  # Any other sky's are the catalog's.
        uniforms |= stars.glow | {"to_stars": stars.turn @ np.linalg.inv(to_cube) if own_axes else NO_TURN}
    if stars and stars.spots:
        defines["STARLIGHT"], uniforms["starlight"] = True, stars.spots
    return CellShader("shade/sky.frag", defines, uniforms, traced_blend="add" if scene.is_wormhole else None)

"""The sky's pass: the cube map, averaged over each pixel's footprint, with any starlight added."""

from functools import partial

import numpy as np

from bhtrace.gpu.device import Device
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.passes.cells import NO_TURN, CellShader, draw_layer
from bhtrace.gpu.passes.contract import SKY_DEPTH, Frame, Layer
from bhtrace.gpu.passes.sky_maps import Skies, SkyMap, far_sky
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.passes.stars.starlight import Starlight, Starlit
from bhtrace.physics.camera.view import azimuth_turn, sky_turn

_FINEST_DETAIL = 1.6  # over a face's size: the angle that a texel spans, on average


def filter_settings(sky: SkyMap, taps: int) -> tuple[float, float, int]:
    """The uniform `sky_filter` of shade/sky_filter.glsl."""
    return sky.cube.size[0], _FINEST_DETAIL / sky.cube.size[0], taps


class SkyPass:
    def __init__(self, device: Device, skies: Skies, far_skies: Skies, starlight: Starlight) -> None:
        self._device, self._skies, self._far_skies, self._starlight = device, skies, far_skies, starlight

    def layers(self, frame: Frame) -> list[Layer]:
        """This must be the first pass to ask for the frame's grid, since the stars need more of it."""
        if 0 not in frame.request.layers:
            return []
        scene = frame.scene
        stars = self._starlight.prepare(frame) if scene.sky.stars != "none" else None
        shaders = [self._shader(frame, finish(self._skies.map(scene.sky)), stars)]
        if scene.is_wormhole:
            shaders.append(self._shader(frame, finish(self._far_skies.map(far_sky(scene))), None, far=True))
        draws = [partial(draw_layer, self._device, frame.target, frame.grid.layers[0], shader) for shader in shaders]
        return [Layer(SKY_DEPTH, draw) for draw in draws] + (stars.layers if stars else [])

    def _shader(self, frame: Frame, sky: SkyMap, stars: Starlit | None, far: bool = False) -> CellShader:
        scene, view, grid, tonemap = frame.scene, frame.view, frame.grid, frame.sample.tonemap
        to_sky, to_cube = azimuth_turn(scene), sky.far_turn(scene) if far else sky.turn(scene)
        defines = {"SKY": True, "FLAT": view.defines["FLAT"], "HORIZON": view.horizon, "STARS": bool(stars)}
        defines |= {"SHIFTED": scene.light.shift != "none", **shift_defines(scene), **view.lens_defines}
        uniforms = frame.colors | {
            "View": grid.view_block,
            "turn": to_cube @ to_sky,
            "sky": sky.cube,
            "sky_filter": filter_settings(sky, frame.quality.taps),
            "gain": (scene.wormhole if far else scene.sky).brightness * 2**scene.film.exposure,
            "pixel": frame.sample.width,
        }
        if scene.is_wormhole:
            defines["WORMHOLE"], uniforms["sky_side"] = True, -1.0 if far else 1.0
        if tonemap:
            defines, uniforms = defines | tonemap.defines, uniforms | tonemap.uniforms
        if view.horizon:
            uniforms["sky_turn"] = np.linalg.inv(to_cube).T
        if stars:
            # A photograph has axes of its own. Any other sky's are the catalog's.
            uniforms |= stars.glow | {"to_stars": sky_turn(scene) @ np.linalg.inv(to_cube) if sky.photo else NO_TURN}
        if stars and stars.spots:
            defines["STARLIGHT"], uniforms["starlight"] = True, stars.spots
        return CellShader("shade/sky.frag", defines, uniforms, traced_blend="add" if scene.is_wormhole else None)

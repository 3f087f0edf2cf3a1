"""The sky's pass: the cube map, averaged over each pixel's footprint, with any starlight added."""

from typing import Any

import numpy as np

from bhtrace.gpu.arrays import array_size, draw_items
from bhtrace.gpu.device import Blend, Device, Target
from bhtrace.gpu.passes.cells import NO_TURN, draw_layer
from bhtrace.gpu.passes.sky_maps import SkyMap
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.passes.stars.starlight import Starlit
from bhtrace.gpu.post.tonemap import Tonemap
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.adaptive_grid import Grid
from bhtrace.physics.view import azimuth_turn, sky_turn
from bhtrace.scene import Scene

_FINEST_DETAIL = 1.6  # over a face's size: the angle that a texel spans, on average


def filter_settings(sky: SkyMap, taps: int) -> tuple[float, float, int]:
    """The uniform `sky_filter` of shade/sky_filter.glsl."""
    return sky.cube.size[0], _FINEST_DETAIL / sky.cube.size[0], taps


class SkyPass:
    def __init__(self, device: Device) -> None:
        self._device, self._cell_glows = device, TargetCache(device)

    def draw(
        self,
        target: Target,
        scene: Scene,
        grid: Grid,
        sky: SkyMap,
        pixel: float,
        spectrum: dict[str, Any],
        starlight: Starlit | None,
        tonemap: Tonemap | None,
        far: bool = False,
    ) -> None:
        """Draw linear light, or with a `tonemap` display values. A wormhole's `far` sky must be drawn first."""
        view, to_sky = grid.view, azimuth_turn(scene)
        to_cube = sky.far_turn(scene) if far else sky.turn(scene)
        defines = {"SKY": True, "FLAT": view.defines["FLAT"], "HORIZON": view.horizon, "STARS": bool(starlight)}
        defines |= {"SHIFTED": scene.light.shift != "none", **shift_defines(scene)}
        defines["WIDE_ANGLE"] = bool(starlight) and view.projection != "pinhole"
        uniforms = spectrum | {
            "View": grid.view_block,
            "turn": to_cube @ to_sky,
            "sky": sky.cube,
            "sky_filter": filter_settings(sky, grid.quality.taps),
            "gain": (scene.wormhole if far else scene.sky).brightness * 2**scene.film.exposure,
            "pixel": pixel,
        }
        if view.two_skies:
            defines["WORMHOLE"], uniforms["sky_side"] = True, -1.0 if far else 1.0
        if tonemap:
            defines, uniforms = defines | tonemap.defines, uniforms | tonemap.uniforms
        if view.horizon:
            uniforms["sky_turn"] = np.linalg.inv(to_cube).T
        if starlight:
            # A photograph has axes of its own. Any other sky's are the catalog's.
            to_stars = sky_turn(scene) @ np.linalg.inv(to_cube) if sky.photo else NO_TURN
            uniforms |= {"starlight": starlight.spots, "to_stars": to_stars, **starlight.glow}
            uniforms |= self._glow_of_cells(grid, starlight.glow | {"to_stars": sky_turn(scene) @ to_sky})
        on_rim: Blend | None = "over" if view.two_skies and not far else None
        draw_layer(self._device, target, grid, 0, "shade/sky.frag", defines, uniforms, None, on_rim)

    def _glow_of_cells(self, grid: Grid, glow: dict[str, Any]) -> dict[str, Any]:
        cells, device = grid.cells, self._device
        array = self._cell_glows.get(array_size(4 * grid.layout.picture_blocks), "rgba32f", 3)
        uniforms = glow | {"View": grid.view_block, "squares": cells.array, "transfer": cells.blocks.transfer.texture}
        program = device.program("common/items.vert", "shade/stars/cell_glow.frag")
        draw_items(device, program, array, cells.items, uniforms | {"column_bits": cells.blocks.column_bits})
        return dict(zip(("red_glow", "green_glow", "blue_glow"), array.textures, strict=True))

"""The body's pass: an adaptive grid of its own finds the images, which are blended over what is already drawn.

The picture's grid does not depend on time, so it is kept while the body moves. This one is traced for every frame, but
is fine only at the body's images and beside the shadow's edge.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from bhtrace.gpu.device import Target
from bhtrace.gpu.passes.cells import draw_squares
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.quality import QUALITIES, Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.view import View
from bhtrace.gpu.trace.worldline_table import TracedBody, WorldlineTables
from bhtrace.scene import Scene

# Draws the parts of the body that lie behind at least so many crossings of the equator, and at most so many.
DrawParts = Callable[[float, float], None]

_LAYER_NAMES = "offsets", "headings", "conditions", "crossings"
_MANY_CROSSINGS = 1000.0


class BodyPass:
    def __init__(self, tracer: Tracer) -> None:
        self._device, self._tables, self.grid = tracer.device, WorldlineTables(tracer.device), AdaptiveGrid(tracer)

    def in_sight(self, scene: Scene) -> TracedBody | None:
        """The scene's body, if the picture can show any of it."""
        shown = scene.body.model != "none" and scene.overlay.false_color in ("none", "shift")
        return self._tables.traced_body(scene) if shown else None

    def traced(
        self, target: Target, scene: Scene, view: View, quality: Quality, pixel: float, colors: dict[str, Any]
    ) -> DrawParts:
        """Find the body's images, and return what draws them. With no body to see, that does nothing.

        `colors` has the uniforms of blackbody.glsl, or in false color those of palette.glsl.
        """
        traced = self.in_sight(scene)
        if traced is None:
            return lambda least, most: None
        view = replace(view, disk=None, horizon=False, measure="shift", body=traced)
        grid = self.grid.get(GridRequest(view, _for_body(quality), (0,)))
        defines = {"FLAT": view.defines["FLAT"], **surface_defines(scene)}
        uniforms = colors | surface_uniforms(scene, traced) | {"View": grid.view_block, "pixel": pixel}

        def draw_parts(least: float, most: float) -> None:
            for squares, line_side in (grid.inner_ring, -1), (grid.ring, 1), (grid.pixels, 0):
                if squares:
                    shader = "shade/body/ring.vert" if line_side else "shade/body/cell.vert"
                    program = self._device.program(
                        shader, "shade/body/body.frag", PHOTON_RING=bool(line_side), **defines
                    )
                    own = dict(zip(_LAYER_NAMES, squares.blocks.transfer.textures, strict=True))
                    part = {"behind": (least, min(most, _MANY_CROSSINGS)), "line_side": line_side}
                    draw_squares(self._device, target, squares, program, uniforms | own | part, "over")

        return draw_parts


def surface_defines(scene: Scene) -> dict[str, bool]:
    """The switches of shade/body/light.glsl."""
    kind = {"PROBE": scene.body.model == "probe", "FALSE_COLOR": scene.overlay.false_color == "shift"}
    return kind | shift_defines(scene)


def surface_uniforms(scene: Scene, traced: TracedBody) -> dict[str, Any]:
    body = scene.body
    return {
        "gain": body.brightness * 2**scene.film.exposure,
        "body_radius": body.radius,
        "log_kelvin": math.log2(body.temperature),
        "beacon": (traced.table.clock_origin / body.period % 1, 1 / body.period),
    }


@lru_cache(maxsize=8)
def _for_body(quality: Quality) -> Quality:
    """The body is always interpolated, since its edge is filtered by the offset's slopes.

    Most of the picture is empty, so its grid starts a level coarser than any that is drawn.
    """
    cells = tuple(size for shift in range(7) if (size := 2 * LARGEST_CELL >> shift) >= quality.body_cell)
    return replace(quality, cells=cells, tolerance=quality.tolerance or QUALITIES["normal"].tolerance / 3)

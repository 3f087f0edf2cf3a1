"""The body's pass: an adaptive grid of its own finds the images, which are blended over what is already drawn.

The picture's grid does not depend on time, so it is kept while the body moves. This one is traced for every frame, but
is fine only at the body's images and beside the shadow's edge.
"""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from bhtrace.gpu.passes.cells import draw_squares
from bhtrace.gpu.passes.contract import FAR_DEPTH, Frame, Layer
from bhtrace.gpu.passes.spectrum import shift_defines
from bhtrace.gpu.quality import QUALITIES, Quality
from bhtrace.gpu.trace.adaptive_grid import AdaptiveGrid, GridRequest
from bhtrace.gpu.trace.grid_layout import LARGEST_CELL
from bhtrace.gpu.trace.grid_textures import INNER_RING, PIXELS
from bhtrace.gpu.trace.tracer import Tracer
from bhtrace.gpu.trace.worldline_table import TracedBody, WorldlineTables
from bhtrace.scene import Scene


class BodyPass:
    def __init__(self, tracer: Tracer) -> None:
        self._device, self._tables, self.grid = tracer.device, WorldlineTables(tracer.device), AdaptiveGrid(tracer)

    def in_sight(self, scene: Scene) -> TracedBody | None:
        """The scene's body, if the picture can show any of it."""
        shown = scene.body.model != "none" and scene.overlay.false_color in ("none", "shift")
        return self._tables.traced_body(scene) if shown else None

    def layers(self, frame: Frame) -> list[Layer]:
        """The body's parts are drawn between the disk's images, by the number of those that lie in front of them."""
        scene, device = frame.scene, self._device
        if (traced := self.in_sight(scene)) is None:
            return []
        view = replace(frame.view, disk=None, horizon=False, measure="shift", body=traced)
        grid = self.grid.get(GridRequest(view, _for_body(frame.quality), (0,)))
        defines = {"FLAT": view.defines["FLAT"], **view.lens_defines, **surface_defines(scene)}
        uniforms = frame.colors | surface_uniforms(scene, traced) | {"View": grid.view_block}
        uniforms["pixel"] = frame.sample.width

        def draw(least: float, most: float) -> None:
            for kind in reversed(grid.fine_lists(grid.layers[0])):
                shader = "shade/body/cell.vert" if kind == PIXELS else "shade/body/ring.vert"
                program = device.program(shader, "shade/body/body.frag", PHOTON_RING=kind != PIXELS, **defines)
                own = {"behind": (least, most), "line_side": -1.0 if kind == INNER_RING else 1.0}
                draw_squares(device, frame.target, grid.layers[0].blocks[kind], program, uniforms | own, "over")

        # A volume is one image. A thin disk's third is too thin for its order to show.
        images = min(len(frame.view.disk_images), 2) or int(scene.disk.model == "volume")
        nearer = [Layer(crossings, partial(draw, crossings, crossings)) for crossings in range(images)]
        return [*nearer, Layer(FAR_DEPTH, partial(draw, images, FAR_DEPTH))]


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

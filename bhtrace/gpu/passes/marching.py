"""Draws light that is marched along rays, with few rays where it is smooth.

The coarsest level has a ray every 4 pixels. Each finer one is the last enlarged, and is marched afresh in the cells
where that would show. Levels reach past the picture's borders, and their cells are laid out from its center, so
that a tile which starts at a multiple of 4 pixels gets the same rays as the whole.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from bhtrace import glsl
from bhtrace.gpu.device import Device, Texture
from bhtrace.gpu.targets import TargetCache
from bhtrace.gpu.trace.view import View, ViewBlock

_CELL = int(glsl.constant("shade/volume/rough.vert", "CELL"))  # texels
_SPARSE = 8  # pixels
_MAX_RAYS = 1 << 20  # in one draw
_MARGINS = {4: 12, 2: 4, 1: 0}  # the least, in pixels, by the spacing of a level's rays


class Medium(NamedTuple):
    view: View
    shader: str  # which includes shade/volume/march.glsl
    defines: dict[str, Any]
    uniforms: dict[str, Any]
    edge_rays: int = 0  # for a pixel on the shadow's edge, if the shader can take several


class Marcher:
    def __init__(self, device: Device) -> None:
        self._device, self._view_block = device, ViewBlock(device)
        self._levels = {spacing: TargetCache(device) for spacing in _MARGINS}
        self._sparse = TargetCache(device)

    def march(self, medium: Medium, tolerance: float) -> Texture:
        """Returns the light, which may reach past the view. With a `tolerance` of 0, every pixel is marched."""
        device, (view, shader, defines, uniforms, edge_rays) = self._device, self._completed(medium)
        anchor = [math.floor(part / _CELL) * _CELL for part in view.uniforms["lens"]["center"]]
        coarse, coarse_corner = None, anchor
        for spacing, margin in _MARGINS.items() if tolerance else [(1, 0)]:
            cell = spacing * _CELL
            corner = [-margin - (-margin - part) % cell for part in anchor]
            across, down = (-(-(side + 2 * margin + cell - _CELL) // cell) for side in view.size)
            level = self._levels[spacing].get((across * _CELL, down * _CELL), "rgba32f" if spacing > 1 else "rgba16f")
            uniforms["grid"] = *corner, spacing
            if edge_rays:
                uniforms["edge_rays"] = edge_rays if spacing == 1 else 1
            if coarse is None:
                program = device.program("common/screen.vert", shader, **defines)
                for top, rows in self._bands(across, down):
                    device.draw(
                        program, replace(level, scissor=(0, top * _CELL, level.size[0], rows * _CELL)), uniforms
                    )
            else:
                placing = tuple((new - old) / (2 * spacing) for new, old in zip(corner, coarse_corner, strict=True))
                source, doubler = (
                    {"coarse": coarse.texture, "placing": placing},
                    "double" if spacing > 1 else "double_last",
                )
                device.draw(device.program("common/screen.vert", f"shade/volume/{doubler}.frag"), level, source)
                program = device.program("shade/volume/rough.vert", shader, **defines)
                own = uniforms | source | {"cells": (across, down), "tolerance": tolerance}
                for top, rows in self._bands(across, down):
                    device.draw(program, level, own, rows * across, first=top * across, points=True)
            coarse, coarse_corner = level, corner
        return level.texture

    def sparse(self, medium: Medium) -> tuple[Texture, dict[str, Any]]:
        """A ray for every 8 pixels. It comes with the uniforms that say which view and which pixels they belong to."""
        view, shader, defines, uniforms, _ = self._completed(medium)
        corner = [math.floor(part) % _SPARSE - 3 * _SPARSE for part in view.uniforms["lens"]["center"]]
        level = self._sparse.get((view.size[0] // _SPARSE + 6, view.size[1] // _SPARSE + 6), "rgba32f")
        placing = {"View": uniforms["View"], "grid": (*corner, _SPARSE)}
        program = self._device.program("common/screen.vert", shader, **defines)
        self._device.draw(program, level, uniforms | placing | {"edge_rays": 1})
        return level.texture, placing

    def _completed(self, medium: Medium) -> Medium:
        view = medium.view
        defines = medium.defines | {key: view.defines[key] for key in ("FLAT", "KERR", "PINHOLE_ONLY")}
        return medium._replace(defines=defines, uniforms=medium.uniforms | {"View": self._view_block.holding(view)})

    def _bands(self, across: int, down: int) -> Iterator[tuple[int, int]]:
        """The first row and the rows of cells in each draw. Each goes to the GPU alone, because of its watchdog."""
        rows = max(_MAX_RAYS // (across * _CELL**2), 1)
        for top in range(0, down, rows):
            yield top, min(rows, down - top)
            if down > rows:
                self._device.flush()

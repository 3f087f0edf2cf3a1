"""What `scene.overlay` asks to have drawn over the picture, one module an overlay."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from bhtrace.gpu.renderer import Renderer
from bhtrace.physics.view import pixel_looks
from bhtrace.scene import Scene
from bhtrace.viewer.overlays.cards import Block, Card, draw_cards
from bhtrace.viewer.overlays.critical import draw_critical_curves
from bhtrace.viewer.overlays.false_color import false_color_key
from bhtrace.viewer.overlays.outline import draw_outline
from bhtrace.viewer.overlays.pen import Box, Pen, Point, clipped
from bhtrace.viewer.overlays.rays import ray_card
from bhtrace.viewer.overlays.sheet import Sheet
from bhtrace.viewer.overlays.sky_map import sky_map_card
from bhtrace.viewer.overlays.split import draw_divider
from bhtrace.viewer.overlays.star import chosen_star, draw_star
from bhtrace.viewer.overlays.units import units_card

__all__ = ["Overlays", "picked"]


class Overlays:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._memory: dict[Hashable, Any] = {}

    def draw(self, scene: Scene, size: tuple[int, int], area: Box, text_size: float, quick: bool) -> None:
        """Submit the overlays to the current ImGui frame. Cards stay inside `area`; `quick` is for a moving view."""
        overlay, pen, divider = scene.overlay, Pen(max(round(text_size), 2)), round(scene.overlay.split * size[0])

        def sheet(side: Scene, left: float, right: float) -> Sheet:
            return Sheet(self._renderer, side, size, (left, 0, right, size[1]), pen, quick, self._memory)

        main = sheet(scene, divider, size[0])
        if divider:
            _draw_marks(sheet(scene.updated({"hole.lensing": False}), 0, divider))
        legend = _draw_marks(main)
        cards = [
            ray_card(main) if overlay.rays else [],
            [*(false_color_key(overlay.false_color) if overlay.false_color != "none" else []), *legend],
            sky_map_card(main, chosen_star(scene)) if overlay.critical else [],
            units_card(scene) if overlay.units else [],
        ]
        if overlay.split:
            area = draw_divider(pen, divider, size[1], area, scene.hole.lensing)
        draw_cards([card for card in cards if card], area, pen.em)


def picked(scene: Scene, size: tuple[int, int], pixel: Point) -> Scene:
    """With the ray inset following the light of `pixel`."""
    return scene.updated({"overlay.rays": True, "overlay.ray": pixel_looks(scene, size, np.array(pixel)).tolist()})


def _draw_marks(sheet: Sheet) -> Card:
    """Those on the picture itself. Returns their legend."""
    overlay = sheet.scene.overlay
    legend: list[Block] = []
    with clipped(sheet.box):
        star = draw_star(sheet) if overlay.star.strip() else []
        legend += draw_critical_curves(sheet) if overlay.critical else []
        legend += draw_outline(sheet) if overlay.outline else []
    return [*legend, *star]

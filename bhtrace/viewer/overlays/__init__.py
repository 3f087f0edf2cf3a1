"""What `scene.overlay` asks to have drawn over the picture, one module an overlay."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.gpu.renderer import Renderer
from bhtrace.physics.view import look_pixels, pixel_looks
from bhtrace.scene import Scene
from bhtrace.viewer.overlays.cards import Card, draw_cards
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
        overlay, pen, divider = scene.overlay, Pen(max(round(text_size), 2)), _divider(scene, size)
        whole = Sheet(self._renderer, scene, size, (0, 0, *size), pen, quick, self._memory)
        sides = [replace(whole, scene=_straight(scene), box=(0, 0, divider, size[1]))] if divider else []
        sides += [replace(whole, box=(divider, 0, *size))] if divider < size[0] else []
        *_, marks = [_draw_marks(side) for side in sides]  # the legend speaks of the last side
        colors = false_color_key(overlay.false_color) if overlay.false_color != "none" else []
        outline = draw_outline(whole) if overlay.outline else []  # across a split, to compare with the black ball
        cards = [
            ray_card(_side_of_ray(sides)) if overlay.rays else [],
            [*colors, *outline, *marks],
            sky_map_card(sides[-1], chosen_star(scene)) if overlay.critical else [],
            units_card(scene) if overlay.units else [],
        ]
        if overlay.split:
            area = draw_divider(pen, divider, size[1], area, scene.hole.lensing)
        draw_cards([card for card in cards if card], area, pen.em)


def picked(scene: Scene, size: tuple[int, int], pixel: Point) -> Scene:
    """With the ray inset following the light of `pixel`."""
    look = pixel_looks(_straight(scene) if pixel[0] < _divider(scene, size) else scene, size, np.array(pixel))
    return scene.updated({"overlay.rays": True, "overlay.ray": look.tolist()})


def _divider(scene: Scene, size: tuple[int, int]) -> int:
    return round(scene.overlay.split * size[0])


def _straight(scene: Scene) -> Scene:
    return scene.updated({"hole.lensing": False})


def _side_of_ray(sides: list[Sheet]) -> Sheet:
    first, look = sides[0], np.array(sides[0].scene.overlay.ray)
    return first if look.any() and 0 <= look_pixels(first.scene, first.size, look)[0] < first.box[2] else sides[-1]


def _draw_marks(sheet: Sheet) -> Card:
    """Those that differ between the sides of a split. Returns their legend."""
    overlay = sheet.scene.overlay
    with clipped(sheet.box):
        star = draw_star(sheet) if overlay.star.strip() else []  # first, or its tracks would hide the second curve
        return [*(draw_critical_curves(sheet) if overlay.critical else []), *star]

"""Draws the overlays that `scene.overlay` asks for. Each overlay has a module of its own."""

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.cards import Card, arranged, draw_cards
from bhtrace.overlays.critical import draw_critical_curves
from bhtrace.overlays.false_color import false_color_key
from bhtrace.overlays.labels import draw_labels
from bhtrace.overlays.outline import draw_outline
from bhtrace.overlays.panes import Pane, Point, eye_panes, pane_at
from bhtrace.overlays.pen import Box, Pen, clipped
from bhtrace.overlays.rays import mark_ray, picked_look, ray_card
from bhtrace.overlays.sky_map import sky_map_card
from bhtrace.overlays.split import draw_divider
from bhtrace.overlays.star import chosen_star, draw_star
from bhtrace.overlays.units import units_card
from bhtrace.physics.stereo import eyes
from bhtrace.physics.view import look_pixels, pixel_looks
from bhtrace.scene import Scene
from bhtrace.scene.labels import without_ray_labels

__all__ = ["Overlays", "picked"]


class Overlays:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer
        self._memories: defaultdict[int | None, dict[Hashable, Any]] = defaultdict(dict)  # by eye

    def draw(
        self, scene: Scene, size: Size, area: Box, text_size: float, quick: bool, origin: tuple[int, int] = (0, 0)
    ) -> None:
        """Submit the overlays to the current ImGui frame. Cards stay inside `area`; `quick` is for a moving view.

        In stereo each eye's view has its own marks, but the picked ray is that of a camera between the eyes.
        """
        with clipped((0, 0, math.inf, area[3])):  # so that no line runs through a caption
            self._draw(scene, Pane(size, origin), area, Pen(max(round(text_size), 2)), quick)

    def _draw(self, scene: Scene, picture: Pane, area: Box, pen: Pen, quick: bool) -> None:
        overlay, panes = scene.overlay, eye_panes(scene, picture)
        middles = [Canvas(self._renderer, scene, pane, pane.box, pen, quick, self._memories[None]) for pane in panes]
        views = middles
        if len(panes) > 1:
            pairs = enumerate(zip(middles, eyes(scene), strict=True))
            views = [replace(canvas, scene=eye, memory=self._memories[side]) for side, (canvas, eye) in pairs]
        *_, legend = [_draw_view(view) for view in views]
        rays = [_side_of_ray(middle) for middle in middles] if overlay.rays else []
        for side in rays:
            mark_ray(side)
        cards = [
            ray_card(rays[0]) if rays else [],
            [*(false_color_key(overlay.false_color) if overlay.false_color != "none" else []), *legend],
            sky_map_card(_sides(views[-1])[-1], chosen_star(scene)) if overlay.critical else [],
            units_card(scene) if overlay.units else [],
        ]
        if overlay.split:
            area, *_ = [draw_divider(pen, _divider(scene, pane), pane.box, area, scene.hole.lensing) for pane in panes]
        cards, rooms = [card for card in cards if card], _rooms(area, panes)
        for room in rooms:
            draw_cards(cards, room, pen.em)
        if overlay.labels:
            covered = [box for room in rooms for box in arranged(cards, room, pen.em)[1]]
            for view in views:
                draw_labels(_sides(view), area, covered)


def picked(scene: Scene, size: Size, pixel: Point, origin: tuple[int, int] = (0, 0)) -> Scene:
    """With the ray inset following the light of `pixel`, unless that is in the black around the picture."""
    pane = pane_at(scene, Pane(size, origin), pixel)
    side, local = _straight(scene) if pixel[0] < _divider(scene, pane) else scene, np.subtract(pixel, pane.origin)
    look = pixel_looks(side, pane.size, local)
    if not (
        np.all((local >= 0) & (local <= pane.size)) and np.abs(look_pixels(side, pane.size, look) - local).max() < 1
    ):
        return scene
    rays = {"overlay.rays": True, "overlay.ray": look.tolist(), "overlay.second_ray": (0.0, 0.0, 0.0)}
    return scene.updated(rays | {"overlay.labels": without_ray_labels(scene.overlay.labels)})


def _rooms(area: Box, panes: list[Pane]) -> list[Box]:
    """Eyes that are side by side each have their own cards, since one set at full size would hide an eye's hole."""
    left, top, right, bottom = area
    middle = panes[-1].origin[0]
    return [area] if middle == panes[0].origin[0] else [(left, top, middle, bottom), (middle, top, right, bottom)]


def _divider(scene: Scene, pane: Pane) -> int:
    return pane.origin[0] + round(scene.overlay.split * pane.size[0])


def _straight(scene: Scene) -> Scene:
    return scene.updated({"hole.lensing": False})


def _sides(whole: Canvas) -> list[Canvas]:
    """Of a split view, from the left. Any other view has one."""
    (left, top, right, bottom), divider = whole.box, _divider(whole.scene, whole.pane)
    sides = [replace(whole, scene=_straight(whole.scene), box=(left, top, divider, bottom))] if divider > left else []
    return sides + ([replace(whole, box=(divider, top, right, bottom))] if divider < right else [])


def _side_of_ray(whole: Canvas) -> Canvas:
    sides, look = _sides(whole), picked_look(whole.scene)
    return sides[0] if look is not None and sides[0].holds(sides[0].pixels(look)) else sides[-1]


def _draw_view(whole: Canvas) -> Card:
    """The marks on one eye's view. Returns their legend, which speaks of the last side."""
    *_, marks = [_draw_marks(side) for side in _sides(whole)]
    with clipped(whole.box):  # the outline runs across a split, to compare with the black ball
        return [*(draw_outline(whole) if whole.scene.overlay.outline else []), *marks]


def _draw_marks(canvas: Canvas) -> Card:
    """Those that differ between the sides of a split. Returns their legend."""
    overlay = canvas.scene.overlay
    with clipped(canvas.box):
        star = draw_star(canvas) if overlay.star.strip() else []  # first, or its tracks would hide the second curve
        return [*(draw_critical_curves(canvas) if overlay.critical else []), *star]

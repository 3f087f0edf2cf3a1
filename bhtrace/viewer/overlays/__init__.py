"""What `scene.overlay` asks to have drawn over the picture, one module an overlay."""

import numpy as np

from bhtrace.gpu.renderer import Renderer
from bhtrace.physics.view import pixel_looks
from bhtrace.scene import Scene
from bhtrace.viewer.overlays.cards import Block, draw_cards
from bhtrace.viewer.overlays.outline import draw_outline
from bhtrace.viewer.overlays.pen import Box, Pen, Point
from bhtrace.viewer.overlays.sheet import Sheet
from bhtrace.viewer.overlays.split import draw_divider

__all__ = ["Overlays", "picked"]


class Overlays:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer = renderer

    def draw(self, scene: Scene, size: tuple[int, int], area: Box, text_size: float, quick: bool) -> None:
        """Submit the overlays to the current ImGui frame. Cards stay inside `area`; `quick` is for a moving view."""
        pen = Pen(max(round(text_size), 1))
        legend: list[Block] = []
        if scene.overlay.outline:
            legend += draw_outline(Sheet(scene, size, (0, 0, *size), pen, quick))
        if scene.overlay.split:
            area = draw_divider(pen, round(scene.overlay.split * size[0]), size[1], area, scene.hole.lensing)
        draw_cards([legend] if legend else [], area, pen.em)


def picked(scene: Scene, size: tuple[int, int], pixel: Point) -> Scene:
    """With the ray inset following the light of `pixel`."""
    return scene.updated({"overlay.rays": True, "overlay.ray": pixel_looks(scene, size, np.array(pixel)).tolist()})

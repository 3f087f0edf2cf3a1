"""The viewer's overlays and captions on a finished picture, with no window: for stills and movies."""

from contextlib import closing

import numpy as np

from bhtrace.gpu.jobs import finish
from bhtrace.gpu.renderer import Renderer
from bhtrace.scene import Scene
from bhtrace.scene.schema import Overlay
from bhtrace.viewer.gui import Gui, keeping_context
from bhtrace.viewer.overlays import Overlays

_LINES = 32  # of text in the picture's height, as in the viewer


def has_marks(scene: Scene) -> bool:
    """Whether the scene asks for anything to be drawn over its picture."""
    return scene.overlay != Overlay(ray=scene.overlay.ray)


class Annotator:
    def __init__(self, renderer: Renderer) -> None:
        self._renderer, self._overlays = renderer, Overlays(renderer)

    def annotate(self, pixels: np.ndarray, scene: Scene, caption: object = None) -> np.ndarray:
        """A copy of `pixels`, uint8 (H, W, 3), with the scene's overlays and any `caption` on it."""
        renderer, (height, width) = self._renderer, pixels.shape[:2]
        size, text_size = (width, height), max(round(min(height, width * 3 / 4) / _LINES), 6)
        finish(renderer.prepare(scene))  # which also makes the renderer's OpenGL context the current one
        target = renderer.device.target("annotated", size, "f1")
        target.texture.write(np.dstack([pixels[::-1], np.full((height, width), 255, np.uint8)]).tobytes())
        with (
            keeping_context(),
            closing(Gui(renderer.ctx, renderer.device.shaders)) as gui,
            gui.frame(size, target.framebuffer),
        ):
            self._overlays.draw(scene, size, (0, 0, width, height), text_size, False)
        return target.read(size, 3, "f1")[::-1].copy()

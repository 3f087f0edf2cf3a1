"""The viewer's overlays and captions on a finished picture, with no window: for stills and movies."""

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from bhtrace.assets.images.resampling import LANCZOS, resized
from bhtrace.experiments.table import Measurement
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.post.tiles import cut
from bhtrace.gpu.renderer import Renderer
from bhtrace.lessons.files import Caption
from bhtrace.overlays.caption import draw_caption
from bhtrace.overlays.diagrams.laboratory import LaboratoryLayout
from bhtrace.overlays.drawing import Overlays
from bhtrace.overlays.gui.backend import Gui, keeping_context
from bhtrace.overlays.gui.pen import layers
from bhtrace.overlays.panes import Pane, text_size
from bhtrace.physics.camera.stereo import eye_windows, eyes
from bhtrace.scene import Scene
from bhtrace.scene.schema import Overlay

_SCREEN_SCALE = 0.5  # lets a small picture have smaller text than a small window would
_TILE = 4096  # pixels: a poster can be larger than any texture


def has_marks(scene: Scene) -> bool:
    """Whether the scene asks for anything to be drawn over its picture."""
    return scene.overlay != Overlay(ray=scene.overlay.ray) or scene.telescope.image != "none"


class Annotator:
    def __init__(self, renderer: Renderer, basic: bool = False, measurements: Sequence[Measurement] = ()) -> None:
        self._renderer, self._overlays = renderer, Overlays(renderer, basic)
        self._overlays.measurements = measurements

    def annotate(self, pixels: np.ndarray, scene: Scene, caption: Caption | None = None) -> np.ndarray:
        """A copy of `pixels`, uint8 (H, W, 3), with the scene's overlays and any `caption` on it."""
        if scene.camera.stereo not in ("side-by-side", "top-bottom"):
            return self._one_eye(pixels, scene.updated({"camera.stereo": "none"}), caption)
        marked = pixels.copy()
        for eye, window in zip(eyes(scene), eye_windows(scene, pixels.shape[1::-1]), strict=True):
            marked[window] = self._one_eye(pixels[window], eye, caption)
        return marked

    def _one_eye(self, pixels: np.ndarray, scene: Scene, caption: Caption | None) -> np.ndarray:
        renderer, (height, width) = self._renderer, pixels.shape[:2]
        size, em = (width, height), text_size((width, height), _SCREEN_SCALE, 1.0)
        finish(renderer.prepare(scene))
        device, layout = renderer.device, None
        if scene.overlay.in_laboratory:
            layout = LaboratoryLayout.of(scene, size, em, whole=size)
            pixels = _in_inset(pixels, layout)
        with device.active(), keeping_context(), closing(Gui(device)) as gui:
            with gui.recording(size), layers() as go_under:
                on_dome = scene.camera.projection == "fisheye" and not layout
                taken = draw_caption(caption, (0, 0, width, height), em) if caption and not on_dome else 0
                go_under()
                if on_dome:
                    self._overlays.draw_dome(scene, Pane(size), em, False, caption)
                elif layout:
                    self._overlays.draw_laboratory(scene, layout, (0, 0, width, height - taken), em, False)
                else:
                    self._overlays.draw(scene, size, (0, 0, width, height - taken), em, False)
            marked = np.empty_like(pixels)
            for tile in cut(size, _TILE):
                part = pixels[tile.window][::-1]  # ImGui is drawn as on a screen, whose first row is the bottom one
                target = device.target(tile.size, "rgba8")
                device.write(target.texture, np.dstack([part, np.full(part.shape[:2], 255, np.uint8)]))
                gui.draw(target, tile.origin)
                marked[tile.window] = device.read(target, components=3)[::-1]
        return marked


def _in_inset(pixels: np.ndarray, layout: LaboratoryLayout) -> np.ndarray:
    """A black picture of the same size, with this one shrunk into the laboratory's inset."""
    page, (left, top, right, bottom) = np.zeros_like(pixels), map(int, layout.inset.box)
    place = page[top:bottom, left:right]
    place[:] = np.rint(resized(pixels, layout.inset.size, LANCZOS)).clip(0, 255)[: len(place), : place.shape[1]]
    return page

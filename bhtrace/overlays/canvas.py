"""What an overlay draws on: one eye's view, or one side of it when it is split."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.gui.pen import Box, Pen, runs
from bhtrace.overlays.panes import Pane
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import look_pixels
from bhtrace.scene import Scene

T = TypeVar("T")

_JUMP = 0.45  # of the picture's width. A longer step has crossed a panorama's seam.


@dataclass(frozen=True)
class Canvas:
    renderer: Renderer
    scene: Scene
    pane: Pane
    box: Box  # the part of the pane that shows this scene
    pen: Pen
    quick: bool
    memory: dict[Hashable, Any]  # lasts from frame to frame
    basic: bool = False  # as in Overlays

    def cached(self, name: str, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gave last time, if the observer and `key` are the same and it was not made more quickly."""
        slot, subject = (name, self.scene.hole.lensing), (observer_of(self.scene), key)
        known, quick, value = self.memory.get(slot, (None, True, None))
        if known != subject or quick > self.quick:
            value = make()
            self.memory[slot] = subject, self.quick, value
        return value

    def lines(self, *curves: np.ndarray) -> list[np.ndarray]:
        """The visible parts of curves of looks (N, 3), in pixels."""
        gap = np.full((1, 3), np.nan)
        looks = np.concatenate([gap, *(part for curve in curves for part in (curve, gap))])
        return runs(self.pixels(looks), self.box, _JUMP * self.pane.size[0])

    def pixels(self, looks: np.ndarray) -> np.ndarray:
        return look_pixels(self.scene, self.pane.size, looks) + self.pane.origin

    def holds(self, pixels: np.ndarray) -> np.ndarray | np.bool_:
        return ((pixels >= self.box[:2]) & (pixels <= self.box[2:])).all(axis=-1)


def closed(curve: np.ndarray) -> np.ndarray:
    return np.concatenate([curve, curve[:1]])

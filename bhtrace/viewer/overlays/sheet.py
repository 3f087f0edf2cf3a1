"""What an overlay draws on: the picture, or one side of a split picture."""

from dataclasses import dataclass

import numpy as np

from bhtrace.physics.view import look_pixels
from bhtrace.scene import Scene
from bhtrace.viewer.overlays.pen import Box, Pen, runs

_JUMP = 0.45  # of the picture's width. A longer step has crossed a panorama's seam.


@dataclass(frozen=True)
class Sheet:
    scene: Scene
    size: tuple[int, int]
    box: Box  # the part of the picture that shows this scene
    pen: Pen
    quick: bool

    def lines(self, looks: np.ndarray) -> list[np.ndarray]:
        """The visible parts of a closed curve of looks (N, 3), in pixels."""
        pixels = look_pixels(self.scene, self.size, np.concatenate([looks, looks[:1]]))
        return runs(pixels, self.box, _JUMP * self.size[0])

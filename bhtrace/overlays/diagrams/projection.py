"""How a diagram maps the space around the hole onto pixels, and pixels back into the diagram's plane."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bhtrace.overlays.panes import Box, Point

NORTH = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Projection:
    """An orthographic view of a plane through the hole."""

    axes: np.ndarray  # (3, 2): the directions in space that run rightward and downward
    center: np.ndarray  # the hole's pixel
    scale: float  # pixels per M

    @classmethod
    def fitted(cls, axes: np.ndarray, box: Box, reach: float) -> "Projection":
        """With the hole in the middle of `box`, whose nearest edge is `reach` away from it."""
        return cls(axes, np.add(box[:2], box[2:]) / 2, max(min(box[2] - box[0], box[3] - box[1]), 1) / 2 / reach)

    @property
    def normal(self) -> np.ndarray:
        """The direction toward the reader."""
        return np.cross(self.axes[:, 1], self.axes[:, 0])

    def pixels(self, places: np.ndarray) -> np.ndarray:
        return self.center + self.scale * places @ self.axes

    def place(self, pixel: Point) -> np.ndarray:
        return self.axes @ (pixel - self.center) / self.scale


@dataclass(frozen=True)
class DrawnLaboratory:
    """Where the diagram was last drawn, for whatever turns the mouse's pixels into places."""

    box: Box
    view: Projection
    em: int
    # On a wormhole's surface, this gives the angle at which the camera's ray heads for a pixel.
    aim_at: Callable[[Projection, tuple[float, float]], float] | None = None

    @property
    def reach(self) -> float:
        return max(min(self.box[2] - self.box[0], self.box[3] - self.box[1]), 1) / 2 / self.view.scale


def plane_axes(normal: np.ndarray) -> np.ndarray:
    """The axes of the plane with this unit normal, seen from its northern side with longitude 0 on the left."""
    x, y, z = (normal * math.copysign(1, normal[2] + 1e-9)).tolist()
    # These are -x and y, turned by the shortest rotation that takes the north to the normal.
    return np.array([[x * x / (1 + z) - 1, -x * y / (1 + z)], [x * y / (1 + z), 1 - y * y / (1 + z)], [x, -y]])

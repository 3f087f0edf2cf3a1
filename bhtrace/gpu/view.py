"""A scene's camera, as the shaders take it. Equal values trace equal rays, so they also key the caches."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.physics import kerr
from bhtrace.physics.observer import Observer, observer_of
from bhtrace.physics.view import camera_axes
from bhtrace.scene import Scene


@dataclass(frozen=True)
class View:
    """All that decides the rays through one tile of a picture. The camera's phi does not: it only turns them."""

    observer: Observer
    axes: tuple[float, ...]
    scale: float
    center: tuple[float, float]
    size: Size

    @classmethod
    def of(cls, scene: Scene, size: Size, shift: tuple[float, float] = (0, 0)) -> "View":
        """The whole picture, with every ray moved by `shift` pixels."""
        scale = 2 * math.tan(math.radians(scene.camera.fov) / 2) / size[0]
        center = size[0] / 2 - shift[0], size[1] / 2 - shift[1]
        return cls(observer_of(scene), tuple(camera_axes(scene).flat), scale, center, size)

    @property
    def defines(self) -> dict[str, Any]:
        """Which equations trace it."""
        return {"FLAT": not self.observer.lensing, "KERR": self.observer.lensing and self.observer.spin != 0}

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        """Those of shaders/view.glsl."""
        observer = self.observer
        camera = {
            "launch": observer.ray_matrix(),
            "a": observer.spin if observer.lensing else 0.0,
            "u": 1 / observer.r,
            "u_plus": 1 / kerr.horizons(observer.spin)[0],
            "polar": observer.sin_cos,
        }
        lens = {"axes": np.reshape(self.axes, (3, 3)), "center": self.center, "scale": self.scale}
        return {"camera": camera, "lens": lens}

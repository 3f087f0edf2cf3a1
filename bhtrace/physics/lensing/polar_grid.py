"""Polar coordinates on the camera's sky, about the shadow's center."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np

from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import Observer
from bhtrace.scene import Scene


class TracedRays(Protocol):
    @property
    def sky(self) -> np.ndarray: ...

    @property
    def disk_r(self) -> np.ndarray: ...

    @property
    def disk_phi(self) -> np.ndarray: ...


Trace = Callable[[Scene, np.ndarray], TracedRays]  # as Renderer.trace


class PolarGrid:
    """Meridians: great circles from the center through `count` points of the outline. The first goes upward."""

    def __init__(self, observer: Observer, count: int) -> None:
        self.center, edge = shadow.center(observer), shadow.outline(observer, count)
        cos = edge @ self.center
        across = edge - np.outer(cos, self.center)
        sin = np.linalg.norm(across, axis=1)
        self._headings = across / sin[:, None]
        self.radii = np.arctan2(sin, cos)  # of the shadow along each, in radians

    def looks(self, meridians: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """The looks (..., 3) that lie `angles` from the center along the numbered `meridians`."""
        return np.cos(angles)[..., None] * self.center + np.sin(angles)[..., None] * self._headings[meridians]


class PolarTracer:
    """Traces along the meridians of a camera that falls past the scene's own.

    Cameras at one place see the same lensing, aberrated, and a falling one never sees it squeezed to one side.
    Nothing falls into a wormhole, so there the camera hovers, and the shadow is all that shows the far sky.
    """

    def __init__(self, scene: Scene, trace: Trace, count: int) -> None:
        fall = {"camera.motion": "fall", "camera.energy": 1, "camera.drift": (0, 0, 0), "camera.phi": 0}
        wormhole = scene.is_wormhole
        fall = {"camera.motion": "hover", "camera.phi": 0} if wormhole else fall
        fall |= {"disk.model": "none", "hole.grid": False}
        self._scene, self._trace, self._camera = scene.updated(fall), trace, observer_of(scene)
        self._grid = PolarGrid(observer_of(self._scene), count)
        # A wormhole that bends no light hides nothing.
        self.radii = np.full(count, 1e-3) if wormhole and not scene.hole.lensing else self._grid.radii
        # The smallest gap worth tracing, a little inside the third critical curve. Near the singularity the whole sky
        # crowds toward the shadow.
        self.nearest = 2e-4 * self.radii.min() * (1 if wormhole else min(scene.camera.r / 3, 1) ** 1.5)

    def looks(self, meridians: np.ndarray, gaps: np.ndarray) -> np.ndarray:
        """The falling camera's looks (..., 3), `gaps` radians outside the shadow."""
        return self._grid.looks(meridians, self.radii[meridians] + gaps)

    def sky(self, looks: np.ndarray) -> np.ndarray:
        """What they see, as traced: `view.azimuth_turn` makes it true. NaN stays NaN."""
        sky, known = np.full(looks.shape, np.nan), np.isfinite(looks[..., 0])
        sky[known] = self._trace(self._scene, looks[known]).sky
        return sky

    def as_seen(self, looks: np.ndarray) -> np.ndarray:
        """The same rays' looks for the scene's own camera."""
        return _aberrated(looks, observer_of(self._scene), self._camera)

    def leading_to(self, seen: np.ndarray, count: int) -> np.ndarray:
        """The falling camera's looks (count, N, 3) along the meridians of the scene's own looks `seen` (N, 3).

        They start opposite the shadow's center, and crowd toward their ends, which they do not quite reach.
        """
        ends, center = _aberrated(seen, self._camera, observer_of(self._scene)), self._grid.center
        across = ends - np.outer(ends @ center, center)
        sin = np.linalg.norm(across, axis=1)
        last = np.arctan2(sin, ends @ center)
        angles = (last + (math.pi - last) * np.geomspace(0.99, self.nearest / 10, count)[:, None])[..., None]
        return np.cos(angles) * center + np.sin(angles) * across / np.maximum(sin, 1e-30)[:, None]


def _aberrated(looks: np.ndarray, source: Observer, target: Observer) -> np.ndarray:
    """One observer's looks as those of another at the same place."""
    if target.is_on_horizon(1e-9):  # The quotient of the two matrices is still smooth there.
        source, target = replace(source, r=source.r + 1e-6), replace(target, r=target.r + 1e-6)
    rays = np.insert(looks, 0, 1, axis=-1) @ np.linalg.solve(target.ray_matrix(), source.ray_matrix()).T
    return rays[..., 1:] / rays[..., :1]

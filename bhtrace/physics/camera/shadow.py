"""The analytic outline of the shadow, as the camera sees it."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bhtrace.physics.spacetimes import Observer


def outline(observer: Observer, count: int = 360) -> np.ndarray:
    """`count` looks around the edge of the shadow, (count, 3). With lensing off, around the black ball."""
    if observer.is_on_horizon(1e-6):  # The outline is smooth there, so a nearby one will do.
        observer = replace(observer, r=observer.r + 1e-4)
    rays = np.linalg.solve(observer.ray_matrix(), observer.spacetime.outline_rays(observer, count))
    looks = (rays[1:] / rays[0]).T
    return looks / np.linalg.norm(looks, axis=1, keepdims=True)


def center(observer: Observer) -> np.ndarray:
    """The look at the middle of the shadow, also where that covers more than half the sky."""
    top, left, bottom, right = outline(observer, 4)
    normal = np.cross(top - bottom, right - left)
    return normal / np.linalg.norm(normal)


@lru_cache(maxsize=4)
def cone(observer: Observer) -> tuple[np.ndarray, float]:
    """The circle that the shadow roughly fills: the look at its middle, and its angular radius in degrees."""
    middle = center(observer)
    return middle, math.degrees(np.arccos(np.clip(outline(observer, 4) @ middle, -1, 1)).mean())

"""Where a camera is along a wormhole. Lengths are in throat radii.

A place on the way through is measured by its progress, which is 0 in the middle and positive on the near side. Equal
steps of progress change the picture about equally: they are short at each mouth, and grow in proportion to the distance
from the nearer mouth, both out in the open and inside a long tunnel.
"""

import math

from bhtrace.scene import SETTINGS, Scene

_MOUTH_SCALE = 0.5  # the distance that one unit of progress covers at a mouth
_FARTHEST = SETTINGS["camera.r"].high or math.inf


def on_far_side(scene: Scene) -> bool:
    return scene.camera.r < 0


def own_sky_key(scene: Scene) -> str:
    """The setting that holds the sky of the side that the camera is on."""
    return "wormhole.sky" if on_far_side(scene) else "sky.image"


def beyond_mouth(scene: Scene) -> float:
    """The camera's distance from the nearer mouth, which is negative inside the tunnel."""
    return abs(scene.camera.r) - scene.wormhole.length / 2


def progress_at(scene: Scene, distance: float) -> float:
    """The progress at a signed distance from the middle, such as `camera.r`."""
    half = scene.wormhole.length / 2
    return math.copysign(math.asinh((abs(distance) - half) / _MOUTH_SCALE) + math.asinh(half / _MOUTH_SCALE), distance)


def distance_at(scene: Scene, progress: float) -> float:
    """The inverse of `progress_at`, which stops at the ends of the camera's range."""
    if abs(progress) >= progress_at(scene, _FARTHEST):
        return math.copysign(_FARTHEST, progress)
    half = scene.wormhole.length / 2
    distance = half + _MOUTH_SCALE * math.sinh(abs(progress) - math.asinh(half / _MOUTH_SCALE))
    return math.copysign(min(distance, _FARTHEST), progress) + 0.0


def distance_after_resizing(scene: Scene, length: float) -> float:
    """The `camera.r` that keeps its distance from the mouth, or its share of the tunnel, when the length changes."""
    if (outside := beyond_mouth(scene)) < 0:
        return scene.camera.r / scene.wormhole.length * length
    return math.copysign(min(length / 2 + outside, _FARTHEST), scene.camera.r)

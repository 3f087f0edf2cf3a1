"""The cameras at which the adaptive grid is compared with tracing every pixel, and the measure of their agreement."""

import numpy as np

import bhtrace

SIZE = (1280, 720)
STANDARD = {"hole.spin": 0.999, "camera.r": 5, "camera.motion": "orbit"}
CAMERAS = {
    "standard": {},
    "no spin": {"hole.spin": 0},
    "tilted": {"camera.theta": 63, "camera.roll": 20, "camera.aim": "shadow"},
    "far": {"camera.r": 1000, "camera.motion": "hover"},
    "farthest": {"camera.r": 10000, "camera.motion": "hover", "camera.fov": 2},
    "near": {"camera.r": 1.6, "camera.yaw": 150, "camera.fov": 120},
    "polar": {"camera.r": 8, "camera.theta": 0, "camera.motion": "hover"},
    "falling": {"hole.spin": 0.9, "camera.r": 3, "camera.theta": 70, "camera.motion": "fall", "camera.fov": 120},
    "inside": {"hole.spin": 0.9, "camera.r": 1.1, "camera.theta": 70, "camera.motion": "fall", "camera.yaw": 60},
    "flat edge": {"camera.r": 10, "camera.motion": "hover", "camera.fov": 10, "camera.yaw": -10.5},
    "round edge": {"camera.r": 10, "camera.motion": "hover", "camera.fov": 10, "camera.yaw": 39},
    "no lensing": {"hole.lensing": False, "camera.motion": "hover"},
}


def standard(**changes):
    return bhtrace.load_scene(None, STANDARD | changes)


def footprints(directions):
    """The longer side of each pixel's footprint; NaN beside the shadow."""
    return np.fmax(*(np.linalg.norm(np.gradient(directions, axis=axis), axis=2) for axis in (0, 1)))


def agreement(renderer, scene):
    """Of `normal` with `exact`: the shares of lit pixels within a quarter of a footprint, and of wrong shadow."""
    got, want = (renderer.lens_map(scene, SIZE, quality) for quality in ("normal", "exact"))
    dark = np.isnan(want[..., 0])
    assert dark.any()
    assert not dark.all()
    within = np.linalg.norm(got - want, axis=2) <= footprints(want) / 4
    return within[~dark].mean(), (np.isnan(got[..., 0]) != dark).mean()

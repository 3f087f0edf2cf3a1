"""Which way the camera faces, and which look belongs to which pixel."""

import math

import numpy as np
from pyglm import glm

from bhtrace.physics import shadow
from bhtrace.physics.observer import observer_of
from bhtrace.scene import Scene

_X, _Y, _Z = glm.dvec3(1, 0, 0), glm.dvec3(0, 1, 0), glm.dvec3(0, 0, 1)
_INWARD = np.array([[0.0, 0.0, -1.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]])


def camera_axes(scene: Scene) -> np.ndarray:
    """Columns right, up and forward, on the observer's (e_r, e_theta, e_phi)."""
    camera = scene.camera
    axes = _INWARD
    if camera.aim == "shadow":
        right, up, forward = shadow.center(observer_of(scene)) @ axes
        axes = axes @ _turn(_Y, math.degrees(math.atan2(right, forward)))
        axes = axes @ _turn(_X, -math.degrees(math.atan2(up, math.hypot(right, forward))))
    return axes @ _turn(_Y, camera.yaw) @ _turn(_X, -camera.pitch) @ _turn(_Z, -camera.roll)


def pixel_looks(scene: Scene, size: tuple[int, int], points: np.ndarray) -> np.ndarray:
    """The looks (..., 3) through `points` (..., 2): x and y in pixels from the top left corner of the picture."""
    film = (2 * np.asarray(points, float) - size) / size[0] * (1, -1) * math.tan(math.radians(scene.camera.fov) / 2)
    local = np.concatenate([film, np.ones_like(film[..., :1])], axis=-1)
    return local / np.linalg.norm(local, axis=-1, keepdims=True) @ camera_axes(scene).T


def traced_azimuth(scene: Scene) -> float:
    """The camera's ingoing Kerr azimuth in degrees. Rays are traced as if it were 0."""
    return scene.camera.phi % 360 + math.degrees(observer_of(scene).twist)


def azimuth_turn(scene: Scene) -> np.ndarray:
    """Takes traced directions to true sky directions."""
    return _turn(_Z, traced_azimuth(scene))


def sky_turn(scene: Scene) -> np.ndarray:
    """Takes a sky direction to the direction in the sky's own picture, undoing `sky.rotation`."""
    x, y, z = scene.sky.rotation
    return (_turn(_Z, z) @ _turn(_Y, y) @ _turn(_X, x)).T


def _turn(axis: glm.dvec3, degrees: float) -> np.ndarray:
    return np.array(glm.mat3_cast(glm.angleAxis(math.radians(degrees % 360), axis)))

"""Two eyes for one camera."""

import math

import numpy as np

from bhtrace.errors import InputError
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import aimed_along, camera_axes, film_scale, spherical_axes
from bhtrace.physics.spacetimes import throat_of
from bhtrace.physics.vectors import rotation
from bhtrace.scene import Scene

_SIZES = {"equirect": (4096, 2048), "fisheye": (2048, 2048)}


def eyes(scene: Scene) -> tuple[Scene, Scene]:
    """The left and right eye's scenes, set apart so that the hole and the sky differ by `camera.depth` in parallax.

    A pinhole's eyes turn in on the hole, which puts it at the depth of the screen. In a panorama or dome they stay
    parallel, since the sky is seen all around.
    """
    pinhole = scene.camera.projection == "pinhole"
    parallax = scene.camera.depth * (film_scale(scene, (1, 1))[0] if pinhole else 2.0)
    left, right = (_eye(scene, side * min(parallax, 0.5) / 2, pinhole) for side in (-1, 1))
    return left, right


def default_size(scene: Scene) -> tuple[int, int]:
    """Of a still or a movie. A panorama or a dome has its usual size for each eye."""
    if scene.camera.projection not in _SIZES:
        return 1920, 1080
    (width, height), stereo = _SIZES[scene.camera.projection], scene.camera.stereo
    return width << (stereo == "side-by-side"), height << (stereo == "top-bottom")


def eye_size(scene: Scene, size: tuple[int, int]) -> tuple[int, int]:
    (width, height), stereo = size, scene.camera.stereo
    return max(width >> (stereo == "side-by-side"), 1), max(height >> (stereo == "top-bottom"), 1)


def eye_windows(scene: Scene, size: tuple[int, int]) -> list[tuple[slice, slice]]:
    """The rows and columns of each eye's part of a picture. An odd size leaves a line between the two."""
    width, height = eye_size(scene, size)
    return [np.s_[:height, :width], np.s_[-height:, -width:]]


def _eye(scene: Scene, offset: float, turn_in: bool) -> Scene:
    """Moved to the right by `offset` of its distance, taking r, theta and phi as ordinary spherical coordinates."""
    camera = scene.camera
    frame = spherical_axes(camera.theta, camera.phi)
    axes = frame @ camera_axes(scene)
    x, y, z = place = frame[:, 0] + offset * axes[:, 0]
    theta, phi = math.degrees(math.atan2(math.hypot(x, y), z)), math.degrees(math.atan2(y, x))
    distance = camera.r * np.linalg.norm(place)
    if scene.is_wormhole:  # Its distance is then the radius of the sphere that it is on.
        throat = throat_of(scene)
        distance = camera.r + float(throat.radius(camera.r)) * offset * (frame[:, 0] @ axes[:, 0])
        axes = _transport(frame[:, 0], place, float(throat.radius_slope(camera.r))) @ axes
    if turn_in:
        cos, sin = math.cos(offset), math.sin(offset)
        axes = axes @ [[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]]
    phi = camera.phi + math.remainder(phi - camera.phi, 360)
    eye = scene.updated({"camera.theta": theta, "camera.phi": phi, "camera.stereo": "none"})
    for r in distance, camera.r:
        try:
            moved = aimed_along(eye.updated({"camera.r": r}), spherical_axes(theta, phi).T @ axes)
            observer_of(moved)
        except InputError:
            continue
        return moved
    return scene.updated({"camera.stereo": "none"})  # at the very limit of where a camera can be


def _transport(start: np.ndarray, end: np.ndarray, slope: float) -> np.ndarray:
    """The turn that keeps axes parallel on a step around a wormhole, where its radius grows at `slope`.

    There is none in flat space, where the slope is 1. In the tunnel the axes turn along with e_r.
    """
    normal = np.cross(start, end)
    if (sine := float(np.linalg.norm(normal))) < 1e-12:
        return np.eye(3)
    angle = (1 - slope) * math.atan2(sine, start @ end)
    return rotation(tuple(normal / sine), angle)

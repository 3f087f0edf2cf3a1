"""Which way the camera faces, and which look belongs to which pixel."""

import math

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.vectors import Vector, rotation
from bhtrace.scene import Scene

WIDEST_PINHOLE, NARROWEST_FISHEYE = 179.0, 180.0  # degrees
_X, _Y, _Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
_INWARD = np.array([[0.0, 0.0, -1.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]])


def camera_axes(scene: Scene) -> np.ndarray:
    """Columns right, up and forward, on the observer's (e_r, e_theta, e_phi)."""
    camera = scene.camera
    axes = _inward(camera.bank)
    if camera.aim == "shadow":
        yaw, pitch = inward_angles(shadow.center(observer_of(scene)), camera.bank)
        axes = axes @ _turn(_Y, yaw) @ _turn(_X, -pitch)
    axes = axes @ _turn(_Y, camera.yaw) @ _turn(_X, -camera.pitch) @ _turn(_Z, -camera.roll)
    return axes @ _turn(_X, -camera.tilt) if camera.projection == "fisheye" else axes


def inward_angles(look: np.ndarray, bank: float = 0.0) -> tuple[float, float]:
    """The yaw and pitch, in degrees, that turn a camera from facing inward to facing along `look`."""
    return _yaw_pitch(look @ _inward(bank))


def aimed_along(scene: Scene, axes: np.ndarray) -> Scene:
    """The scene with the aim and angles that make `camera_axes` give `axes`."""
    turned = _inward(scene.camera.bank).T @ axes
    yaw, pitch = _yaw_pitch(turned[:, 2])
    rolled = (_turn(_Y, yaw) @ _turn(_X, -pitch)).T @ turned[:, 0]
    angles = {"yaw": yaw, "pitch": pitch, "roll": -math.degrees(math.atan2(rolled[1], rolled[0])), "tilt": 0.0}
    return scene.updated({"camera.aim": "inward"} | {f"camera.{name}": angle for name, angle in angles.items()})


def film_scale(scene: Scene, size: tuple[int, int]) -> tuple[float, float]:
    """Film units per pixel, rightward and downward, as in shaders/trace/projection.glsl."""
    camera = scene.camera
    if camera.projection == "equirect":
        return math.tau / size[0], -math.pi / size[1]
    if camera.projection == "fisheye":
        scale = math.radians(max(camera.fov, NARROWEST_FISHEYE)) / min(size)
    elif camera.fov > WIDEST_PINHOLE:
        raise InputError(
            message(
                "camera.fov must be at most {most} for a pinhole camera, not {value}",
                most=WIDEST_PINHOLE,
                value=camera.fov,
            )
        )
    else:
        scale = 2 * math.tan(math.radians(camera.fov) / 2) / size[0]
    return scale, -scale


def pixel_looks(scene: Scene, size: tuple[int, int], points: np.ndarray) -> np.ndarray:
    """The looks (..., 3) through `points` (..., 2): x and y in pixels from the top left corner of the picture."""
    x, y = np.moveaxis((np.asarray(points, float) - np.divide(size, 2)) * film_scale(scene, size), -1, 0)
    match scene.camera.projection:
        case "equirect":
            local = np.stack([np.cos(y) * np.sin(x), np.sin(y), np.cos(y) * np.cos(x)], axis=-1)
        case "fisheye":
            angle = np.hypot(x, y)
            local = np.stack([x * np.sinc(angle / math.pi), y * np.sinc(angle / math.pi), np.cos(angle)], axis=-1)
        case _:
            local = np.stack([x, y, np.ones_like(x)], axis=-1)
    return local / np.linalg.norm(local, axis=-1, keepdims=True) @ camera_axes(scene).T


def look_pixels(scene: Scene, size: tuple[int, int], looks: np.ndarray) -> np.ndarray:
    """The inverse of `pixel_looks`. It is NaN behind a pinhole and beyond a fisheye's circle."""
    right, up, forward = np.moveaxis(np.asarray(looks, float) @ camera_axes(scene), -1, 0)
    scale = film_scale(scene, size)
    match scene.camera.projection:
        case "equirect":
            film = np.stack([np.arctan2(right, forward), np.arctan2(up, np.hypot(right, forward))], axis=-1)
        case "fisheye":
            angle, around = np.arctan2(np.hypot(right, up), forward), np.arctan2(up, right)
            angle = np.where(angle <= scale[0] * min(size) / 2, angle, np.nan)
            film = np.stack([angle * np.cos(around), angle * np.sin(around)], axis=-1)
        case _:
            film = np.stack([right, up], axis=-1) / np.where(forward > 1e-9, forward, np.nan)[..., None]
    return film / scale + np.divide(size, 2)


def local_axes(theta: float, phi: float) -> np.ndarray:
    """The rows are the directions of growing r, theta and phi, at angles in radians."""
    sin, cos, x, y = math.sin(theta), math.cos(theta), math.cos(phi), math.sin(phi)
    return np.array([[sin * x, sin * y, cos], [cos * x, cos * y, -sin], [-y, x, 0.0]])


def spherical_axes(theta: float, phi: float) -> np.ndarray:
    """Columns e_r, e_theta and e_phi, as Cartesian directions, at these angles in degrees."""
    return local_axes(math.radians(theta), math.radians(phi)).T


def traced_azimuth(scene: Scene) -> float:
    """The camera's ingoing Kerr azimuth in degrees. Rays are traced as if it were 0."""
    return scene.camera.phi % 360 + math.degrees(observer_of(scene).azimuth_offset)


def azimuth_turn(scene: Scene) -> np.ndarray:
    """Takes traced directions to true sky directions."""
    return _turn(_Z, traced_azimuth(scene))


def sky_turn(scene: Scene) -> np.ndarray:
    """Takes a sky direction to the direction in the sky's own picture, undoing `sky.rotation`."""
    x, y, z = scene.sky.rotation
    return (_turn(_Z, z) @ _turn(_Y, y) @ _turn(_X, x)).T


def _inward(bank: float) -> np.ndarray:
    """The axes of a camera that faces the hole and leans clockwise by `bank` degrees."""
    return _INWARD @ _turn(_Z, -bank) if bank else _INWARD


def _yaw_pitch(direction: np.ndarray) -> tuple[float, float]:
    """The degrees that turn a camera to face a direction on its own right, up and forward."""
    right, up, forward = direction
    return math.degrees(math.atan2(right, forward)), math.degrees(math.atan2(up, math.hypot(right, forward)))


def _turn(axis: Vector, degrees: float) -> np.ndarray:
    return rotation(axis, math.radians(degrees % 360))

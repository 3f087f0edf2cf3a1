"""What is in the picture, worked out from the geometry so that nothing has to be read back from the GPU."""

import math
from typing import Literal

import numpy as np

from bhtrace.physics.bodies.seen_body import sighting
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import is_inside_horizon, observer_of
from bhtrace.physics.camera.passage import beyond_mouth, on_far_side
from bhtrace.physics.camera.view import camera_axes, look_pixels, pixel_looks
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.paths.light import follow
from bhtrace.scene import Scene

Darkness = Literal["underexposed", "no light", "inside the ball", "all shadow", "empty space", "empty side"]

_DARKEST_EXPOSURE = -14.0  # stops. Below this, none of the built-in skies or disks shows on a screen.
_FAINTEST_SHIFT = 5e-4  # A body whose light is shifted below this is no longer drawn.
_SAMPLES = np.stack(np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 3)), axis=-1).reshape(-1, 2)
_COARSE_STEP = 0.5  # for rays that only have to find the disk
_GAS_HEIGHTS = 3  # A thick disk glows up to about this many scale heights above its middle.
_CLEAR_OF_MOUTH = 1.0  # throat radii. Any closer, a wormhole is all around the camera.


def direction_to_hole(scene: Scene, size: tuple[int, int]) -> np.ndarray | None:
    """The way to turn toward a hole that is wholly off the picture, as a unit vector rightward and downward."""
    center, radius = shadow.cone(observer_of(scene))
    if scene.is_wormhole and (not scene.hole.lensing or beyond_mouth(scene) < _CLEAR_OF_MOUTH):
        return None
    if on_far_side(scene):  # The cone holds the far sky, so from there the wormhole is all that it leaves.
        center, radius = -center, 180 - radius
    right, up, forward = center @ camera_axes(scene)
    if forward > math.cos(math.radians(radius)) or _edge_in_view(scene, size) or _in_view(scene, size, center[None]):
        return None
    length = math.hypot(right, up)
    behind = np.array([1.0, 0.0] if scene.is_wormhole else [0.0, 1.0])  # After a passage, one turns sideways.
    return np.array([right, -up]) / length if length > 1e-6 else behind


def darkness(scene: Scene, size: tuple[int, int]) -> Darkness | None:
    """Why the picture shows nothing, or None if it shows something."""
    observer, sky, disk = observer_of(scene), scene.sky, scene.disk
    if not scene.hole.lensing and is_inside_horizon(scene):
        return "inside the ball"
    false_color = scene.overlay.false_color != "none"
    if scene.film.exposure < _DARKEST_EXPOSURE and not false_color:
        return "underexposed"
    has_sky = (
        false_color or (sky.image != "none" and sky.brightness) or (sky.stars != "none" and scene.stars.brightness)
    )
    if scene.is_wormhole:
        has_far_sky = false_color or (scene.wormhole.sky != "none" and scene.wormhole.brightness)
        return None if _lit_side_in_view(scene, size, bool(has_sky), bool(has_far_sky)) else "empty side"
    has_disk = disk.model != "none" and (scene.radio if scene.is_radio else disk).brightness > 0
    if scene.radio.jet or (has_disk and disk.model == "radio-flow"):  # These reach too far for the search below.
        return None
    has_body = scene.body.model != "none" and scene.body.brightness > 0
    if not (has_sky or has_disk or has_body or disk.haze or scene.hole.grid):
        return "no light"
    center, radius = shadow.cone(observer)
    looks = pixel_looks(scene, size, _SAMPLES * size)
    in_shadow = looks @ center > math.cos(math.radians(radius))
    if (has_sky and not in_shadow.all()) or disk.haze or (scene.hole.grid and in_shadow.any()):
        return None
    if _edge_in_view(scene, size) or (has_disk and _disk_in_view(scene, looks)):
        return None
    if has_body and _body_in_view(scene, size):
        return None
    return "all shadow" if in_shadow.all() else "empty space"


def _lit_side_in_view(scene: Scene, size: tuple[int, int], near_is_lit: bool, far_is_lit: bool) -> bool:
    """Whether the picture shows a side of a wormhole that has any light."""
    if not scene.hole.lensing or near_is_lit == far_is_lit:
        return far_is_lit if on_far_side(scene) else near_is_lit
    center, radius = shadow.cone(observer_of(scene))
    sees_far = pixel_looks(scene, size, _SAMPLES * size) @ center > math.cos(math.radians(radius))
    return bool((sees_far == far_is_lit).any()) or _edge_in_view(scene, size)


def _disk_in_view(scene: Scene, looks: np.ndarray) -> bool:
    """Whether any of the looks meets the disk, or two of them pass on opposite sides of it."""
    observer, (inner, outer) = observer_of(scene), disk_radii(scene)
    thickness = _GAS_HEIGHTS * scene.disk.thickness * (scene.disk.model == "volume")
    sides = set()
    for look in looks:
        path = follow(observer, look, (inner, outer), _COARSE_STEP)
        heights = path.directions[(path.u >= 1 / outer) & (path.u <= 1 / inner), 2]
        sides |= set(np.sign(heights[:1]))
        if path.source == "disk" or (abs(heights) < thickness).any() or len(sides) > 1:
            return True
    return False


def _body_in_view(scene: Scene, size: tuple[int, int]) -> bool:
    seen = sighting(scene)
    return seen is not None and seen.rate > _FAINTEST_SHIFT and _in_view(scene, size, seen.look[None])


def _edge_in_view(scene: Scene, size: tuple[int, int]) -> bool:
    return _in_view(scene, size, shadow.outline(observer_of(scene), 64))


def _in_view(scene: Scene, size: tuple[int, int], looks: np.ndarray) -> bool:
    pixels = look_pixels(scene, size, looks)
    return bool(((pixels >= 0) & (pixels <= size)).all(axis=1).any())

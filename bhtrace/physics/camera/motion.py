"""Small moves of the camera, as during one exposure."""

import math

import numpy as np

from bhtrace.errors import InputError
from bhtrace.physics.camera.observer import is_inside_horizon, observer_of
from bhtrace.physics.camera.passage import progress_at
from bhtrace.physics.spacetimes import black_hole_of, throat_of
from bhtrace.scene import Scene
from bhtrace.scene.keyframes import AROUND, short_way

_ANGLES = ("camera.theta", "camera.fov", *AROUND)
_PLACE = ("camera.r", "camera.theta", "camera.phi")
_MOVING = ("camera.r", *_ANGLES)


def coordinate_velocity(scene: Scene) -> tuple[float, float, float]:
    """How fast the camera's motion changes its r, theta and phi, in M and degrees per M of the scene's time.

    A fall's rates are per M of its own clock, which runs on through the horizon.
    """
    observer = observer_of(scene)
    return observer.spacetime.coordinate_velocity(observer)


def implied_velocity(scene: Scene, before: Scene, after: Scene) -> np.ndarray:
    """The velocity, relative to hover, of a camera that passes through `scene` on the short way between the others.

    Its size can be 1 or more. It is infinite at and inside the horizon, and for a move that takes no time.
    """
    camera = scene.camera
    before, after = (end if end.hole.kind == scene.hole.kind else scene for end in (before, after))  # not across a cut
    move = np.array([after.get(key) - before.get(key) for key in _PLACE]) * (1, math.pi / 180, math.pi / 180)
    time = (after.time - before.time) + (after.camera.time_offset - before.camera.time_offset)
    if (move.any() and not time) or is_inside_horizon(scene):
        return np.array([math.inf, 0, 0])
    if scene.is_wormhole:
        radius = float(throat_of(scene).radius(camera.r))
        return move / (time or 1) * (1, radius, radius * math.sin(math.radians(camera.theta)))
    return black_hole_of(scene).path_velocity(camera.r, math.radians(camera.theta), move / (time or 1))


def drifted(scene: Scene, time: float) -> Scene:
    """The scene with the camera where its motion takes it in a short `time`."""
    rates = zip(_PLACE, coordinate_velocity(scene), strict=True)
    return _nearest_possible(scene, {key: np.array(rate * time) for key, rate in rates})


def carried_on(scene: Scene, later: Scene, share: float) -> Scene:
    """The scene with the camera and sky moved `share` of the way to `later`'s; a negative share goes back."""
    return _nearest_possible(scene, {key: share * _change(scene, later, key) for key in _MOVING})


def degrees_apart(scene: Scene, later: Scene) -> float:
    """Estimates how far the stars move from one scene to the other."""
    turned = sum(float(np.linalg.norm(_change(scene, later, key))) for key in _ANGLES)
    if scene.is_wormhole or later.is_wormhole:
        return turned + math.degrees(abs(progress_at(scene, later.camera.r) - progress_at(scene, scene.camera.r)))
    return turned + math.degrees(abs(math.log(later.camera.r / scene.camera.r)))


def _change(scene: Scene, later: Scene, key: str) -> np.ndarray:
    change = np.subtract(later.get(key), scene.get(key))
    return short_way(change) if key in AROUND else change


def _nearest_possible(scene: Scene, changes: dict[str, np.ndarray]) -> Scene:
    """The move is shortened if it would take the camera where none can be."""
    for share in (1, 1 / 2, 1 / 4, 1 / 16):
        try:
            moved = scene.updated({key: scene.get(key) + share * change for key, change in changes.items()})
            observer_of(moved)
        except InputError:
            continue
        return moved
    return scene

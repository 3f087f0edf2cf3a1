"""How fast a shot turns the view. A dome fills the audience's sight, so a fast turn there makes people dizzy."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bhtrace.languages import message
from bhtrace.physics.camera.view import aimed_along, camera_axes, sky_turn, spherical_axes
from bhtrace.physics.vectors import rotation
from bhtrace.scene import Scene

GENTLE_TURN = 15.0  # degrees a second
_STEPS = 120  # in which a shot is measured
_INSTANT = 1e-3  # of a step


class Turn(NamedTuple):
    rate: float  # degrees a second
    seconds: float  # when


def fastest_turn(at: Callable[[float], Scene], seconds: float) -> Turn:
    """That of the camera against the sky, while it shows a dome. Each rate is for an instant, so a cut has none."""
    step = seconds / _STEPS

    def turn(now: float) -> Turn:
        if (scene := at(now)).camera.projection != "fisheye":
            return Turn(0.0, now)
        change = np.linalg.norm(_orientation(at(now + _INSTANT * step)) - _orientation(scene)) / math.sqrt(2)
        return Turn(math.degrees(change) / (_INSTANT * step), now)

    return max(turn((index + 0.41) * step) for index in range(_STEPS))  # None of these is a round share of the shot.


def dizziness_warning(at: Callable[[float], Scene], seconds: float) -> str:
    """Nothing if the shot is gentle."""
    rate, when = fastest_turn(at, seconds)
    if rate < GENTLE_TURN + 0.5:
        return ""
    return message(
        "At {seconds} s the dome turns by {rate} degrees a second, and over {gentle} can make an audience dizzy. "
        "Give the turn more time.",
        seconds=round(when, 1),
        rate=round(rate),
        gentle=GENTLE_TURN,
    )


def steadied(at: Callable[[float], Scene], seconds: float) -> Callable[[float], Scene]:
    """The same shot, with a view that falls behind wherever it would turn faster than is gentle."""
    step = seconds / _STEPS
    views = [_orientation(at(0.0))]
    for index in range(_STEPS):
        views.append(_turned_toward(views[-1], _orientation(at((index + 1) * step)), GENTLE_TURN * step))

    def steady(now: float) -> Scene:
        scene, index = at(now), min(max(int(now / step), 0), _STEPS)
        view = _turned_toward(views[index], _orientation(scene), GENTLE_TURN * abs(now - index * step))
        untilted = _frame(scene).T @ view @ rotation((1.0, 0.0, 0.0), math.radians(scene.camera.tilt))
        return aimed_along(scene, untilted).updated({"camera.tilt": scene.camera.tilt})

    return steady


def _turned_toward(view: np.ndarray, goal: np.ndarray, degrees: float) -> np.ndarray:
    turn = goal @ view.T
    axis = np.array([turn[2, 1] - turn[1, 2], turn[0, 2] - turn[2, 0], turn[1, 0] - turn[0, 1]])
    sine = float(np.linalg.norm(axis))
    if not sine or math.atan2(sine, np.trace(turn) - 1) <= math.radians(degrees):
        return goal
    x, y, z = axis / sine
    return rotation((x, y, z), math.radians(degrees)) @ view


def _frame(scene: Scene) -> np.ndarray:
    return sky_turn(scene) @ spherical_axes(scene.camera.theta, scene.camera.phi)


def _orientation(scene: Scene) -> np.ndarray:
    """The camera's axes against the sky."""
    return _frame(scene) @ camera_axes(scene)

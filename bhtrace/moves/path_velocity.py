"""Gives a keyframed camera the velocity that its path implies, and refuses a path that outruns light."""

import math
from collections.abc import Callable

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.physics.camera.motion import implied_velocity
from bhtrace.physics.camera.observer import is_inside_horizon
from bhtrace.physics.lorentz import MIN_GAP
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene

_STEP = 1e-5  # the share of the movie, to each side of a moment, over which the path's rates are measured
_CHECKS = 200  # moments at which the whole path is checked at once; each frame checks its own too


def with_path_velocity(path: Callable[[float], Scene], seconds: float) -> Callable[[float], Scene]:
    """The same path, with custom motion wherever `camera.path_velocity` is on. Raises InputError at its fastest."""

    def velocity(now: float) -> np.ndarray:
        now = min(max(now, 0), seconds)
        if not (scene := path(now)).camera.path_velocity:
            return np.zeros(3)
        return implied_velocity(scene, path(max(now - _STEP * seconds, 0)), path(min(now + _STEP * seconds, seconds)))

    def flown(now: float) -> Scene:
        if not (scene := path(now)).camera.path_velocity:
            return scene
        implied = velocity(now)
        if (speed := math.hypot(*implied)) > 1 - MIN_GAP:
            when, problem = _rounded(max(now, 0)), _too_fast(scene, speed)
            raise InputError(message("at {seconds} seconds, {problem}", seconds=when, problem=problem))
        return scene.updated({"camera.motion": "custom", "camera.velocity": implied})

    def fault(now: float) -> tuple[bool, float]:
        """What more time cannot mend is reported first."""
        speed = math.hypot(*velocity(now))
        return speed > 1 - MIN_GAP and _in_ergosphere(path(now)), speed

    flown(max(np.linspace(0, seconds, _CHECKS + 1).tolist(), key=fault))
    return flown


def _too_fast(scene: Scene, speed: float) -> str:
    if is_inside_horizon(scene):
        return message("the keyframes take the camera inside the horizon, where camera.path_velocity cannot follow it")
    if math.isinf(speed):
        return message("the keyframes move the camera while time stands still, which is faster than light")
    if _in_ergosphere(scene):
        hole, r, theta = black_hole_of(scene), scene.camera.r, math.radians(scene.camera.theta)
        still, turning = (hole.path_velocity(r, theta, np.array([0, 0, rate]))[2] for rate in (0, 1))
        low, high = sorted(math.degrees((limit - still) / (turning - still)) for limit in (-1, 1))
        return message(
            "the keyframes have the camera in the ergosphere, at r = {r}, where nothing can stand still. "
            "There phi must turn with the hole, by between {low} and {high} degrees for each unit of `time`, "
            "or else r must be larger than {least}",
            r=_rounded(r),
            low=_rounded(low),
            high=_rounded(high),
            least=_rounded(hole.ergosphere(theta)),
        )
    return message(
        "the keyframes move the camera at {speed} times the speed of light. Let more time pass, "
        "with a later `time` in the keyframes, or turn off camera.path_velocity",
        speed=_rounded(speed),
    )


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _in_ergosphere(scene: Scene) -> bool:
    return not scene.is_wormhole and scene.camera.r <= black_hole_of(scene).ergosphere(math.radians(scene.camera.theta))

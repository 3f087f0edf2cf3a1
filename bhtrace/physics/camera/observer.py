"""The scene's camera as an observer, and the limits on where it can be."""

import math

from bhtrace.errors import InputError
from bhtrace.languages import message
from bhtrace.physics.applicability import FREE_MOTIONS, check_applicable
from bhtrace.physics.lorentz import MIN_GAP
from bhtrace.physics.spacetimes import Limit, Observer, black_hole_of, spacetime_of
from bhtrace.scene import Scene

# These complete the message of the InputError for a camera that is too close.
# Translators: Each of these reasons follows a colon, as in "No closer: ...".
LIMIT_ERRORS = {
    Limit.SINGULARITY: message("a fall ends at the singularity"),
    Limit.INNER_HORIZON: message("a fall cannot be followed past the inner horizon"),
    Limit.STATIC_AT_HORIZON: message("nothing can stand still at or inside the horizon"),
    Limit.HOVER_AT_HORIZON: message("nothing can hover at or inside the horizon"),
    Limit.ERGOSPHERE: message("nothing can stand still in the ergosphere"),
    Limit.PHOTON_ORBIT: message("nothing can orbit inside the photon orbit"),
}


def observer_of(scene: Scene) -> Observer:
    """The scene's camera. Raises InputError if it cannot exist."""
    camera = scene.camera
    custom = camera.velocity if camera.motion == "custom" else (0.0, 0.0, 0.0)
    drift = camera.drift if camera.motion == "fall" else (0.0, 0.0, 0.0)
    for key, speed in (("camera.velocity", math.hypot(*custom)), ("camera.drift", math.hypot(*drift))):
        if speed > 1 - MIN_GAP:
            raise InputError(
                message("{key} has speed {speed}, but a camera must be slower than light (1)", key=key, speed=speed)
            )
    # A fall has at least the energy of a hover, so above its turning point it starts from rest where it is.
    energy = max(camera.energy, hover_lapse(scene)) if camera.motion == "fall" else 1.0
    observer = Observer(spacetime_of(scene), camera.r, camera.theta, camera.motion, custom, energy, drift)
    if scene.is_wormhole:
        if camera.motion in FREE_MOTIONS:
            check_applicable(scene)
    elif camera.r < (limit := observer.hole.innermost_radius(camera.theta, camera.motion)[0]) + MIN_GAP:
        why, works = limit_reason(scene), math.ceil((limit + 2 * MIN_GAP) * 1000) / 1000
        raise InputError(
            message(
                "camera.r = {r} is too close: {reason}. The nearest radius that works is {nearest}",
                r=camera.r,
                reason=why,
                nearest=works,
            )
        )
    return observer


def inner_limit(scene: Scene) -> float:
    """The radius that the scene's camera must stay outside. Nothing stops one from going through a wormhole."""
    if scene.is_wormhole:
        return -math.inf
    return black_hole_of(scene).innermost_radius(scene.camera.theta, scene.camera.motion)[0]


def limit_reason(scene: Scene) -> str:
    """What sets the `inner_limit` near a black hole."""
    return LIMIT_ERRORS[black_hole_of(scene).innermost_radius(scene.camera.theta, scene.camera.motion)[1]]


def is_inside_horizon(scene: Scene) -> bool:
    """Whether the camera is on or inside a black hole's horizon."""
    return not scene.is_wormhole and scene.camera.r <= black_hole_of(scene).horizon


def hover_lapse(scene: Scene) -> float:
    """The clock rate, and the energy per unit mass, of a hover at the camera's place. 0 at and inside the horizon."""
    if scene.is_wormhole:
        return 1.0
    return float(black_hole_of(scene).lapse(scene.camera.r, math.radians(scene.camera.theta)))

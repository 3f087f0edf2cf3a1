"""The viewer's words for the limits and adjustments that the physics reports."""

from collections.abc import Mapping
from typing import Any

from bhtrace.physics.body import is_limited_by_photon_orbit
from bhtrace.physics.constraints import Adjustment, changed_safely, inner_limit
from bhtrace.physics.observer import LIMIT_ERRORS
from bhtrace.physics.spacetimes import Limit
from bhtrace.scene import Scene
from bhtrace.scene.schema import LENGTH_UNIT

_AT_SINGULARITY = (
    "The fall stops here, just before the singularity. No thrust could avoid it: it is a moment in your future, not "
    "a place. The tidal stretch grows without limit, and general relativity cannot say what comes next."
)
_AT_INNER_HORIZON = (
    "The fall stops here, just before the inner horizon. Beyond it, general relativity no longer predicts what you "
    "would see. In a real hole, infalling light and matter are expected to pile up there into a singularity."
)
FALL_ENDINGS = {Limit.SINGULARITY: _AT_SINGULARITY, Limit.INNER_HORIZON: _AT_INNER_HORIZON}


def limit_text(limit: Limit) -> str:
    """The reason for a limit, in the words that the error for a scene file also uses."""
    return LIMIT_ERRORS[limit]


def changed_with_note(scene: Scene, values: Mapping[str, Any]) -> tuple[Scene, str]:
    """The scene that `changed_safely` gives, and a note of what else had to change, which may be empty."""
    new, adjustment = changed_safely(scene, values)
    match adjustment:
        case Adjustment.DISK_RESET:
            return new, f"The disk had no room, and now reaches {new.disk.outer:g} {LENGTH_UNIT}"
        case Adjustment.FOV_RESET:
            return new, f"A pinhole cannot see that wide, so the field of view is now {new.camera.fov:g} degrees"
        case Adjustment.CAMERA_MOVED_OUT:
            return new, f"Moved out to {new.camera.r:.2f} {LENGTH_UNIT}: {limit_text(inner_limit(new)[1])}"
        case Adjustment.BODY_MOVED_OUT:
            return new, f"The {new.body.model} now starts at {new.body.r:.2f} {LENGTH_UNIT}: {_body_limit_text(new)}"
        case Adjustment.BODY_SLOWED:
            return new, f"Nothing can reach the speed of light, so the {new.body.model} is thrown just below it"
    return new, ""


def _body_limit_text(scene: Scene) -> str:
    if is_limited_by_photon_orbit(scene):
        return "an orbit any closer would need the speed of light"
    return "any closer, its surface would reach into the horizon"

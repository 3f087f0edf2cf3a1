"""The viewer's words for the limits and adjustments that the physics reports."""

from collections.abc import Mapping
from typing import Any

from bhtrace.physics.applicability import check_controls, inapplicable
from bhtrace.physics.bodies.body import is_limited_by_photon_orbit
from bhtrace.physics.camera.observer import limit_reason
from bhtrace.physics.constraints import Adjustment, changed_safely
from bhtrace.physics.spacetimes import Limit
from bhtrace.scene import SETTINGS, Scene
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


def changed_with_note(scene: Scene, values: Mapping[str, Any]) -> tuple[Scene, str]:
    """The scene that `changed_safely` gives, and a note of what else had to change, which may be empty."""
    if scene.is_wormhole and "hole.kind" not in values:
        check_controls(scene.updated(values))
    new, adjustment = changed_safely(scene, values)
    if new.hole.kind != scene.hole.kind:
        return new, _new_kind_text(scene, new)
    match adjustment:
        case Adjustment.DISK_RESET:
            return new, f"The disk had no room, and now reaches {new.disk.outer:g} {LENGTH_UNIT}"
        case Adjustment.FOV_RESET:
            return new, f"A pinhole cannot see that wide, so the field of view is now {new.camera.fov:g} degrees"
        case Adjustment.CAMERA_MOVED_OUT:
            return new, f"Moved out to {new.camera.r:.2f} {LENGTH_UNIT}: {limit_reason(new)}"
        case Adjustment.BODY_MOVED_OUT:
            return new, f"The {new.body.model} now starts at {new.body.r:.2f} {LENGTH_UNIT}: {_body_limit_text(new)}"
        case Adjustment.BODY_SLOWED:
            return new, f"Nothing can reach the speed of light, so the {new.body.model} is thrown just below it"
    return new, ""


def _new_kind_text(old: Scene, new: Scene) -> str:
    if not new.is_wormhole:
        return "Now a black hole"
    lost = inapplicable(old.updated({"hole.kind": new.hole.kind}))
    names = [old.camera.motion.capitalize() if key == "camera.motion" else SETTINGS[key].label for key in lost]
    turned_off = f". These need a black hole, and are now off: {', '.join(names)}" if names else ""
    return f"Now a wormhole: move closer to fly through it{turned_off}"


def _body_limit_text(scene: Scene) -> str:
    if is_limited_by_photon_orbit(scene):
        return "an orbit any closer would need the speed of light"
    return "any closer, its surface would reach into the horizon"

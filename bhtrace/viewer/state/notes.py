"""The viewer's words for the limits and adjustments that the physics reports."""

from collections.abc import Mapping
from typing import Any

from bhtrace.languages import listed, message, number, sentences, tr, translated
from bhtrace.physics.applicability import check_controls, inapplicable
from bhtrace.physics.bodies.body import is_limited_by_photon_orbit
from bhtrace.physics.camera.observer import limit_reason
from bhtrace.physics.constraints import Adjustment, changed_safely
from bhtrace.physics.spacetimes import Limit
from bhtrace.scene import Scene
from bhtrace.scene.schema import LENGTH_UNIT
from bhtrace.scene.screen_names import choice_name, label_of

_AT_SINGULARITY = message(
    "The fall stops here, just before the singularity. No thrust could avoid it: it is a moment in your future, not "
    "a place. The tidal stretch grows without limit, and general relativity cannot say what comes next."
)
_AT_INNER_HORIZON = message(
    "The fall stops here, just before the inner horizon. Beyond it, general relativity no longer predicts what you "
    "would see. In a real hole, infalling light and matter are expected to pile up there into a singularity."
)
# By the body's model.
_MOVED_OUT = {
    "star": message("The star now starts at {distance}: {reason}"),
    "probe": message("The probe now starts at {distance}: {reason}"),
}
_SLOWED = {
    "star": message("Nothing can reach the speed of light, so the star is thrown just below it"),
    "probe": message("Nothing can reach the speed of light, so the probe is thrown just below it"),
}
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
            return new, tr("The disk had no room, and now reaches {distance}", distance=_length(new.disk.outer, "g"))
        case Adjustment.FOV_RESET:
            return new, tr(
                "A pinhole cannot see that wide, so the field of view is now {angle} degrees", angle=new.camera.fov
            )
        case Adjustment.CAMERA_MOVED_OUT:
            return new, tr(
                "Moved out to {distance}: {reason}", distance=_length(new.camera.r), reason=limit_reason(new)
            )
        case Adjustment.BODY_MOVED_OUT:
            return new, tr(_MOVED_OUT[new.body.model], distance=_length(new.body.r), reason=_body_limit_text(new))
        case Adjustment.BODY_SLOWED:
            return new, _SLOWED[new.body.model]
    return new, ""


def _new_kind_text(old: Scene, new: Scene) -> str:
    if not new.is_wormhole:
        return tr("Now a black hole")
    lost = inapplicable(old.updated({"hole.kind": new.hole.kind}))
    motion = translated(choice_name("camera.motion", old.camera.motion))
    names = listed(motion[:1].upper() + motion[1:] if key == "camera.motion" else label_of(key) for key in lost)
    turned_off = tr("These need a black hole, and are now off: {settings}", settings=names) if lost else ""
    return sentences(tr("Now a wormhole: move closer to fly through it"), turned_off)


def _length(r: float, style: str = ".2f") -> str:
    return f"{number(r, style)} {LENGTH_UNIT}"


def _body_limit_text(scene: Scene) -> str:
    if is_limited_by_photon_orbit(scene):
        return tr("an orbit any closer would need the speed of light")
    return tr("any closer, its surface would reach into the horizon")

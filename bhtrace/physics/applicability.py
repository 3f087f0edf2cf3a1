"""What needs a black hole, and so means nothing for a wormhole. Every such refusal is made here."""

from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import labeled, message, sentences
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.screen_names import label_of

# Translators: Each of these reasons follows a colon, as in "Spin means nothing here: ...".
NO_GRAVITY = message("a wormhole has no gravity, so nothing falls into it or orbits it")
FREE_MOTIONS = ("orbit", "fall")
_NO_DISK = message("a wormhole has no gravity to hold gas or dust around it")
_NO_MASS = message("this wormhole has no mass, which would set its size on our sky")

# The settings that ask for something. With a wormhole, each must keep its default, for this reason.
_REFUSED = {
    "hole.spin": message("this wormhole is the same from every side, and does not spin"),
    "hole.grid": message("a wormhole has no horizon"),
    "disk.model": _NO_DISK,
    "disk.haze": _NO_DISK,
    "radio.jet": _NO_DISK,
    "telescope.beam": _NO_MASS,
    "telescope.image": _NO_MASS,
    "overlay.telescope": _NO_MASS,
    "overlay.visibility": _NO_DISK,
    "body.model": NO_GRAVITY,
    "overlay.clocks": message("a wormhole has no gravity to slow a clock"),
    "overlay.newton": message("a wormhole has no mass, so Newton's gravity would bend nothing"),
    "overlay.potential": NO_GRAVITY,
    "overlay.experiment": message("the experiments measure a black hole's gravity"),
    "overlay.scale": message("a wormhole has no horizon"),
}
# The settings and sections that only describe those things. A scene may keep them for when it has a black hole again.
_UNUSED = {"disk": _NO_DISK, "body": NO_GRAVITY, "hole.mass": message("this wormhole has no mass")}
_UNUSED |= {"radio": _NO_DISK, "telescope": _NO_MASS, "hole.distance": _NO_MASS}


def why_unused(scene: Scene, key: str) -> str | None:
    """The reason that a setting means nothing for the scene's wormhole, or None if it does mean something."""
    if not scene.is_wormhole:
        return None
    return _REFUSED.get(key) or _UNUSED.get(key) or _UNUSED.get(key.partition(".")[0])


def unused_text(key: str, reason: str) -> str:
    return message("{setting} means nothing here: {reason}", setting=label_of(key), reason=reason)


def inapplicable(scene: Scene) -> dict[str, str]:
    """The keys with which the scene asks for something that its hole cannot have, and the reason for each."""
    if not scene.is_wormhole:
        return {}
    found = {key: why for key, why in _REFUSED.items() if scene.get(key) != SETTINGS[key].default}
    return found | ({"camera.motion": NO_GRAVITY} if scene.camera.motion in FREE_MOTIONS else {})


def check_applicable(scene: Scene) -> None:
    """Raises InputError, in the words of a scene file, if the scene asks for something that its hole cannot have."""
    for key, why in inapplicable(scene).items():
        asked, works = _written(scene.get(key)), _written(SETTINGS[key].default)
        raise InputError(
            message(
                "{key} cannot be {value}: {reason}. Set it to {other}", key=key, value=asked, reason=why, other=works
            )
        )


def check_used(scene: Scene, key: str) -> None:
    """Raises InputError, in the words of the viewer's controls, for a setting that the scene has no use for."""
    if reason := why_unused(scene, key):
        raise InputError(unused_text(key, reason))


def check_controls(scene: Scene) -> None:
    """As `check_applicable`, in the words of the viewer's controls."""
    for key, reason in inapplicable(scene).items():
        if key == "camera.motion":
            raise InputError(message("That motion means nothing here: {reason}", reason=reason))
        raise InputError(unused_text(key, reason))


def check_gravity(scene: Scene, refusal: str = "", advice: str = "") -> None:
    """Raises InputError if the scene's hole has no gravity for an action such as a fall, which the `refusal` names."""
    if scene.is_wormhole:
        raise InputError(sentences(labeled(refusal or message("This needs a black hole"), NO_GRAVITY), advice))


def check_wormhole(scene: Scene, refusal: str, advice: str) -> None:
    if not scene.is_wormhole:
        raise InputError(sentences(refusal, advice))


def _written(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value}"' if isinstance(value, str) else f"{value:g}"

"""The settings and actions that need a black hole, and so mean nothing for a wormhole."""

from typing import Any

from bhtrace.errors import InputError
from bhtrace.physics.spacetimes import throat_of
from bhtrace.scene import SETTINGS, Scene

NO_GRAVITY = "a wormhole has no gravity, so nothing falls into it or orbits it"
_NO_DISK = "a wormhole has no gravity to hold gas or dust around it"

# The settings that ask for something. With a wormhole, each must keep its default, for this reason.
_REFUSED = {
    "hole.spin": "this wormhole is the same from every side, and does not spin",
    "hole.grid": "a wormhole has no horizon",
    "disk.model": _NO_DISK,
    "disk.haze": _NO_DISK,
    "body.model": NO_GRAVITY,
    "overlay.clocks": "a wormhole has no gravity to slow a clock",
    "overlay.newton": "a wormhole has no mass, so Newton's gravity would bend nothing",
}
# The settings and sections that only describe those things. A scene may keep them for when it has a black hole again.
_UNUSED = {"disk": _NO_DISK, "body": NO_GRAVITY, "hole.mass": "this wormhole has no mass"}
_FREE_MOTIONS = ("orbit", "fall")


def why_unused(scene: Scene, key: str) -> str | None:
    """The reason that a setting means nothing for the scene's wormhole, or None if it does mean something."""
    if not throat_of(scene):
        return None
    return _REFUSED.get(key) or _UNUSED.get(key) or _UNUSED.get(key.partition(".")[0])


def inapplicable(scene: Scene) -> dict[str, str]:
    """The keys with which the scene asks for something that its hole cannot have, and the reason for each."""
    if not throat_of(scene):
        return {}
    found = {key: why for key, why in _REFUSED.items() if scene.get(key) != SETTINGS[key].default}
    return found | ({"camera.motion": NO_GRAVITY} if scene.camera.motion in _FREE_MOTIONS else {})


def check_applicable(scene: Scene) -> None:
    for key, why in inapplicable(scene).items():
        asked, works = _written(scene.get(key)), _written(SETTINGS[key].default)
        raise InputError(f"{key} cannot be {asked}: {why}. Set it to {works}")


def check_gravity(scene: Scene, action: str) -> None:
    """Raises InputError if the scene's hole has no gravity for an action such as a fall."""
    if throat_of(scene):
        raise InputError(f'"{action}" needs a black hole: {NO_GRAVITY}')


def _written(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f'"{value}"' if isinstance(value, str) else f"{value:g}"

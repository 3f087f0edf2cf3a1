"""The settings that suit each kind of disk, since what suits glowing gas would burn out a painted disk."""

from typing import Any

from bhtrace.scene.schema import PAINTED_DISKS, SETTINGS, Scene

GLOWING_DISKS = frozenset(SETTINGS["disk.model"].names) - {"none", *PAINTED_DISKS}
_PAINT = {"disk.brightness": 1.0, "film.bloom": 0.0, "film.saturation": 1.0, "film.contrast": 0.0}
_GLOW = {
    "disk.temperature": 4600.0,
    "disk.power": -0.25,
    "disk.brightness": 15.0,
    "film.bloom": 0.1,
    "film.saturation": 1.7,
    "film.contrast": 0.1,
}
LOOK_KEYS = tuple(_GLOW | _PAINT)  # the settings that go with a change of disk model


def glow_look(home: Scene, model: str) -> dict[str, Any]:
    """The values of LOOK_KEYS in `home`, with those that it leaves at their defaults set to make `model` glow.

    They are all `home`'s own if `model` does not glow, or if `home` was made for a glowing disk.
    """
    own = {key: home.get(key) for key in LOOK_KEYS}
    if model in GLOWING_DISKS and home.disk.model not in GLOWING_DISKS:
        return own | {key: value for key, value in _GLOW.items() if own[key] == SETTINGS[key].default}
    return own


def paint_look(home: Scene, model: str) -> dict[str, Any]:
    """The values that a painted `model` needs in a scene that was made for glowing gas."""
    return dict(_PAINT) if model in PAINTED_DISKS and home.disk.model in GLOWING_DISKS else {}

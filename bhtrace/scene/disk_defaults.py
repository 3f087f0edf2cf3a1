"""Default settings for each kind of disk. The brightness that suits glowing gas would overexpose a painted disk."""

from typing import Any

from bhtrace.scene.schema import PAINTED_DISKS, RADIO_DISKS, SETTINGS, Scene

GLOWING_DISKS = frozenset(SETTINGS["disk.model"].names) - {"none", *PAINTED_DISKS, *RADIO_DISKS}
_PAINTED_DEFAULTS = {"disk.brightness": 1.0, "film.bloom": 0.0, "film.saturation": 1.0, "film.contrast": 0.0}
_GLOWING_DEFAULTS = {
    "disk.temperature": 4600.0,
    "disk.power": -0.25,
    "disk.brightness": 15.0,
    "film.bloom": 0.1,
    "film.saturation": 1.7,
    "film.contrast": 0.1,
}
DISK_DEFAULT_KEYS = tuple(_GLOWING_DEFAULTS | _PAINTED_DEFAULTS)  # the settings that go with a change of disk model


def glowing_disk_defaults(home: Scene, model: str) -> dict[str, Any]:
    """The values of DISK_DEFAULT_KEYS in `home`, with those that it leaves at their defaults set to make `model` glow.

    They are all `home`'s own if `model` does not glow, or if `home` was made for a glowing disk.
    """
    own = {key: home.get(key) for key in DISK_DEFAULT_KEYS}
    if model in GLOWING_DISKS and home.disk.model not in GLOWING_DISKS:
        return own | {key: value for key, value in _GLOWING_DEFAULTS.items() if own[key] == SETTINGS[key].default}
    return own


def painted_disk_defaults(home: Scene, model: str) -> dict[str, Any]:
    """The values that a painted `model` needs in a scene that was made for gas."""
    has_gas = home.disk.model not in ("none", *PAINTED_DISKS)
    return dict(_PAINTED_DEFAULTS) if model in PAINTED_DISKS and has_gas else {}

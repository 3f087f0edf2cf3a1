"""The settings that go with a change of disk model, since what suits glowing gas would burn out paint."""

from typing import Any

from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.schema import PAINTED_DISKS

_GLOWING = set(SETTINGS["disk.model"].names) - {"none", *PAINTED_DISKS}
_PAINT = {"disk.brightness": 1.0, "film.bloom": 0.0, "film.saturation": 1.0, "film.contrast": 0.0}
_GLOW = {
    "disk.temperature": 4600.0,
    "disk.power": -0.25,
    "disk.brightness": 15.0,
    "film.bloom": 0.1,
    "film.saturation": 1.7,
    "film.contrast": 0.1,
}


def disk_look(home: Scene, model: str) -> dict[str, Any]:
    """Dotted values that show `model` well. They are `home`'s own if it was made for that kind of disk."""
    own = {key: home.get(key) for key in _PAINT | _GLOW} | {"disk.model": model}
    if model in PAINTED_DISKS and home.disk.model in _GLOWING:
        return own | _PAINT
    if model in _GLOWING and home.disk.model not in _GLOWING:
        return own | {key: value for key, value in _GLOW.items() if own[key] == SETTINGS[key].default}
    return own

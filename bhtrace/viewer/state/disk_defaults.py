"""The settings that go with a change of disk model in the viewer."""

from typing import Any

from bhtrace.scene import Scene
from bhtrace.scene.disk_defaults import glowing_disk_defaults, painted_disk_defaults


def disk_look(home: Scene, model: str) -> dict[str, Any]:
    """Dotted values that show `model` well. They are `home`'s own if it was made for that kind of disk."""
    return glowing_disk_defaults(home, model) | painted_disk_defaults(home, model) | {"disk.model": model}

"""The part of the public API that joins scene files to physics."""

import os
from collections.abc import Mapping
from typing import Any

from bhtrace.physics.constraints import checked_scene
from bhtrace.scene import Scene
from bhtrace.scene.files import read_scene


def load_scene(source: str | os.PathLike[str] | None = None, overrides: Mapping[str, Any] | None = None) -> Scene:
    """A preset, a scene file, or with None the default scene, with dotted overrides such as {"camera.r": 30}.

    Raises InputError for a bad file, key or value, and for a camera or disk that cannot exist.
    """
    return checked_scene(read_scene(source, overrides))

"""Comparing the model with a radio telescope's files, and weighing the hole by them."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.assets.radio.files import image_of, visibilities_of
from bhtrace.physics.constraints import clamped
from bhtrace.physics.radio import SOURCES, angular_scale, source_at, source_named
from bhtrace.scene import Scene
from bhtrace.scene.files import read_scene

_SCALES = 1.7, 8.0  # microarcseconds for each M, between which the first dip is well inside the plot
_CARDS_ACROSS = 2.6  # the picture's width over the image's
_WIDEST_VIEW = 30.0  # degrees


def for_file(scene: Scene, key: str, path: Path) -> tuple[str | None, dict[str, Any]]:
    """The preset to open for a telescope's file, unless the scene will do, and the settings that then show the file."""
    values: dict[str, Any] = {key: str(path)}
    named = Scene().updated(values)
    image = image_of(named)
    found = image or visibilities_of(named)
    source = source_named(found.source) if found else None
    suits = scene.is_radio and source in (None, source_at(scene.hole.distance))
    preset = None if suits else (source or SOURCES["M87"]).preset
    if image is None:
        return preset, values | {"overlay.visibility": True}
    scene = read_scene(preset) if preset else scene
    # The view is widened until the image's card can show most of the image at the picture's own scale.
    width = _CARDS_ACROSS * max(image.pixels.shape) * image.pixel_size / angular_scale(scene)
    fov = 2 * math.degrees(math.atan(width / 2 / scene.camera.r))
    return preset, values | ({"camera.fov": round(fov, 2)} if scene.camera.fov < fov < _WIDEST_VIEW else {})


def weighing_masses(scene: Scene) -> list[float]:
    """Evenly spaced masses that make a hole at the scene's distance about as large as those that were imaged."""
    least, most = (scale * scene.hole.mass / angular_scale(scene) for scale in _SCALES)
    step = 10.0 ** math.floor(math.log10((most - least) / 20))
    masses = step * np.arange(math.ceil(least / step), most / step)
    return [clamped("hole.mass", float(f"{mass:.4g}")) for mass in masses]

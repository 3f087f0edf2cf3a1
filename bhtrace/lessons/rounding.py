"""Rounds the numbers of a view that was flown to, by less than a pixel, so that a lesson's file is easy to read."""

import math
from typing import Any

from bhtrace.errors import InputError
from bhtrace.physics.camera.observer import inner_limit
from bhtrace.physics.constraints import checked_scene
from bhtrace.physics.spacetimes import throat_of
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.keyframes import AROUND

PRECISION = 2e-4  # the largest change, as a share of the picture's width or of the value
TYPED_DIGITS = 6  # a number with no more digits than this was chosen on purpose, and is kept


def rounded_view(view: Scene, previous: Scene | None = None) -> Scene:
    """The same picture with short numbers. A value that is all but that of `previous` becomes exactly that."""
    values: dict[str, Any] = {}
    for key, setting in SETTINGS.items():
        value, old = view.get(key), (previous or view).get(key)
        if setting.kind == "vector":
            values[key] = tuple(_rounded(view, key, *pair) for pair in zip(value, old, strict=True))
        elif isinstance(value, float):
            values[key] = _rounded(view, key, value, old)
    try:
        return checked_scene(view.updated(values))
    except InputError:  # the view is within rounding of a limit
        return view


def _rounded(view: Scene, key: str, value: float, old: Any) -> float:
    if float(f"{value:.{TYPED_DIGITS}g}") == value and (value == 0 or abs(value) > 1e-9):
        return value
    tolerance = _tolerance(view, key, value)
    if isinstance(old, float) and old != value:
        change = math.remainder(value - old, 360) if key in AROUND else value - old
        if abs(change) <= tolerance / 2:
            return old
    return round(value, math.ceil(-math.log10(tolerance))) + 0.0  # adding zero turns -0.0 into 0.0


def _tolerance(view: Scene, key: str, value: float) -> float:
    """The coarsest step to which a setting can be rounded. A narrow field of view shows smaller changes."""
    precision = PRECISION * min(view.camera.fov / 50, 1.0)
    if key == "camera.r" and view.is_wormhole:
        return precision * float(throat_of(view).radius(value)) / 2
    if key == "camera.r":
        return precision * max(value - inner_limit(view), 1e-9)
    if key == "time":
        return 50 * precision
    if SETTINGS[key].unit == "degrees":
        return 60 * precision
    return precision * (max(abs(value), 1e-9) if SETTINGS[key].log else 0.5)

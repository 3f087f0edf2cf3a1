"""Where a number lies along its slider, and how a value is written in its box."""

import math
from dataclasses import dataclass, replace
from typing import Any

from bhtrace.languages import current, message, number
from bhtrace.physics.camera.view import NARROWEST_FISHEYE, WIDEST_PINHOLE
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.schema import NEAREST_TO_BLACK_HOLE, THROAT_UNIT
from bhtrace.scene.settings import Setting
from bhtrace.viewer.state.movement import field_of_view

NEAR_ZERO = 0.01  # where a slider that goes by ratios begins, if its range begins at zero
WIDEST = 1e6  # an evenly divided range any wider has no useful slider


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False
    wraps: bool = False

    def place(self, value: float) -> float:
        """From 0 to 1."""
        if self.wraps:
            value = math.remainder(value, self.high - self.low)
        if self.log and self.low < 0:  # by ratios on both sides, and evenly through zero
            share = (1 + math.asinh(value) / math.asinh(self.high)) / 2
        elif self.log:
            first = self.low or NEAR_ZERO
            share = math.log(max(value, first) / first) / math.log(self.high / first)
        else:
            share = (value - self.low) / (self.high - self.low)
        return min(max(share, 0.0), 1.0)

    def value(self, place: float) -> float:
        """A round number for that place."""
        if not 0 < place < 1:
            return self.high if place > 0 else self.low
        if self.log and self.low < 0:
            value = round(float(f"{math.sinh((2 * place - 1) * math.asinh(self.high)):.3g}"), 2) + 0.0
        elif self.log:
            first = self.low or NEAR_ZERO
            value = float(f"{first * (self.high / first) ** place:.3g}")
        else:
            span = self.high - self.low
            value = round(self.low + place * span, 2 - math.floor(math.log10(span))) + 0.0  # never -0.0
        return min(max(value, self.low), self.high)


def in_effect(key: str, scene: Scene) -> tuple[Setting, Any]:
    """A setting and its value. The field of view has the range, and so the value, that the projection allows.

    The distance has the range and unit that go with the kind of hole.
    """
    setting = SETTINGS[key]
    if key == "camera.r":
        setting = (
            replace(setting, unit=THROAT_UNIT) if scene.is_wormhole else replace(setting, low=NEAREST_TO_BLACK_HOLE)
        )
    if key != "camera.fov":
        return setting, scene.get(key)
    match scene.camera.projection:
        case "pinhole":
            setting = replace(
                setting,
                low=1.0,
                high=WIDEST_PINHOLE,
                meaning=message("Horizontal field of view. A value below 1 has to be typed."),
            )
        case "fisheye":
            setting = replace(setting, low=NARROWEST_FISHEYE, log=False)
        case _:
            setting = replace(setting, low=360.0, meaning=message("A panorama always shows the whole sphere."))
    return setting, field_of_view(scene)


def scale_of(setting: Setting) -> Scale | None:
    """For a number, or for each part of a vector."""
    if setting.low is None or setting.high is None:
        return Scale(-180, 180, wraps=True) if setting.unit == "degrees" else Scale(-1, 1)
    return Scale(setting.low, setting.high, setting.log) if setting.log or setting.high - setting.low < WIDEST else None


def written(value: Any) -> str:
    """As `--set` would take it, but with the language's decimal mark."""
    if isinstance(value, tuple):
        return (", " if current().decimal_mark == "." else "; ").join(map(written, value))
    if not isinstance(value, float):
        return str(value)
    return f"{float(f'{value:.5g}'):.0f}" if 1e5 <= abs(value) < 1e13 else number(value, ".5g")

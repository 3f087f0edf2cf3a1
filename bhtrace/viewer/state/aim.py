"""A drag in the laboratory that has not been released yet."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bhtrace.overlays.panes import Point


@dataclass(frozen=True)
class Aim:
    values: Mapping[str, Any]  # the settings that the release will change
    start: Point
    end: Point
    speed: float | None  # the body's, as a share of light's, or None for a ray of light

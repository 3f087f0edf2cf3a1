"""Every setting, declared once: its plain value, unit, range and meaning."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Strict

from bhtrace.scene.settings import Setting, changed, describe, setting

FORMAT_VERSION = 1
SKIES = ("nebula", "starmap", "grid", "swatches", "none")

Vector = Annotated[tuple[float, float, float], Strict(False)]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class Hole(Section):
    spin: float = setting(0.0, "Angular momentum a/M; negative turns against the disk.", -0.9999, 0.9999, everyday=True)
    lensing: bool = setting(True, "Bend light. Off: flat space and a black ball the horizon's size.", everyday=True)


class Camera(Section):
    r: float = setting(20.0, "Distance from the hole (Boyer-Lindquist).", 0.01, 10000, "M", everyday=True, log=True)
    theta: float = setting(90.0, "Angle down from the spin axis; 90 is the equator.", 0, 180, "degrees", everyday=True)
    phi: float = setting(0.0, "Angle around the spin axis.", unit="degrees")
    motion: Literal["hover", "static", "orbit", "fall", "custom"] = setting(
        "hover", "How the camera moves, which aberrates and shifts what it sees.", everyday=True
    )
    velocity: Vector = setting((0.0, 0.0, 0.0), "For custom motion: relative to hover, on (r, theta, phi).", unit="c")
    aim: Literal["inward", "shadow"] = setting("inward", "Where the camera points before yaw, pitch and roll.")
    yaw: float = setting(0.0, "Turn to the right.", unit="degrees")
    pitch: float = setting(0.0, "Turn upward.", unit="degrees")
    roll: float = setting(0.0, "Lean the camera clockwise.", unit="degrees")
    fov: float = setting(90.0, "Horizontal field of view.", 0.001, 179, "degrees", everyday=True, log=True)
    projection: Literal["pinhole"] = setting("pinhole", "How directions are laid out on the picture.")


class Sky(Section):
    image: str = setting("grid", "The picture at infinity.", names=SKIES, path=True, everyday=True)
    rotation: Vector = setting((0.0, 0.0, 0.0), "Turn the sky about x, then y, then z.", unit="degrees")
    brightness: float = setting(1.0, "Multiplies the sky picture's light.", 0, 100, log=True)
    seed: int = setting(0, "Chooses the nebula's clouds.", 0, 9999)


class Film(Section):
    exposure: float = setting(0.0, "Brightens or darkens the picture.", -30, 30, "stops", everyday=True)


class Scene(Section):
    """Everything that decides a picture. Immutable: `updated` makes a changed copy."""

    time: float = setting(0.0, "The clock, which turns the disk.", -1e9, 1e9, "M")
    hole: Hole = Hole()
    camera: Camera = Camera()
    sky: Sky = Sky()
    film: Film = Film()

    def get(self, key: str) -> Any:
        """The value of a dotted key such as "camera.r"."""
        return reduce(getattr, key.split("."), self)

    def updated(self, values: Mapping[str, Any]) -> Scene:
        """A copy with some dotted keys changed. Raises InputError for a bad key or value."""
        return changed(self, values, SETTINGS)


SETTINGS: dict[str, Setting] = describe(Scene)

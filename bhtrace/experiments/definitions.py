"""The four experiments. In each the pupil chooses a length, which is called its value, and reads off one result.

Values are in GM/c², and results in degrees, in GM/c³ or as a ratio. Everything happens in the equator.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from bhtrace.languages import message, message_in, tr
from bhtrace.physics.constraints import CLEARANCE
from bhtrace.physics.spacetimes import BlackHole, black_hole_of
from bhtrace.scene import SETTINGS, Scene

Law = Callable[[BlackHole, np.ndarray], np.ndarray]  # the results for some values, with NaN where there is none

CAPTURED = message_in("a ray of light", "captured")
_PLAIN_VIEW = {"camera.motion": "hover", "camera.theta": 90.0, "camera.aim": "inward", "camera.projection": "pinhole"}
_PLAIN_VIEW |= dict.fromkeys(("camera.yaw", "camera.pitch", "camera.roll", "camera.bank"), 0.0)
_PLAIN_VIEW |= {"camera.fov": 90.0, "camera.r": 20.0, "hole.lensing": True, "disk.model": "none", "body.model": "none"}
_PLAIN_VIEW |= {"overlay.split": 0.0, "overlay.clocks": False, "overlay.units": False, "overlay.labels": ""}
_PLAIN_VIEW |= {"overlay.newton": False, "overlay.einstein": False, "overlay.scale": "none", "overlay.reach": 0.0}


@dataclass(frozen=True)
class Experiment:
    name: str  # as `overlay.experiment` has it
    button: str
    title: str
    instruction: str
    variable: str  # the value's name
    key: str  # the setting that holds it
    usual: tuple[float, float]  # the values that the slider and an empty plot cover
    result: str
    kind: Literal["angle", "time", "ratio"]
    einstein: Law
    newton: Law
    no_result: str  # what has happened instead
    is_height: bool = False  # The value is counted from the horizon, and not from the center.

    def value_in(self, scene: Scene) -> float:
        return float(scene.get(self.key)) - self.is_height * black_hole_of(scene).horizon

    def limits(self, hole: BlackHole) -> tuple[float, float]:
        """The least and greatest values that can be set."""
        setting, origin = SETTINGS[self.key], self.is_height * hole.horizon
        least = {"camera.r": hole.horizon + CLEARANCE, "body.r": hole.photon_orbit + CLEARANCE}.get(
            self.key, setting.low
        )
        assert least is not None and setting.high is not None
        return least - origin, setting.high - origin

    def departure(self, scene: Scene) -> str:
        """A sentence for a scene whose camera or body does not do what is being measured."""
        camera, body = scene.camera, scene.body
        if self.key == "camera.r" and (camera.motion != "hover" or (scene.hole.spin and camera.theta != 90)):
            return tr("The reading is for a hover in the equator, and not for the picture's camera.")
        if self.key == "body.r" and (body.model == "none" or (body.motion, body.theta) != ("orbit", 90)):
            return tr("The reading is for a circle in the equator. Choose a value to put a star on it.")
        return ""

    def settings(self, hole: BlackHole, value: float) -> dict[str, Any]:
        """Those that carry out the experiment with this value."""
        r = min(value + self.is_height * hole.horizon, SETTINGS[self.key].high or math.inf)
        if self.key == "camera.r":
            return {"camera.r": r, "camera.motion": "hover", "camera.theta": 90.0}
        if self.key != "body.r":
            return {self.key: r}
        star = {"body.model": "star", "body.motion": "orbit", "body.theta": 90.0, "body.phi": 0.0, "body.strength": 0.0}
        size = min(r / 12, (r - hole.horizon) / 2, 100.0)
        return star | {"body.r": r, "body.radius": size, "camera.r": min(2 * r + 10, 10000.0), "camera.theta": 60.0}


def plain_view(scene: Scene) -> dict[str, Any]:
    """The settings that clear away whatever would confuse an experiment."""
    return _PLAIN_VIEW | ({"sky.image": "nebula"} if scene.sky.image == "none" else {})


def _newtons_deflection(hole: BlackHole, impact: np.ndarray) -> np.ndarray:
    """Of a particle that has light's speed far away. It is captured if it reaches the horizon's radius."""
    return np.where(np.hypot(1, impact) - 1 > hole.horizon, np.degrees(2 * np.arctan(1 / impact)), np.nan)


def _newtons_shadow(hole: BlackHole, r: np.ndarray) -> np.ndarray:
    """The directions in which such a particle, with light's speed at the camera, would graze the horizon's radius."""
    r = np.where(r > hole.horizon, r, np.nan)
    return np.degrees(2 * np.arcsin(np.minimum(hole.horizon / r * np.sqrt(1 + 2 / hole.horizon - 2 / r), 1)))


EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        Experiment(
            name="deflection",
            button=message("Bending"),
            title=message("How far is light bent?"),
            instruction=message("Drag the ray or type a value, and press Record"),
            variable=message("Impact parameter"),
            key="overlay.impact",
            usual=(4.0, 200.0),
            result=message("Bent by"),
            kind="angle",
            einstein=lambda hole, impact: np.degrees(hole.deflection(impact)),
            newton=_newtons_deflection,
            no_result=CAPTURED,
        ),
        Experiment(
            name="shadow",
            button=message("Shadow"),
            title=message("How large does the shadow look?"),
            instruction=message("Drag the camera or type a value, and press Record"),
            variable=message("Distance"),
            key="camera.r",
            usual=(2.1, 200.0),
            result=message("Shadow's width"),
            kind="angle",
            einstein=lambda hole, r: np.degrees(hole.shadow_edges(r).sum(axis=0)),
            newton=_newtons_shadow,
            no_result=message("no hovering"),
        ),
        Experiment(
            name="period",
            button=message("Period"),
            title=message("How long does an orbit take?"),
            instruction=message("Drag the orbit or type a value, and press Record"),
            variable=message("Radius"),
            key="body.r",
            usual=(3.1, 200.0),
            result=message("Period"),
            kind="time",
            einstein=lambda hole, r: math.tau / hole.orbit_rate(np.where(r > hole.photon_orbit, r, np.nan)),
            newton=lambda hole, r: math.tau * np.where(r > hole.horizon, r, np.nan) ** 1.5,
            no_result=message("no orbit"),
        ),
        Experiment(
            name="clock",
            button=message("Clock"),
            title=message("How fast does a clock run above the horizon?"),
            instruction=message("Drag the clock or type a value, and press Record"),
            variable=message("Height"),
            key="camera.r",
            usual=(0.03, 100.0),
            result=message("Clock's rate"),
            kind="ratio",
            einstein=lambda hole, height: np.where(height > 0, hole.lapse(hole.horizon + height, math.pi / 2), np.nan),
            newton=lambda hole, height: np.ones(height.shape),
            no_result=message("no hovering"),
            is_height=True,
        ),
    )
}

"""A fall, coast or ride in progress in the viewer. Immutable, and free of OpenGL and of the window."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from bhtrace.languages import listed, message, sentences, tr, translated
from bhtrace.moves.flight import FLOWN, Coast, Fall, Flight, Ride, fall_moment, fall_share
from bhtrace.moves.pacing import smoothstep
from bhtrace.overlays.cards.quantities import time_text
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.spacetimes import HOLE_KEYS
from bhtrace.physics.units import seconds
from bhtrace.scene import Scene
from bhtrace.viewer.state.notes import FALL_ENDINGS

SECONDS = 20.0  # that a fall, or the show of an orbit, lasts at full speed
BRAKING_SECONDS = 1.0  # in which a moving camera first comes to a hover
SPEEDS = (1.0, 1 / 4, 1 / 16, 1 / 64, 1 / 256)
_LAST_SHARE = 0.95  # An endless flight's slider reaches this far, which is 19 shows from its start.
_CLOCKS = {  # by the model of the body that the camera is on
    "none": message("{time} on your clock"),
    "star": message("{time} on the star's clock"),
    "probe": message("{time} on the probe's clock"),
}


def slowing_text(speed: float) -> str:
    """Nothing at full speed."""
    return tr("1/{number} speed", number=round(1 / speed)) if speed < 1 else ""


@dataclass(frozen=True)
class Falling:
    fall: Flight
    tau: float = 0.0  # proper time since the release, in M
    speed: float = 1.0  # one of SPEEDS
    rewinding: bool = False
    paced: bool = False  # slows down near the hole, as a lesson does, instead of keeping a steady rate
    braking: float = 0.0  # the share of the camera's earlier velocity that is still to be shed

    @classmethod
    def start(cls, scene: Scene, paced: bool = False) -> Falling:
        """Let go. A camera in motion brakes first, so that its aberration does not vanish at a stroke."""
        observer = observer_of(scene)
        return cls(Fall(scene), paced=paced, braking=float(observer.motion != "fall" and observer.velocity.any()))

    @classmethod
    def coast(cls, scene: Scene, paced: bool = True) -> Falling:
        """Let go with the present velocity."""
        return cls(Coast(scene), paced=paced)

    @classmethod
    def on_board(cls, scene: Scene, paced: bool = True) -> Falling:
        """Join the body, as `Ride` describes. Raises InputError if the scene has none."""
        return cls(Ride(scene), paced=paced)

    @property
    def aboard(self) -> bool:
        return isinstance(self.fall, Ride)

    @property
    def ended(self) -> bool:
        return self.tau >= self.fall.duration

    @property
    def resting(self) -> bool:
        """Whether it has run to its end, or been rewound to its start."""
        return self.tau <= 0 if self.rewinding else self.ended

    @property
    def share(self) -> float:
        """How far along it is, from 0 to 1, on a scale that gives the last moments room: for a slider."""
        shows = fall_share(self.fall, self.tau)
        return shows / (1 + shows) if self._endless else shows / fall_share(self.fall, self.fall.duration)

    def advanced(self, elapsed: float) -> Falling:
        """After `elapsed` seconds of playing."""
        if self.braking and not self.rewinding:
            return replace(self, braking=max(self.braking - elapsed / BRAKING_SECONDS, 0.0))
        step = (-1 if self.rewinding else 1) * self.speed * elapsed / SECONDS
        if self.paced:
            return self.seek(fall_moment(self.fall, fall_share(self.fall, self.tau) + step))
        return self.seek(self.tau + step * self.fall.span)

    def seek(self, tau: float) -> Falling:
        return replace(self, tau=min(max(tau, 0.0), self.fall.duration), braking=0.0)

    def seek_share(self, share: float) -> Falling:
        if self._endless:
            share = min(share, max(self.share, _LAST_SHARE))
            return self.seek(fall_moment(self.fall, share / (1 - share)))
        whole = fall_share(self.fall, self.fall.duration)
        return self.seek(self.fall.duration if share >= 1 else fall_moment(self.fall, share * whole))

    def applied(self, scene: Scene) -> Scene:
        """`scene` with the camera where the fall has it. Its aim, lens and all other settings stay."""
        return scene.updated(self._values())

    def holds(self, scene: Scene) -> bool:
        """Whether `scene` is still on this fall. A change of spin, or of the camera's place or motion, ends it."""
        if self.aboard and not self._has_same_body(scene):
            return False
        return all(scene.get(key) == value for key, value in self._values().items() if key != "time")

    def status(self, scene: Scene) -> str:
        """One line on the fall, in the real units of the scene's mass. At the end, the explanation follows it."""
        if self.braking:
            return tr("Braking to a hover, to fall straight in")
        fall, mass = self.fall, scene.hole.mass
        reading = self.tau + (fall.boarding_time if isinstance(fall, Ride) else 0.0)
        time = tr(_CLOCKS[scene.body.model if self.aboard else "none"], time=time_text(seconds(reading, mass)))
        if self.ended:
            ending = FALL_ENDINGS[fall.ending] if fall.ending else tr("This is as far out as the camera goes.")
            return translated(sentences(listed([time, self._place(mass)]), ending))
        return translated(listed([time, self._place(mass), tr("rewinding") * self.rewinding, slowing_text(self.speed)]))

    @property
    def _endless(self) -> bool:
        return self.fall.duration == math.inf

    def _place(self, mass: float) -> str:
        crossing = self.fall.horizon_time
        if crossing == math.inf:
            return tr("in orbit") if self._endless else tr("on the way out")
        gap = time_text(seconds(abs(crossing - self.tau), mass))
        if self.tau < crossing:
            return tr("outside the horizon, {time} to go", time=gap)
        return tr("inside the horizon for {time}", time=gap) if crossing else tr("inside the horizon")

    def _has_same_body(self, scene: Scene) -> bool:
        """Whether the body is still there, on the worldline that the camera joined."""
        keys = (f"body.{name}" for name in ("r", "theta", "phi", "motion", "velocity", "start"))
        return scene.body.model != "none" and all(scene.get(key) == self.fall.scene.get(key) for key in keys)

    def _values(self) -> dict[str, Any]:
        before = self.fall.scene
        fixed = {key: before.get(key) for key in (*HOLE_KEYS, "camera.velocity")}
        if not self.braking:
            return fixed | self.fall.values(self.tau)
        eased = smoothstep(0, 1, self.braking)
        velocity = tuple(float(part) for part in eased * observer_of(before).velocity)
        place = {key: before.get(key) for key in FLOWN if key != "camera.bank"}
        return fixed | place | {"camera.motion": "custom", "camera.velocity": velocity}

"""The camera in free flight, by its own clock: a fall, a coast, a ride on the body, and an orbit at its real rate."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from bhtrace.moves.pacing import Progress, showing_time, smoothstep, time_until
from bhtrace.physics.bodies.body import camera_time, followed_worldline
from bhtrace.physics.bodies.worldlines import Worldline, plunge_end
from bhtrace.physics.camera.observer import hover_lapse, observer_of
from bhtrace.physics.constraints import clamped
from bhtrace.physics.lorentz import MIN_GAP
from bhtrace.physics.spacetimes import HOLE_KEYS, Events, Launch, black_hole_of
from bhtrace.scene import SETTINGS, Scene

DISK_SPEED = 8.0  # M a second, which takes gas at r = 6 around in about 12 seconds

_CAMERA = ("r", "theta", "phi", "motion", "energy", "velocity", "drift")
# The settings that decide a free path. Those that only aim the camera are not among them.
PATH = frozenset({*HOLE_KEYS, *(f"camera.{name}" for name in _CAMERA)})
# The settings that a flight may change.
FLOWN = ("time", "camera.time_offset", "camera.bank", *(f"camera.{name}" for name in _CAMERA))

_STILL = (0.0, 0.0, 0.0)
_FARTHEST = SETTINGS["camera.r"].high or math.inf
_FALLING_LAPSE = 0.7  # Where the lapse is less, inside r = 3.9 without spin, a coasting camera is described as a fall.
_LAST_MOMENTS = 5.0  # M of its own time. A body that is nearer than this to the horizon is boarded at its start.


class Flight:
    """The camera on a worldline, which it joins at the proper time `first`. Times are proper times from then, in M.

    The scene's `time` advances as v - 2r, which is what the disk needs, and `camera.time_offset` makes up the
    difference from the time that a body needs. docs/physics.md explains how the camera's velocity is written down.
    """

    def __init__(self, scene: Scene, worldline: Worldline, first: float = 0.0) -> None:
        self.scene = scene  # as it was before the flight
        self._worldline, self._first, self._hole = worldline, first, worldline.hole
        self._origin = worldline.at_proper_times([first])
        self._energy: float | None = None  # of the fall from which the camera's drift is measured, if that is fixed
        self._heading: float | None = None  # from east toward south at the start, if the camera banks
        self._latest: tuple[float, dict[str, Any]] | None = None

        # How long it can be followed, which is inf for an orbit, and what ends it, which is None unless it plunges.
        self.duration = worldline.end - first if self._origin.r[0] > plunge_end(self._hole) * (1 + 1e-8) else 0.0
        self.ending = self._hole.innermost_radius(90, "fall")[1] if worldline.plunges else None
        if worldline.energy**2 > 1 - 2.1 / _FARTHEST and (not worldline.plunges or self._origin.momenta[0, 0] > 0):
            longest = showing_time(worldline, first) if worldline.is_bound else min(self.duration, 1e10)
            leaves = time_until(worldline, first, lambda events: events.r - _FARTHEST * (1 + 1e-9), longest)
            if leaves < self.duration:
                self.duration, self.ending = leaves, None

    @cached_property
    def horizon_time(self) -> float:
        """When it crosses the horizon: 0 if it starts inside, and inf if it never does."""
        return self.time_to(self._hole.horizon)

    @cached_property
    def span(self) -> float:
        """How much of it a show covers: a whole plunge, an escape until it is far, or some laps of an orbit."""
        return min(showing_time(self._worldline, self._first), self.duration)

    def time_to(self, r: float) -> float:
        """When a plunge reaches a radius, down to the inner horizon or singularity.

        It is 0 for a radius above the start, and inf for a flight that does not plunge.
        """
        if self.ending is None:
            return math.inf
        r = max(r, self._hole.inner_horizon + MIN_GAP / 2)
        if (tau := self._worldline.time_to(r)) >= self._worldline.end:
            tau = self._to_the_last.time_to(r)
        return max(tau - self._first, 0.0)

    def values(self, tau: float) -> dict[str, Any]:
        """The settings that the flight decides, by dotted key. `tau` is held between 0 and `duration`."""
        tau = min(max(tau, 0.0), self.duration)
        if self._latest is None or self._latest[0] != tau:  # The viewer asks several times in each frame.
            event = self._worldline.at_proper_times([self._first + tau]) if tau else self._origin
            self._latest = tau, self._values(event)
        return dict(self._latest[1])

    def at(self, tau: float) -> Scene:
        return self.scene.updated(self.values(tau))

    def progress(self, tau: float) -> float:
        """How much the view has changed by `tau`, in arbitrary units."""
        return self._progress.at(tau)

    def time_at_progress(self, progress: float) -> float:
        return self._progress.time_at(progress)

    @cached_property
    def _progress(self) -> Progress:
        return Progress(self._worldline, self._first, self.span, self.duration)

    @cached_property
    def _to_the_last(self) -> Worldline:
        """The same plunge, followed past the point where its picture stops."""
        return Worldline(self._hole, self._worldline.launch, stop=self._hole.inner_horizon + MIN_GAP)

    def _keep_frame_and_plane(self) -> None:
        """Keeps the energy of a camera that is already falling, and banks one that goes round the hole."""
        if self.scene.camera.motion == "fall" and _is_at(self.scene, self._origin):
            self._energy = observer_of(self.scene).energy
        launch = self._worldline.launch  # On the axis, only this has the momenta on the camera's own axes.
        south, east = launch.southward, launch.around
        # The square of that momentum can shrink by this much at most. With more, it never loses its heading.
        binding, sin2 = self._hole.spin**2 * (1 - launch.energy**2), math.sin(launch.theta) ** 2
        loss = max(binding * sin2, -binding * (1 - sin2)) if sin2 > 1e-12 else 0.0
        if south * south + east * east > 2 * loss + 1e-12:
            self._heading = math.atan2(south, east)

    def _values(self, event: Events) -> dict[str, Any]:
        scene, camera = self.scene, self.scene.camera
        r, theta = _unless_rounding(float(event.r[0]), camera.r), math.degrees(event.theta[0])
        r, theta = clamped("camera.r", r), clamped("camera.theta", _unless_rounding(theta, camera.theta))
        start_time, start_offset = self._clock
        moved = scene.updated({"camera.r": r, "hole.lensing": True, "time": 0.0, "camera.time_offset": 0.0})
        # The scene's time gains as much as v - 2r = t - r. The offset supplies the rest of the Kerr-Schild time t.
        elapsed = float(event.time[0]) - start_time - (r - camera.r)
        offset = camera.time_offset + (r - camera.r) - (camera_time(moved) - start_offset)
        values = {
            "time": clamped("time", scene.time + (elapsed if abs(elapsed) > 1e-10 else 0.0)),
            "camera.time_offset": clamped("camera.time_offset", offset),
            "camera.r": r,
            "camera.theta": theta,
        }
        values |= self._motion(event, r, theta)
        if self._heading is not None:
            turn = math.remainder(math.atan2(*event.momenta[0, 1:]) - self._heading, math.tau)
            values["camera.bank"] = _unless_rounding(camera.bank + math.degrees(turn), camera.bank)
        return values

    @cached_property
    def _clock(self) -> tuple[float, float]:
        """The camera's Kerr-Schild time before the flight, and what `camera_time` gives there with the clocks at 0."""
        curved = self.scene.updated({"hole.lensing": True})
        return camera_time(curved), camera_time(curved.updated({"time": 0.0, "camera.time_offset": 0.0}))

    def _motion(self, event: Events, r: float, theta: float) -> dict[str, Any]:
        """The camera's phi and velocity: as custom motion well outside the horizon, or else as a drifting fall."""
        hole, camera, angle, azimuth = self._hole, self.scene.camera, math.radians(theta), float(event.azimuth[0])
        lapse = float(hole.lapse(r, angle))
        energy = self._energy or self._eased_energy(lapse)
        frame = hole.fall_frame(r, angle, azimuth, max(energy or 0.0, lapse))
        gamma, *momentum = np.linalg.solve(frame, event.four_velocity[0])
        relative = np.array(momentum) / max(gamma, math.hypot(*momentum) / (1 - 2 * MIN_GAP))
        velocity = tuple(0.0 if abs(part) < 1e-9 else part for part in relative.tolist())
        phi = math.degrees(azimuth - (0.0 if energy else float(hole.azimuth_offset(r))))
        return {
            "camera.phi": _unless_rounding(phi, camera.phi),
            "camera.motion": "fall" if energy else "custom",
            "camera.energy": energy or camera.energy,
            "camera.drift": velocity if energy else _STILL,
            "camera.velocity": camera.velocity if energy else velocity,
        }

    def _eased_energy(self, lapse: float) -> float | None:
        """The energy of a fall that gains speed smoothly, from none where it takes over from the hover. None above."""
        top = self._top_lapse
        depth = 1 - (lapse / top) ** 2 if top else 1.0
        if depth < 1e-6:
            return None
        return clamped("camera.energy", top * math.sqrt(1 - depth * (1 - smoothstep(0, 1, depth))))

    @cached_property
    def _top_lapse(self) -> float:
        joins_here = _is_at(self.scene, self._origin)
        return min(hover_lapse(self.scene), _FALLING_LAPSE) if joins_here else _FALLING_LAPSE


class Fall(Flight):
    """The camera lets go from a hover, at rest, and drops. One that is already on its way into the hole carries on."""

    def __init__(self, scene: Scene) -> None:
        start = scene if scene.camera.motion == "fall" else _hovering(scene)
        worldline = _worldline_of(start)
        if not worldline.plunges and scene.camera.r > black_hole_of(scene).horizon + MIN_GAP:
            worldline = _worldline_of(start := _hovering(scene))
        super().__init__(scene, worldline)
        observer = observer_of(start)
        self._energy = clamped("camera.energy", observer.energy if observer.motion == "fall" else hover_lapse(start))
        # Nothing turns a fall aside without spin, on the equator, on the axis, or from rest at infinity.
        symmetric = not self._hole.spin or observer.theta in (0, 90, 180) or self._energy == 1
        self._straight, self._first_drift = symmetric and not any(observer.drift), observer.drift
        if any(observer.drift) and abs(worldline.angular_momentum) > MIN_GAP:
            self._keep_frame_and_plane()

    def _motion(self, event: Events, r: float, theta: float) -> dict[str, Any]:
        values = super()._motion(event, r, theta)
        del values["camera.velocity"]
        known = self._straight or event is self._origin  # and so free of rounding errors
        return values | ({"camera.drift": self._first_drift} if known else {})


class Coast(Flight):
    """The camera lets go with the velocity that it has. It may orbit for ever, escape or plunge."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene, _worldline_of(scene))
        self._keep_frame_and_plane()


class Ride(Flight):
    """The camera joins the body where that is now, or at its start if it has fallen in or is about to."""

    def __init__(self, scene: Scene) -> None:
        worldline = followed_worldline(scene)
        now = worldline.at_times([camera_time(scene.updated({"hole.lensing": True}))])
        self.boarding_time = max(float(now.proper_time[0]), 0.0)  # on the body's clock
        if not _is_at(scene, now):
            late = self.boarding_time > worldline.horizon_time - min(_LAST_MOMENTS, worldline.horizon_time / 2)
            if late or now.r[0] > _FARTHEST or scene.time + scene.camera.time_offset <= scene.body.start:
                self.boarding_time = 0.0
        super().__init__(scene, worldline, self.boarding_time)
        self._keep_frame_and_plane()
        if self._heading is not None:  # Its bank so far is measured on the body's axes, and not on its launch's.
            self._heading = math.atan2(*self._origin.momenta[0, 1:])


# The flights by their names in lessons and movies.
FLIGHTS: dict[str, Callable[[Scene], Flight]] = {"fall": Fall, "coast": Coast, "ride": Ride}


def fall_moment(fall: Flight, share: float) -> float:
    """The proper time to show when `share` of a show has passed: quick far away, and slow near the hole.

    A flight that outlasts its show goes on at the same pace for shares above 1.
    """
    if share >= 1 and (share == 1 or fall.span == fall.duration):
        return fall.span
    return fall.time_at_progress(share * fall.progress(fall.span))


def fall_share(fall: Flight, tau: float) -> float:
    """The inverse of `fall_moment`."""
    tau = min(tau, fall.duration)
    return fall.progress(tau) / fall.progress(fall.span) if tau != fall.span else 1.0


def time_left(scene: Scene) -> float:
    """The free camera's proper time to the singularity, or with spin to the inner horizon. It is inf if it misses."""
    return _worldline_of(scene, black_hole_of(scene).inner_horizon + MIN_GAP).end


def orbited(scene: Scene, time: float) -> Scene:
    """The scene `time` later, in M of a distant clock. A camera in orbit goes round at its real rate.

    Off the equator it keeps its theta, and the rate of the equator's orbit of that radius.
    """
    later = clock_advanced(scene, time)
    return carried_round(later, 360 * time / orbit_period(scene)) if scene.camera.motion == "orbit" else later


def orbit_period(scene: Scene) -> float:
    """The time in which `orbited` goes once round."""
    return math.tau / black_hole_of(scene).orbit_rate(scene.camera.r)


def clock_advanced(scene: Scene, time: float) -> Scene:
    return scene.updated({"time": clamped("time", scene.time + time)})


def carried_round(scene: Scene, degrees: float) -> Scene:
    """The scene with the camera moved around the spin axis."""
    return scene.updated({"camera.phi": (scene.camera.phi + degrees) % 360})


def _hovering(scene: Scene) -> Scene:
    """The same event, with the camera at rest. A hover with less than the least `camera.energy` gets some speed."""
    phi = math.degrees(_azimuth(scene))
    if hover_lapse(scene) < (least := clamped("camera.energy", 0.0)):
        return scene.updated(
            {"camera.motion": "fall", "camera.energy": least, "camera.drift": _STILL, "camera.phi": phi}
        )
    if scene.camera.motion == "fall":
        scene = scene.updated({"camera.phi": phi - math.degrees(black_hole_of(scene).azimuth_offset(scene.camera.r))})
    return scene.updated({"camera.motion": "hover"})


def _worldline_of(scene: Scene, stop: float | None = None) -> Worldline:
    """The geodesic through the camera's place, time and velocity. It is the real hole's, even with deflection off."""
    curved = scene.updated({"hole.lensing": True})
    observer = observer_of(curved)
    energy, around, southward, radial = observer.ray_matrix()[:, 0].tolist()
    place = camera_time(curved), observer.r, math.radians(observer.theta), _azimuth(scene)
    return Worldline(observer.hole, Launch(*place, energy, radial * observer.r**2, southward, around), stop=stop)


def _azimuth(scene: Scene) -> float:
    """The camera's ingoing azimuth, in radians."""
    camera = scene.camera
    offset = 0.0 if camera.motion == "fall" else float(black_hole_of(scene).azimuth_offset(camera.r))
    return math.radians(camera.phi) + offset


def _is_at(scene: Scene, event: Events) -> bool:
    """Whether the camera is at the event's place."""
    theta = math.radians(scene.camera.theta)
    aside = math.remainder(_azimuth(scene) - event.azimuth[0], math.tau) * math.sin(theta)
    return math.hypot(scene.camera.r / event.r[0] - 1, theta - event.theta[0], aside) < 1e-4


def _unless_rounding(value: float, known: float) -> float:
    """The known value, if the other differs only by rounding. So a flight in the equator stays exactly there."""
    return known if abs(value - known) < 1e-13 * (abs(known) + 10) else value

"""The paths of a launched ray and of the body, for drawing, with what becomes of them and Newton's path beside each.

Places are Boyer-Lindquist coordinates, taken as spherical ones. In them a falling body is dragged the way that the hole
turns, and a path ends at the horizon.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from bhtrace.physics.bodies.body import check_body
from bhtrace.physics.camera.view import local_axes
from bhtrace.physics.constraints import CLEARANCE
from bhtrace.physics.paths.light import follow
from bhtrace.physics.paths.newton import FAR, Conic, Outcome, conic
from bhtrace.physics.paths.potential import Potential
from bhtrace.physics.spacetimes import (
    BlackHole,
    Events,
    Geodesic,
    Observer,
    Spacetime,
    black_hole_of,
    spacetime_of,
    time_reversed,
)
from bhtrace.scene import Scene

LAPS_BEHIND, LAPS_AHEAD = 6, 3  # of a bound orbit, that are drawn
_BEAM = np.array([-11.0, -8.5, -6.0, -3.5, -1.0, 1.0, 3.5, 6.0, 8.5, 11.0])  # M: each ray's impact parameter
_BEAM_START, _BEAM_EXTENT = 1000.0, 12.0  # M
_SURVEY, _SURVEYED_TURNS = 256, 2.5  # A first look at a path takes this many points over about this many turns.
_SPACING = 0.045  # between drawn points, in radians around the hole
_WINDING = 0.1  # of the gap between the two horizons
_MAX_POINTS = 2500
_CIRCULAR = 1e-5  # An orbit whose radius changes by a smaller share has no closest point that could advance.


@dataclass(frozen=True, eq=False)
class Trajectory:
    places: np.ndarray  # (N, 3)
    outcome: Outcome
    angle: float | None  # degrees: the bending of light that escapes, or the advance of an orbit's closest point
    closest: float
    extent: float  # the radius within which all that matters happens
    start: np.ndarray
    velocity: np.ndarray  # at the start, as a hovering observer measures it, on the axes x, y and z
    surface: float  # the horizon's radius
    times: np.ndarray | None = None  # a body's, in Boyer-Lindquist time since its start
    shown: tuple[float, float] = (math.inf, math.inf)  # how much time is drawn before and after the present
    lap: float = 0.0  # the time from one closest point of an orbit to the next, or around a circle

    @property
    def speed(self) -> float:
        return math.hypot(*self.velocity)

    @cached_property
    def normal(self) -> np.ndarray:
        """Of the plane in which it starts. A radial path gets the most level plane that holds it."""
        outward = self.start / math.hypot(*self.start)
        for direction in (self.velocity, (-outward[1], outward[0], 0.0), (0.0, 1.0, 0.0)):
            normal = np.cross(outward, direction)
            if (size := math.hypot(*normal)) > 1e-9:
                break
        return normal / size

    @cached_property
    def newton(self) -> Conic:
        """Newton's path from the same place, with the same velocity."""
        return conic(self.start, self.velocity, self.surface)

    def split(self, now: float) -> tuple[np.ndarray, np.ndarray]:
        """The places of a body's past and of its future. Both include the present one."""
        assert self.times is not None
        limits = now - self.shown[0], now, now + self.shown[1]
        first, present, last = np.array([np.interp(limits, self.times, axis) for axis in self.places.T]).T
        begin, middle, end = self.times.searchsorted(limits)
        return np.vstack([first, self.places[begin:middle], present]), np.vstack(
            [present, self.places[middle:end], last]
        )


def launched_ray(scene: Scene) -> Trajectory | None:
    """The ray of `overlay.launch`, or None if that is not outside the horizon."""
    r, phi, aim = scene.overlay.launch
    if r < black_hole_of(scene).horizon + CLEARANCE:
        return None
    return _launched_ray(time_reversed(scene), min(r, FAR), phi, aim)


def launched_potential(scene: Scene) -> Potential:
    r, _, aim = scene.overlay.launch
    look = np.array([math.cos(math.radians(aim)), 0.0, -math.sin(math.radians(aim))])
    return Potential.of_light(Observer(spacetime_of(scene), min(r, FAR), 90.0, "hover"), look)


def passing_ray(scene: Scene, impact: float) -> Trajectory:
    """A ray like those of the `beam`, with this impact parameter."""
    r = _BEAM_START * max(impact, 1.0)
    angle = math.degrees(math.asin(Potential(black_hole_of(scene), 1.0, impact, mass=0.0).velocity(r)[1]))
    return _launched_ray(time_reversed(scene), r, angle, angle)


def arriving_ray(scene: Scene, r: float, angle: float) -> np.ndarray:
    """The places of the light that a hover at longitude 0 sees `angle` degrees from the hole toward +phi, backward."""
    return _launched_ray(spacetime_of(scene), r, 0.0, angle).places


def beam(scene: Scene) -> tuple[Trajectory, ...]:
    """Parallel rays in the equator, which come from far away at longitude 0."""
    return _beam(time_reversed(scene))


def body_now(scene: Scene) -> float:
    """The Boyer-Lindquist time since the body's start. The camera sees the body as it was earlier."""
    return scene.time + scene.camera.time_offset - scene.body.start


def body_trajectory(scene: Scene) -> Trajectory:
    """The part of the body's path around the present. Raises InputError for a body that cannot exist."""
    check_body(scene)
    hole, body, now = black_hole_of(scene), scene.body, body_now(scene)
    theta, phi = math.radians(body.theta), math.radians(body.phi % 360)
    velocity = body.velocity if body.motion == "custom" else (0.0, 0.0, 0.0)
    if body.motion == "orbit":
        velocity = 0.0, 0.0, hole.orbit_speed(body.r, theta)
    orbit = _orbit(hole, body.r, theta, phi, velocity)
    if not orbit.lap:
        return _sampled(orbit, -1 if now < 0 and body.motion != "drop" else 0)
    return _sampled(orbit, math.floor(now / orbit.lap))


@lru_cache(maxsize=4)
def _beam(reverse: Spacetime) -> tuple[Trajectory, ...]:
    angles = np.degrees(np.arcsin(_BEAM / _BEAM_START)).tolist()
    rays = (_launched_ray(reverse, _BEAM_START, angle, angle) for angle in angles)
    return tuple(replace(ray, extent=_BEAM_EXTENT) for ray in rays)


@lru_cache(maxsize=4)
def _launched_ray(reverse: Spacetime, r: float, phi: float, aim: float) -> Trajectory:
    """Rays are followed backward in time, so this takes the spacetime in `reverse`."""
    observer, phi, aim = Observer(reverse, r, 90.0, "hover"), math.radians(phi % 360), math.radians(aim % 360)
    heading = np.array([-math.cos(aim), 0.0, math.sin(aim)])
    path, horizon = follow(observer, heading, step=0.15), observer.hole.horizon
    radii = 1 / np.maximum(path.u, 1 / max(FAR, 2 * r))
    turned = np.unwrap(np.arctan2(path.directions[:, 1], path.directions[:, 0]))
    if reverse.bends_light:
        offsets = observer.hole.azimuth_offset(np.maximum(radii, horizon + CLEARANCE / 100))
        turned -= offsets - offsets[0]
    places = radii[:, None] * np.column_stack([np.cos(phi + turned), np.sin(phi + turned), np.zeros(len(radii))])
    escapes, closest = path.source == "sky", float(radii.min())
    if not escapes and reverse.bends_light:  # The last windings around a spinning hole would only blur its edge.
        clear = radii > horizon + _WINDING * (horizon - observer.hole.inner_horizon) * abs(observer.hole.spin)
        places = places[: np.flatnonzero(clear)[-1] + 2] if clear.any() else places
    # A straight line would go around the hole by the angle between its heading and the outward direction.
    bending = math.degrees(abs(turned[-1] - math.atan2(heading[2], heading[0]))) if escapes else None
    velocity = heading @ local_axes(math.pi / 2, phi)
    return Trajectory(places, "escapes" if escapes else "captured", bending, closest, r, places[0], velocity, horizon)


@dataclass(frozen=True, eq=False)
class _Orbit:
    geodesic: Geodesic
    summary: Trajectory  # with the places of a first, rough look
    period: float  # of a bound orbit's lap, in the geodesic's parameter

    @property
    def lap(self) -> float:
        return self.summary.lap


@lru_cache(maxsize=4)
def _orbit(hole: BlackHole, r: float, theta: float, phi: float, velocity: tuple[float, float, float]) -> _Orbit:
    launch = hole.launch(r, theta, phi, velocity)._replace(time=0.0, azimuth=phi)
    geodesic, axes = hole.geodesic(launch, hole.horizon, flat=True), local_axes(theta, phi)
    start, moving = r * axes[0], velocity @ axes
    if math.isfinite(end := geodesic.span[1]):
        events = geodesic.events(np.linspace(0, end, _SURVEY))
        captured = events.r[-1] < 2 * hole.horizon
        outcome: Outcome = "captured" if captured else "escapes"
        extent = float(events.r.max()) if captured else 1.3 * r
        summary = Trajectory(events.position, outcome, None, float(events.r.min()), extent, start, moving, hole.horizon)
        return _Orbit(geodesic, summary, 0.0)
    turn = math.tau / math.hypot(launch.around, launch.southward)
    for widening in (1, 4, 16):  # An orbit that whirls near the hole takes many turns to come back out.
        parameters = np.linspace(0, widening * _SURVEYED_TURNS * turn, widening * _SURVEY)
        events = geodesic.events(parameters)
        swept, rising = _swept(events), events.momenta[:, 0] / events.r**2
        (index,) = np.nonzero(np.diff(rising > 0))
        circular = np.ptp(events.r) < _CIRCULAR * r
        if circular or len(index) > 2:
            break
    if circular or len(index) < 3:
        period, angle, radii = float(np.interp(math.tau, swept, parameters)), None, events.r
        lap = float(np.interp(period, parameters, events.time))
    else:
        turning = parameters[index] + parameters[1] * rising[index] / (rising[index] - rising[index + 1])
        apsides, period = geodesic.events(turning[:3]), float(turning[2] - turning[0])
        first, last = np.interp(turning[[0, 2]], parameters, swept)
        angle, radii, lap = math.degrees(last - first) - 360, apsides.r, float(apsides.time[2] - apsides.time[0])
    # A circle's past would cover its future, so it is kept short. Only spin can swing a circle off its first lap.
    retraced = angle is None and not (hole.spin and geodesic.carter > _CIRCULAR)
    shown = (0.3 if angle is None else LAPS_BEHIND) * lap, (1 if retraced else LAPS_AHEAD) * lap
    closest, farthest = float(radii.min()), float(radii.max())
    summary = Trajectory(events.position, "orbits", angle, closest, farthest, start, moving, hole.horizon)
    return _Orbit(geodesic, replace(summary, shown=shown, lap=lap), period)


@lru_cache(maxsize=4)
def _sampled(orbit: _Orbit, lap: int) -> Trajectory:
    """The points to draw during one `lap`. The time before the start is left out unless the lap is negative."""
    geodesic, summary = orbit.geodesic, orbit.summary
    if orbit.lap:
        behind, ahead = (math.ceil(time / orbit.lap - 1e-9) for time in summary.shown)
        first, last = max(lap - behind, 0) if lap >= 0 else lap - 1, lap + 1 + ahead
        rough = np.linspace(first, last, (last - first) * _SURVEY // 4) * orbit.period
    else:
        rough = np.linspace(geodesic.span[0] if lap < 0 else 0.0, geodesic.span[1], _SURVEY)
    for _ in range(1 if orbit.lap else 2):
        # Points are spread evenly in angle and in the logarithm of the height, which is where time piles up.
        events = geodesic.events(rough)
        heights = np.log(np.clip(events.r - summary.surface, 1e-3, 100 * summary.extent))
        steps = np.hypot(np.diff(_swept(events)), np.diff(heights)) + 1e-9
        if orbit.lap:  # The far end of a long ellipse is a sharp bend.
            steps += 3 * np.diff(events.time) / orbit.lap
        length = np.concatenate([[0], np.cumsum(steps)])
        rough = np.interp(np.linspace(0, length[-1], min(int(length[-1] / _SPACING) + 16, _MAX_POINTS)), length, rough)
    events = geodesic.events(rough)

    return replace(summary, places=events.position, times=events.time)


def _swept(events: Events) -> np.ndarray:
    """The angle around the hole, in radians, from the first event to each."""
    chords = np.linalg.norm(np.diff(events.position / events.r[:, None], axis=0), axis=1)
    return np.concatenate([[0], np.cumsum(2 * np.arcsin(np.minimum(chords / 2, 1)))])

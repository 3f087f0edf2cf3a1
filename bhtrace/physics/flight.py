"""Free flight: a fall through the horizon, by the camera's own clock, and an orbit at its real rate."""

import math

import numpy as np

from bhtrace.physics.constraints import clamped
from bhtrace.physics.observer import hover_lapse, observer_of
from bhtrace.physics.spacetimes import BlackHole, Limit, black_hole_of
from bhtrace.scene import Scene

# The settings that decide a free path. Those that only aim the camera are not among them.
PATH = frozenset({"hole.spin", "camera.r", "camera.theta", "camera.phi", "camera.motion", "camera.energy"})
_STOP_SHARE = 0.05  # a fall stops this share of the way from the inner horizon, or singularity, to the outer one
_STEPS = 4096  # the intervals in the table of a fall
_GAUSS = 0.5 + np.array([[-0.5], [0.5]]) / math.sqrt(
    3
)  # the nodes of two-point Gauss-Legendre quadrature, as shares of a step


class Fall:
    """The camera's path after it lets go. Times are proper times from the release, in M.

    A falling camera carries on. Any other starts from a hover, at rest. Theta stays fixed: see docs/physics.md.
    """

    def __init__(self, scene: Scene) -> None:
        self.scene = scene  # as it was before the release
        self._start = start = _released(scene)
        r, theta, energy = start.camera.r, math.radians(start.camera.theta), start.camera.energy
        hole = black_hole_of(start)
        outer, inner = hole.horizon, hole.inner_horizon

        # With r = top exp(-depth^2) every rate is smooth, even at rest, and the steps shrink with the radius.
        self._top = _turning_point(hole, r, theta, energy)
        self._depths = np.linspace(self._depth(r), self._depth(max(inner, 1e-6)), _STEPS + 1)
        step = self._depths[1] - self._depths[0]
        depths = self._depths[:-1] + step * _GAUSS
        radii = self._top * np.exp(-depths * depths)
        outward, eastward, later = hole.fall_rates(radii, theta, energy)
        proper = step * depths * radii / np.maximum(-outward, 1e-30)
        rates = [
            np.ones_like(radii),
            eastward,
            later - 2 * outward,
            _progress_rate(radii),
        ]  # the scene's time is v - 2r
        sums = np.cumsum((proper * rates).sum(axis=1), axis=1)
        self._taus, self._turns, self._times, self._progress = np.pad(sums, ((0, 0), (1, 0)))

        self.duration = self.time_to(inner + _STOP_SHARE * (outer - inner))
        self.horizon_time = self.time_to(outer)  # 0 if it starts inside
        self.ending = Limit.INNER_HORIZON if hole.spin else Limit.SINGULARITY

    def time_to(self, r: float) -> float:
        """When the camera reaches a radius, down to the inner horizon or singularity. 0 for one above its start."""
        return float(np.interp(self._depth(max(r, 1e-6)), self._depths, self._taus))

    def values(self, tau: float) -> dict[str, float | str]:
        """The settings that the fall decides, by dotted key. `tau` is held between 0 and `duration`."""
        tau = min(max(tau, 0.0), self.duration)
        depth, turn, time = (float(np.interp(tau, self._taus, row)) for row in (self._depths, self._turns, self._times))
        start = self._start
        return {
            "time": clamped("time", start.time + time),
            "camera.r": min(self._top * math.exp(-depth * depth), start.camera.r) if tau else start.camera.r,
            "camera.phi": start.camera.phi + math.degrees(turn),
            "camera.motion": "fall",
            "camera.energy": start.camera.energy,
        }

    def at(self, tau: float) -> Scene:
        return self._start.updated(self.values(tau))

    def progress(self, tau: float) -> float:
        """How much the view has changed by `tau`, in arbitrary units."""
        return float(np.interp(tau, self._taus, self._progress))

    def time_at_progress(self, progress: float) -> float:
        return float(np.interp(progress, self._progress, self._taus))

    def _depth(self, r: float) -> float:
        return math.sqrt(max(math.log(self._top / r), 0))


def fall_moment(fall: Fall, share: float) -> float:
    """The proper time to show when `share` of a show has passed: quick far away, and slow near the hole."""
    return fall.duration if share >= 1 else fall.time_at_progress(share * fall.progress(fall.duration))


def fall_share(fall: Fall, tau: float) -> float:
    """The inverse of `fall_moment`."""
    return fall.progress(tau) / fall.progress(fall.duration) if tau < fall.duration else 1.0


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


def _released(scene: Scene) -> Scene:
    """The same event, with a falling camera. Its phi becomes the ingoing azimuth."""
    observer = observer_of(scene)
    energy = observer.energy if observer.motion == "fall" else hover_lapse(scene)
    phi = scene.camera.phi + math.degrees(observer.azimuth_offset)
    return scene.updated(
        {"camera.motion": "fall", "camera.energy": clamped("camera.energy", energy), "camera.phi": phi}
    )


def _turning_point(hole: BlackHole, r: float, theta: float, energy: float) -> float:
    """The radius at which a fall through `r` was at rest. Only a near one matters, so the search is short."""
    low, high = r, r + max(r, 2)
    for _ in range(55):
        middle = (low + high) / 2
        low, high = (middle, high) if hole.can_fall_through(middle, theta, energy) else (low, middle)
    return low if low > r * (1 + 1e-14 * r) else r  # at rest, but for rounding


def _progress_rate(r: np.ndarray) -> np.ndarray:
    """How fast the view changes, per unit of proper time: each halving of r counts alike, less so far out."""
    return 1 / ((r**1.5 + 0.5) * (1 + r / 30) ** 0.25)

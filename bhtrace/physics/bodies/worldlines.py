"""The path of anything that moves freely near a black hole, at any time in its past or future.

Coordinates are ingoing Kerr-Schild, which are regular through the horizon: the time is t = v - r, with v the ingoing
Kerr time, and x + iy = (r + ia) sin(theta) exp(i azimuth), z = r cos(theta), with the ingoing azimuth.

    worldline = Worldline(hole, hole.launch(r, theta, phi, velocity))
    events = worldline.at_proper_times([0.0, 10.0])
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bhtrace.physics.spacetimes import BlackHole, Events, Launch

_TIME, _PROPER_TIME = range(2)


def plunge_end(hole: BlackHole) -> float:
    """A plunge stops a twentieth of the way from the inner horizon, or the singularity, to the outer horizon."""
    return hole.inner_horizon + 0.05 * (hole.horizon - hole.inner_horizon)


class Worldline:
    """A timelike geodesic through `launch`, where its proper time is 0.

    With `hovers_before`, a body that is launched from a hover stays in that hover until then. `stop` is the radius at
    which a plunge ends. With `flat`, the path is laid into flat space, with its Boyer-Lindquist coordinates as time and
    spherical coordinates. There a plunge never crosses the horizon, and the body stays on it.
    """

    def __init__(
        self,
        hole: BlackHole,
        launch: Launch,
        *,
        hovers_before: bool = False,
        stop: float | None = None,
        flat: bool = False,
    ) -> None:
        self.hole, self.launch = hole, launch
        self.geodesic = geodesic = hole.geodesic(launch, plunge_end(hole) if stop is None else stop, flat)
        self.energy, self.angular_momentum, self.carter = launch.energy, geodesic.angular_momentum, geodesic.carter
        self.is_bound = math.isinf(geodesic.span[1])  # It neither plunges nor escapes.
        self._span = (0.0 if hovers_before else geodesic.span[0], geodesic.span[1])

        # Each clock's readings and its rate against coordinate time, at the two ends of the geodesic.
        finite = np.isfinite(self._span)
        self._readings, self._rates, self.plunges = np.array([self._span, self._span]), np.ones((2, 2)), False
        if finite.any():
            ends = geodesic.events(np.where(finite, self._span, 0.0))
            self._readings = np.where(finite, [ends.time, ends.proper_time], self._span)
            self._rates[_PROPER_TIME] = 1 / ends.four_velocity[:, 0]
            self.plunges = bool(finite[1] and ends.r[1] < 2 * hole.horizon)
        self._stays = (hovers_before, flat and self.plunges)
        # The proper time at which a plunge stops. An escape goes on beyond any time that a scene can have.
        self.end = float(self._readings[_PROPER_TIME, 1]) if self.plunges and not flat else math.inf

    @cached_property
    def horizon_time(self) -> float:
        """The proper time at which it crosses the horizon: 0 if it starts inside, and inf if it never does."""
        return self.time_to(self.hole.horizon)

    def time_to(self, r: float) -> float:
        """The proper time at which a plunge falls to a radius: 0 if it starts below it, and inf without a plunge."""
        if not self.plunges:
            return math.inf
        if r >= self.launch.r:
            return 0.0
        parameter = self.geodesic.crossing(r, future=True)
        return self.end if parameter is None else float(self.geodesic.events(np.array([parameter])).proper_time[0])

    def emergence(self, r: float) -> float:
        """The coordinate time at which a body that came up from the horizon rose past a radius, or else -inf."""
        if self.is_bound or self._stays[0] or self.geodesic.crossing(self.hole.horizon + 1e-5, future=False) is None:
            return -math.inf
        return float(self.geodesic.events(np.array([self.geodesic.crossing(r, future=False) or 0.0])).time[0])

    def at_times(self, times: ArrayLike) -> Events:
        return self._at(_TIME, times)

    def at_proper_times(self, taus: ArrayLike) -> Events:
        return self._at(_PROPER_TIME, taus)

    def _at(self, clock: int, values: ArrayLike) -> Events:
        readings = np.atleast_1d(np.asarray(values, float))
        within = np.clip(readings, *self._readings[clock])
        parameters = np.clip(self.geodesic.parameters(clock, within), *self._span)
        beyond = readings - within
        if not beyond.any():
            return self.geodesic.events(parameters)
        end = (beyond > 0).astype(int)
        stays = np.array(self._stays)[end]
        events = self.geodesic.events(parameters, np.where(stays, beyond / self._rates[clock, end], 0.0))
        return replace(events, exists=stays | (beyond == 0))

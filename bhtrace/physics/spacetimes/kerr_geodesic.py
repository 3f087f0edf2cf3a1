"""A timelike geodesic of a Kerr hole, put together from its radial and polar motions.

In Mino time, with D the dragging of kerr_radial.py and z = cos(theta), the rest are integrals:

    proper time' = r^2 + a^2 z^2        v' = (r^2 + a^2) D + a (L - a E) + a^2 E z^2        psi' = a (D - E)

v is the ingoing time, and psi turns the direction of kerr_polar.py about the axis. Each rate is a function of r plus
one of z. So one period of each motion, worked out once, gives the event at any time, however late.
"""

import math

import numpy as np

from bhtrace.physics.roots import Bracket
from bhtrace.physics.spacetimes.interface import BlackHole, Events, Frequencies, Launch
from bhtrace.physics.spacetimes.kerr_polar import PolarMotion
from bhtrace.physics.spacetimes.kerr_radial import HORIZON_GAP, RadialMotion
from bhtrace.physics.spacetimes.series import Table, at_nodes

_MAX_ITERATIONS = 60  # Two or three of Newton's are usual. This many allow for bisection all the way.


class KerrGeodesic:
    """The `Geodesic` of interface.py. Its clocks are numbered: 0 is the coordinate time and 1 the proper time."""

    def __init__(self, hole: BlackHole, launch: Launch, stop: float, flat: bool) -> None:
        self._a = a = hole.spin
        self._launch, self._flat = launch, flat
        r, energy, sin, cos = launch.r, launch.energy, math.sin(launch.theta), math.cos(launch.theta)
        self.angular_momentum = launch.around * sin
        K = launch.southward**2 + (launch.around - a * energy * sin) ** 2 + (a * cos) ** 2
        if flat:
            stop = hole.horizon + min(HORIZON_GAP, (r - hole.horizon) / 2)
        self._radial = radial = RadialMotion(hole, energy, self.angular_momentum, K, r, launch.outward, stop)
        edges = radial.edges()
        self.span = (-math.inf, math.inf) if radial.period else (float(edges[0]), float(edges[-1]))
        self._polar = PolarMotion(a * a * (1 - energy**2), launch.theta, launch.southward, launch.around, *self.span)
        self.carter = self._polar.carter

        # The table's clocks run as if z^2 kept its mean. `_weights` times the integral of the rest corrects them.
        u, du = at_nodes(radial.pieces, edges)
        rates = self._rates(u, du, self._polar.mean_z2)
        self._table = Table(edges, [u, du], list(rates))
        # Newton's method needs only one clock and its rate, which are quicker to look up in a table of their own.
        self._clocks = [Table(edges, [rate], [rate]) for rate in rates[:2]]
        self._gains = self._table.sums[:, -1] - self._table.sums[:, 0]
        self._weights = (a * a * energy, 0.0 if flat else a * a)

    def crossing(self, r: float, future: bool) -> float | None:
        return self._radial.crossing(1 / r, rising=future, future=future)

    def apsides(self) -> tuple[float, float]:
        ends = [1 / piece.at(end)[0] for piece in self._radial.pieces for end in (piece.low, piece.high)]
        return min(ends), max(ends)

    def frequencies(self) -> Frequencies:
        time, proper_time, psi = (self._gains / self._radial.period).tolist()
        swinging, turning = self._polar.mean_rates()
        return Frequencies(*(rate / time for rate in (self._radial.frequency, swinging, psi + turning, proper_time)))

    def parameters(self, clock: int, readings: np.ndarray) -> np.ndarray:
        readings = readings - (0.0 if clock else self._launch.time)
        table, polar, weight, period = self._clocks[clock], self._polar, self._weights[clock], self._radial.period
        sums, edges, ripple = table.sums[0], table.edges, abs(weight) * polar.z2_ripple
        if ripple < 1e-14:
            weight = 0.0
        laps = np.floor((readings - sums[0]) / self._gains[clock]) if period else 0.0
        rest = readings - laps * self._gains[clock]
        time = np.interp(rest, sums, edges) + laps * period
        # The answer lies between the edges that surround the reading, give or take the polar ripple.
        bracket = Bracket(self._edge(clock, readings - ripple, 0), self._edge(clock, readings + ripple, 1))
        for _ in range(_MAX_ITERATIONS):
            laps, folded = self._folded(time)
            index = table.interval(folded)
            rate, value = table.at(folded, index)
            error = value + (laps * self._gains[clock] - readings)
            if weight:
                z2, integral = polar.z2_at(time)
                error += weight * (integral - polar.mean_z2 * time)
                rate += weight * (z2 - polar.mean_z2)
            bracket.narrow(time, error > 0)
            better = time - error / rate
            # Newton's method squares the error, so a step of 1e-5 of the time in which the rates change leaves 1e-10.
            scale = np.minimum(edges[index + 1] - edges[index] + 1e-3 / rate, polar.time_scale)
            settled = np.abs(better - time) <= 1e-5 * scale + 1e-15 * np.abs(time)
            settled |= bracket.high <= bracket.low
            time = np.where(settled, np.clip(better, bracket.low, bracket.high), bracket.safeguarded(better))
            if settled.all():
                break
        return time

    def events(self, parameters: np.ndarray, held: np.ndarray | float = 0.0) -> Events:
        a, launch, polar = self._a, self._launch, self._polar
        laps, folded = self._folded(parameters)
        u, du, *sums = self._table.at(folded, self._table.interval(folded))
        n = polar.at(parameters)
        dt, dtau, dpsi = self._rates(u, du, n.z * n.z)
        ripple, extra = n.z2_integral - polar.mean_z2 * parameters, held / dt
        time = launch.time + sums[0] + laps * self._gains[0] + self._weights[0] * ripple + held
        tau = sums[1] + laps * self._gains[1] + self._weights[1] * ripple + extra * dtau
        psi = launch.azimuth + sums[2] + laps * self._gains[2] + n.turn + extra * dpsi

        r = 1 / u
        dr, turned, arm = -du * r * r, np.cos(psi) + 1j * np.sin(psi), r + (0j if self._flat else 1j * a)
        across = arm * n.w * turned
        d_across = ((dr + 1j * dpsi * arm) * n.w + arm * n.dw) * turned
        sin = np.abs(n.w)
        sideways = n.dw * (np.cos(n.angle) - 1j * np.sin(n.angle))
        return Events(
            time=time,
            proper_time=tau,
            r=r,
            theta=np.arctan2(sin, n.z),
            azimuth=psi + n.angle,
            position=np.array([across.real, across.imag, r * n.z]).T,
            four_velocity=(np.array([dt, d_across.real, d_across.imag, dr * n.z + r * n.dz]) / dtau).T,
            exists=np.ones(len(r), bool),
            momenta=np.array([dr, sideways.real * n.z - n.dz * sin, sideways.imag]).T,
        )

    def _rates(self, u: np.ndarray, du: np.ndarray, z2: np.ndarray | float) -> tuple[np.ndarray, ...]:
        """Of the coordinate time, the proper time and psi, in Mino time."""
        a, energy, momentum, r2 = self._a, self._launch.energy, self.angular_momentum, 1 / (u * u)
        dragging = self._radial.distant_dragging(u) if self._flat else self._radial.dragging(u, du)
        dv, dpsi = (r2 + a * a) * dragging + a * (momentum - a * energy * (1 - z2)), a * (dragging - energy)
        if not self._flat:
            return dv + du * r2, r2 + a * a * z2, dpsi
        turning = self._polar.total - self._polar.beta * z2 + dpsi * (2 * momentum + dpsi * (1 - z2))
        return dv, np.sqrt(dv * dv - (du * r2) ** 2 - r2 * turning), dpsi

    def _folded(self, time: np.ndarray) -> tuple[np.ndarray | float, np.ndarray]:
        """The number of whole radial periods, and the Mino time that is left, which lies within the table."""
        period = self._radial.period
        laps = np.floor((time - self._table.edges[0]) / period) if period else 0.0
        return laps, time - laps * period

    def _edge(self, clock: int, readings: np.ndarray, after: int) -> np.ndarray:
        """The table's last edge before a clock has these readings, or the first after, if z^2 kept its mean."""
        sums, gain, period = self._table.sums[clock], self._gains[clock], self._radial.period
        laps = np.floor((readings - sums[0]) / gain) if period else 0.0
        return self._table.edges[sums[1:-1].searchsorted(readings - laps * gain) + after] + laps * period

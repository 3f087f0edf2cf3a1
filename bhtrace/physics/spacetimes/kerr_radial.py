"""How a free body's radius changes around a Kerr hole, in Mino time, whose step is that of proper time over rho^2.

With u = 1/r, energy E and axial angular momentum L per unit mass, and Carter's constant K (Carter 1968):

    u'^2 = p^2 - delta (1 + K u^2)        p = E + A u^2        A = a^2 E - a L        delta = 1 - 2u + a^2 u^2
    u''  = 1 + (2AE - a^2 - K) u + 3K u^2 + 2 (A^2 - a^2 K) u^3

The force is a polynomial, so nothing is singular on the horizon or at infinity, and its Taylor series follows from
a recurrence. The motion is the same on both sides of a turning point, so it is stepped only as far as the first.
"""

import math
from operator import mul

import numpy as np

from bhtrace.physics.spacetimes.interface import BlackHole
from bhtrace.physics.spacetimes.series import ORDER, Piece, mirrored, reach

FARTHEST = 1e10  # M. An escape ends here, which even light does not reach within the range of the scene's time.
HORIZON_GAP = 1e-6  # M. Where the time coordinate runs to infinity on the horizon, the path ends this far outside.
_BALANCE = 1e-10  # A force and a speed below this share of their terms are rounding errors on a circular orbit.
_INTERVAL_SHARE = 0.3  # the length of a table's interval, as a share of the distance to the rates' nearest pole


class RadialMotion:
    """u against Mino time, as `pieces`. They cover the whole path, or one `period` from apoapsis to apoapsis.

    A plunge ends at the radius `stop`. The period is 0 for a motion that does not repeat.
    """

    def __init__(
        self, hole: BlackHole, energy: float, momentum: float, K: float, r: float, dr: float, stop: float
    ) -> None:
        a, self.energy, self.K = hole.spin, energy, K
        self.A = A = a * (a * energy - momentum)
        self._outer, self._inner = hole.horizon, hole.inner_horizon
        self._force = (2 * A * energy - a * a - K, 3 * K, 2 * (A * A - a * a * K))
        self._crosses = stop < self._outer
        self._u_stop = 1 / min(stop, r * (1 - 1e-9))
        self.period = 0.0

        u, du = 1 / r, -dr / (r * r)
        size = 1 + (abs(2 * A * energy) + a * a + K) * u
        if abs(self._acceleration(u)) < _BALANCE * size and abs(du) < _BALANCE * math.sqrt(size * u):
            self.pieces, self.period = [Piece(0.0, [u, 0.0], -u, u)], 2 * u  # Any period will do.
            return

        ahead, turns_ahead = self._leg(u, du)
        behind, turns_behind = self._leg(u, -du) if du else ([], True)
        pieces = mirrored(behind, 0.0) + ahead
        first, last = pieces[0].low, pieces[-1].high
        if turns_ahead and turns_behind:
            self.period = 2 * (last - first)
            turns_ahead = (du or self._acceleration(u)) > 0  # Mirror it about the periapsis.
        if turns_ahead:
            pieces = pieces + mirrored(pieces, last)
        elif turns_behind:
            pieces = mirrored(pieces, first) + pieces
        self.pieces = pieces
        if not self.period:
            gap = min(HORIZON_GAP, (r - self._outer) / 2) if r > self._outer else HORIZON_GAP
            self._trim(1 / (self._outer + gap))
        if r < self._outer and energy + A / self._outer**2 <= _BALANCE:
            # It cannot have come in from our side. Followed back, it nears the horizon from inside without end.
            edge = self._outer - min(HORIZON_GAP, (self._outer - r) / 2)
            first = self.crossing(1 / edge, rising=True, future=False) or self.pieces[0].low
            self.pieces = [piece._replace(low=max(piece.low, first)) for piece in self.pieces if piece.high > first]

    @property
    def frequency(self) -> float:
        """Of a motion that repeats. A circular orbit's is that of a slight disturbance, or NaN if it is unstable."""
        if len(self.pieces) > 1:
            return math.tau / self.period
        stiffness = self._stiffness(self.pieces[0].at(0.0)[0])
        return math.sqrt(stiffness) if stiffness > 0 else math.nan

    def crossing(self, u: float, rising: bool, future: bool) -> float | None:
        """The Mino time nearest to the start, in its future or its past, at which u rises or falls through a value."""
        for piece in self.pieces if future else reversed(self.pieces):
            if piece.high > 0 if future else piece.low < 0:
                before, after = piece.at(piece.low)[0], piece.at(piece.high)[0]
                if before <= u <= after if rising else before >= u >= after:
                    return piece.solve(u)
        return None

    def dragging(self, u: np.ndarray, du: np.ndarray) -> np.ndarray:
        """(P + r') / Delta, which drives ingoing time and azimuth. Each of its forms is used where it is not 0 / 0."""
        p, ingoing = self.energy + self.A * u * u, du > 0
        return np.where(ingoing, 1 + self.K * u * u, p - du) / np.where(ingoing, p + du, self._delta(u))

    def distant_dragging(self, u: np.ndarray) -> np.ndarray:
        """P / Delta, which does the same for Boyer-Lindquist time and azimuth."""
        return (self.energy + self.A * u * u) / self._delta(u)

    def edges(self) -> np.ndarray:
        """Mino times so close that a short polynomial fits r^2 and the dragging between them. 0 is among them."""
        edges = {0.0, self.pieces[-1].high}
        for piece in self.pieces:
            time = piece.low
            while time < piece.high:
                edges.add(time)
                nearness = self._pole_nearness(*piece.at(time))
                time += max(_INTERVAL_SHARE / nearness, 4 * math.ulp(time)) if nearness else math.inf
        return np.array(sorted(edges))

    def _pole_nearness(self, u: float, du: float) -> float:
        """About 1 over the Mino time to where u or the dragging's denominator would be 0."""
        ddu = self._acceleration(u) if len(self.pieces) > 1 or not self.period else 0.0
        nearness = abs(du / u) + math.sqrt(abs(ddu / u))
        if du > 0 and self._crosses:
            return nearness + abs((2 * self.A * u * du + ddu) / (self.energy + self.A * u * u + du))
        gap = abs(1 / self._outer - u)
        return nearness + abs(du) / gap + math.sqrt(abs(ddu) / gap)

    def _delta(self, u: np.ndarray) -> np.ndarray:
        return (1 - self._outer * u) * (1 - self._inner * u)

    def _acceleration(self, u: float) -> float:
        linear, square, cube = self._force
        return 1 + u * (linear + u * (square + u * cube))

    def _stiffness(self, u: float) -> float:
        linear, square, cube = self._force
        return -linear - u * (2 * square + 3 * u * cube)

    def _leg(self, u: float, du: float) -> tuple[list[Piece], bool]:
        """The steps from Mino time 0 to a turning point or past an end, and whether it was a turning point."""
        linear, square, cube = self._force
        heading = math.copysign(1, du or self._acceleration(u))
        pieces, time = [], 0.0
        while True:
            terms, squares = [u, du, self._acceleration(u) / 2], [u * u]
            for power in range(1, ORDER - 1):
                backward = terms[power::-1]
                squares.append(sum(map(mul, terms, backward)))
                force = linear * terms[power] + square * squares[power] + cube * sum(map(mul, squares, backward))
                terms.append(force / ((power + 1) * (power + 2)))
            # A step is also kept well below half of a small oscillation, so that it holds one turning point at most.
            stiffness = abs(self._stiffness(u))
            piece = Piece(time, terms, time, time + min(reach(terms, u), 1 / math.sqrt(stiffness + 0.01)))
            turns = piece.at(piece.high)[1] * heading <= 0
            if turns:
                piece = piece._replace(high=piece.derivative().solve(0.0))
            pieces.append(piece)
            time = piece.high
            u, du = piece.at(time)
            if u >= self._u_stop if heading > 0 else u <= 1 / FARTHEST:
                return pieces, False
            if turns:
                return pieces, True

    def _trim(self, u_past: float) -> None:
        """Cuts the path where it ends. Followed back, a body that rose from the horizon nears it without end."""
        u_far = 1 / FARTHEST
        first = self.crossing(u_past, rising=False, future=False) or self.crossing(u_far, rising=True, future=False)
        last = self.crossing(self._u_stop, rising=True, future=True) or self.crossing(u_far, rising=False, future=True)
        low, high = first or self.pieces[0].low, last or self.pieces[-1].high
        self.pieces = [
            piece._replace(low=max(piece.low, low), high=min(piece.high, high))
            for piece in self.pieces
            if piece.high > low and piece.low < high
        ]

"""How a free body's direction from a Kerr hole changes in Mino time, apart from the dragging about the axis.

The direction is a unit vector, kept as w = x + iy and z, so that the poles are ordinary places. With Carter's
constant Q, the axial angular momentum L, the energy E and beta = a^2 (1 - E^2):

    w'' = -(Q + L^2 - 2 beta z^2) w             z'' = -(Q + L^2 + beta - 2 beta z^2) z

Without spin this is a great circle. After each swing from one side of the equator to the other the motion repeats,
with z reversed and w turned about the axis.
"""

import cmath
import math
from operator import mul
from typing import NamedTuple

import numpy as np

from bhtrace.physics.spacetimes.series import ORDER, Piece, Table, at_nodes, mirrored, reach


class Direction(NamedTuple):
    """The unit vector at several Mino times. Turned about the axis by `turn`, (w, z) is the true one."""

    w: np.ndarray
    dw: np.ndarray
    z: np.ndarray
    dz: np.ndarray
    turn: np.ndarray
    angle: np.ndarray  # of w, unwrapped
    z2_integral: np.ndarray


class PolarMotion:
    """The direction from Mino time `first` to `last`, which may be infinite. It starts at azimuth 0."""

    def __init__(self, beta: float, theta: float, southward: float, around: float, first: float, last: float) -> None:
        sin, cos = math.sin(theta), math.cos(theta)
        self.beta = beta
        self.carter = southward**2 + cos * cos * (beta + around**2)
        self.total = southward**2 + around**2 + beta * cos * cos  # Q + L^2
        w, dw, z, dz = complex(sin), complex(southward * cos, around), cos, -southward * sin

        swing = self._swing_time()
        self._swing = swing if swing < last - first else 0.0
        if self._swing:
            across, along = self._steps(w, dw, z, dz, swing)
        else:
            back = [mirrored(pieces, 0.0) for pieces in self._steps(w, -dw, z, -dz, -first)]
            ahead = self._steps(w, dw, z, dz, last)
            across, along = back[0] + ahead[0], back[1] + ahead[1]

        edges = np.array([piece.low for piece in along] + [along[-1].high])
        (ws, dws), (zs, dzs) = at_nodes(across, edges), at_nodes(along, edges)
        self._table = Table(edges, [ws.real, ws.imag, dws.real, dws.imag, zs, dzs, zs * zs], [zs * zs])
        self.time_scale = float(np.diff(edges).max())  # in which the direction changes much
        self._gain = float(self._table.sums[0, -1] - self._table.sums[0, 0])
        self.mean_z2 = self._gain / (edges[-1] - edges[0])
        # The integral of z^2 strays from its mean line by no more than this.
        self.z2_ripple = (edges[-1] - edges[0]) * float(np.ptp(zs * zs))

        angles = np.unwrap(np.angle(ws[len(ws) // 2]))  # at the middle of each interval
        self._angles = angles - math.tau * round(angles[np.searchsorted(edges, 0)] / math.tau)
        end, end_rate = across[-1].at(edges[-1])
        turn = cmath.phase(end * w.conjugate() + end_rate * dw.conjugate() * self._swing**2)
        self._turn = turn + math.tau * round((self._angles[-1] - turn) / math.tau)

    def at(self, time: np.ndarray) -> Direction:
        swings, time = self._folded(time)
        index = self._table.interval(time)
        x, y, dx, dy, z, dz, _, integral = self._table.at(time, index)
        side, near = 1 - 2 * (swings - 2 * np.floor(swings / 2)), self._angles[index]
        angle = np.arctan2(y, x)
        angle += math.tau * np.rint((near - angle) / math.tau)
        return Direction(
            x + 1j * y, dx + 1j * dy, side * z, side * dz, swings * self._turn, angle, integral + swings * self._gain
        )

    def mean_rates(self) -> tuple[float, float]:
        """Of the phase of the swing, and of the angle about the axis. The motion must be one that repeats."""
        return math.pi / self._swing, self._turn / self._swing

    def z2_at(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """z^2 and its integral."""
        swings, time = self._folded(time)
        z2, integral = self._table.at(time, self._table.interval(time), slice(6, 8))
        return z2, integral + swings * self._gain

    def _folded(self, time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The number of whole swings, and the time that is left."""
        swings = np.floor(time / self._swing) if self._swing else np.zeros_like(time)
        return swings, time - swings * self._swing

    def _swing_time(self) -> float:
        """Half the period of z: a complete elliptic integral, which the arithmetic-geometric mean gives.

        It is infinite for the fast, nearly radial bodies that may stay on one side of the equator. None is bound.
        """
        middle, product = (self.total + self.beta) / 2, self.beta * self.carter
        if middle <= 0 or self.carter < 0:
            return math.inf
        root = math.sqrt(max(middle * middle - product, 0))
        high, low = math.sqrt(middle + root), math.sqrt(2 * root)
        if low < 1e-3 * high:  # It lingers at a pole, and the period is too sensitive to rely on.
            return math.inf
        for _ in range(8):
            high, low = (high + low) / 2, math.sqrt(high * low)
        return math.pi / high

    def _steps(self, w: complex, dw: complex, z: float, dz: float, end: float) -> tuple[list[Piece], list[Piece]]:
        """The Taylor series of w and of z, from Mino time 0 to `end`."""
        beta, total = self.beta, self.total
        across, along, time = [], [], 0.0
        while time < end:
            ws, zs, squares = [w, dw], [z, dz], []
            for power in range(ORDER - 1):
                backward, divisor = zs[power::-1], (power + 1) * (power + 2)
                squares.append(sum(map(mul, zs, backward)))
                ws.append((2 * beta * sum(map(mul, squares, ws[power::-1])) - total * ws[power]) / divisor)
                zs.append((2 * beta * sum(map(mul, squares, backward)) - (total + beta) * zs[power]) / divisor)
            until = min(time + min(reach(ws, 1), reach(zs, 1)), end)
            across.append(Piece(time, ws, time, until))
            along.append(Piece(time, zs, time, until))
            (w, dw), (z, dz), time = across[-1].at(until), along[-1].at(until), until
        return across, along

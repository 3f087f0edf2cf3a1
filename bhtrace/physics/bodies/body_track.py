"""The body's place and clock at one time, for code that asks several times in every frame.

`body_states` takes about a millisecond for any number of times. This fits polynomials to it, a piece at a time as
they are needed, and then answers in microseconds.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from bhtrace.physics.bodies.body import body_states, body_worldline
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import Scene
from bhtrace.scene.schema import Body, Hole

LOWEST = 1e-5  # M above the horizon, where `BodyTrack.last` is

_ORDERS = np.arange(12)
_NODES = chebyshev.chebpts1(len(_ORDERS))
_SAMPLES = (np.append(_NODES, (-1, 1)) + 1) / 2  # as shares of a piece: the nodes, and then its two ends
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDERS[-1]))
_SLOPE = np.vstack([chebyshev.chebder(np.eye(len(_ORDERS))), np.zeros(len(_ORDERS))])
_TOLERANCE = 1e-8  # of the last terms, for the direction and as a share of r
_SHORTEST = 0.02  # M. A piece this short is not split, even where the worldline has a corner.
_MAX_PIECES = 512


class TrackPoint(NamedTuple):
    """Each of `values` and `rates` is r, the three parts of the direction from the hole, and the proper time."""

    values: list[float]
    rates: list[float]
    exists: bool


class BodyTrack:
    """Times are those of `body_states`, and directions have the ingoing azimuth unless deflection is off."""

    def __init__(self, scene: Scene) -> None:
        self._scene, worldline = scene, body_worldline(scene)
        self._longest = 2.0 ** math.ceil(1.5 * math.log2(scene.body.r))
        self._is_bound = worldline.is_bound
        self._piece = lru_cache(maxsize=_MAX_PIECES)(self._fitted)
        self.start = worldline.launch.time if scene.hole.lensing else 0.0  # when its clock reads 0
        self.crossing = self.last = math.inf  # when it crosses the horizon, and when it is just above that
        if scene.hole.lensing and worldline.horizon_time < math.inf:
            moments = worldline.horizon_time, worldline.time_to(black_hole_of(scene).horizon + LOWEST)
            self.crossing, self.last = worldline.at_proper_times(moments).time.tolist()

    def at(self, time: float) -> TrackPoint:
        length = self._longest
        if not self._is_bound:  # Far out on an escape, a short piece would lose the velocity to rounding.
            length = max(length, 2.0 ** (math.frexp(time - self.start)[1] - 3))
        while True:
            index, share = divmod((time - self.start) / length, 1)
            if piece := self._piece(index, length):
                values = (np.cos(_ORDERS * math.acos(2 * share - 1)) @ piece[0]).tolist()
                return TrackPoint(values[:5], values[5:], piece[1])
            length /= 2

    def _fitted(self, index: float, length: float) -> tuple[np.ndarray, bool] | None:
        """The Chebyshev terms of one piece and whether the body exists in it, or None if the piece must be split.

        The piece's ends are sampled too, since the body's life can end before the first node or begin after the last.
        """
        spin = black_hole_of(self._scene).spin * self._scene.hole.lensing
        states = body_states(self._scene, self.start + length * (index + _SAMPLES))
        (x, y, z), r = states.position.T, states.r
        across = (x + 1j * y) / (r + 1j * spin)
        terms = _FIT @ np.column_stack([r, across.real, across.imag, z / r, states.proper_time])[: len(_NODES)]
        smooth = (abs(terms[-2:, :4]) < _TOLERANCE * np.array([r.min(), 1, 1, 1])).all()
        if length > _SHORTEST and not (smooth and states.exists.all() == states.exists.any()):
            return None
        return np.hstack([terms, _SLOPE @ terms * 2 / length]), bool(states.exists.any())


def body_track(scene: Scene) -> BodyTrack:
    """Raises InputError for a body that cannot exist."""
    return _track(scene.hole, scene.body)


@lru_cache(maxsize=4)
def _track(hole: Hole, body: Body) -> BodyTrack:
    return BodyTrack(Scene(hole=hole, body=body))

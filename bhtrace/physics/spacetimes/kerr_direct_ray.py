"""The most direct ray of light from one place to another outside a spinning hole, found without stepping along it.

In Mino time, with u = 1/r, a ray of energy 1 and angular momentum L about the axis has

    u'^2 = p^2 - K u^2 (1 - 2u + a^2 u^2)        p = 1 + a (a - L) u^2        K = J^2 - 2 a L + a^2 sin^2(theta)

Its direction from the hole moves at the rate J, and frame dragging twists it about the axis. This module holds
sin^2(theta) at its mean along the ray, so that the direction follows a great circle, and corrects the two ends to
first order in a^2. That is exact without spin, and leaves integrals over u alone. It is written with plain floats,
which for so few numbers are quicker than arrays.
"""

import math
from typing import NamedTuple

import numpy as np

from bhtrace.physics.roots import Bracket
from bhtrace.physics.spacetimes.interface import BlackHole, DirectRay, Guess, Place
from bhtrace.physics.vectors import Vector, combined, cross, dot, normalized

_NODES, _ARC_NODES = (
    [((x + 1) / 2, weight / 2) for x, weight in np.transpose(np.polynomial.legendre.leggauss(count)).tolist()]
    for count in (12, 4)
)
_WIDEST_RESPONSE = 2.8  # radians
_WIDEST_IMPACT = 7.5  # No ray with a greater J gets inside the photon orbit.
_TOLERANCE = 1e-4  # radians. The travel time is stationary, so its error goes as the square of this.
_MAX_AIMS, _MAX_TWISTS = 30, 8


class _Integrals(NamedTuple):
    """Along one trial ray. `time` and `twist` leave out the logarithms that are infinite on the horizon."""

    impact: float  # J
    mino: float
    time: float
    twist: float
    lowest: float  # its least radius

    @property
    def sweep(self) -> float:
        """The angle that it goes along its great circle."""
        return self.impact * self.mino


class _Arc(NamedTuple):
    """The great circle from the source's twisted direction to the target's."""

    sweep: float
    normal: Vector
    sin2: float  # the mean of sin^2(theta)
    start_change: Vector  # of the direction's velocity, for each unit of a^2 times the Mino time
    end_change: Vector


class _Shape(NamedTuple):
    """What stays fixed while the launch angle is searched for."""

    a: float
    horizon: float
    inner: float  # the lesser of the two radii
    outer: float
    tilt: float  # L = tilt J + excess
    excess: float
    sin2: float

    def constants(self, impact: float) -> tuple[float, float]:
        """L and K."""
        momentum = self.tilt * impact + self.excess
        return momentum, impact * impact - 2 * self.a * momentum + self.a * self.a * self.sin2


def direct_ray(hole: BlackHole, source: Place, target: Place, guess: Guess | None = None) -> DirectRay:
    """The ray that sweeps less than half a turn around the hole. Both places are outside the horizon."""
    a, (inner, outer) = hole.spin, sorted((source.r, target.r))
    target_lag, target_turn = hole.time_offset(target.r), hole.azimuth_offset(target.r)
    end = _direction(target.theta, target.azimuth)

    def climbing_twist(lowest: float) -> float:
        return 2 * float(target_turn - hole.azimuth_offset(lowest))

    angle, twist, excess = guess or (0.0, 0.0, 0.0)  # the launch angle, and the `excess` of a `_Shape`
    for _ in range(_MAX_TWISTS):
        azimuth = source.azimuth + climbing_twist(inner) + twist
        start = _direction(source.theta, azimuth)
        arc = _arc(start, end, target)
        shape = _Shape(a, hole.horizon, inner, outer, arc.normal[2], excess, arc.sin2)
        angle = angle or math.atan2(outer * math.sin(arc.sweep), outer * math.cos(arc.sweep) - inner)  # in flat space
        angle, ray = _aimed(shape, arc.sweep, angle)
        miss = ray.twist + climbing_twist(ray.lowest) - climbing_twist(inner) - twist
        pull = a * a * ray.mino
        excess = pull * cross(start, arc.start_change)[2]
        if abs(miss) < _TOLERANCE and abs(excess - shape.excess) < 10 * _TOLERANCE:
            break
        twist += miss

    impact, (momentum, k) = ray.impact, shape.constants(ray.impact)
    climb = float(target_lag - hole.time_offset(ray.lowest)) + target.r - ray.lowest
    delay = ray.time + 2 * climb - (target.r - source.r) + impact * (arc.sweep - ray.sweep) - momentum * miss

    def radial(r: float) -> tuple[float, float, float]:
        """P, the root of the radial potential, and Delta."""
        p, delta = r * r + a * (a - momentum), r * r - 2 * r + a * a
        return p, math.sqrt(max(p * p - k * delta, 0)), delta

    turns = ray.lowest < inner
    p, root, delta = radial(source.r)
    outward = (p + root) / delta if source.r <= target.r and not turns else (p - root) / delta
    leaving = combined(impact, cross(arc.normal, start), pull, arc.start_change)
    slopes = 1 - outward, -dot(leaving, _southward(source.theta, azimuth)), -momentum
    heading, south = combined(impact, cross(arc.normal, end), pull, arc.end_change), _southward(*target[1:])
    du = radial(target.r)[1] / target.r**2 * (1 if turns or source.r <= target.r else -1)
    arriving = 1.0, dot(heading, cross(end, south)), dot(heading, south), du
    return DirectRay(delay, slopes, arriving, (angle, twist, excess))


def _arc(start: Vector, end: Vector, target: Place) -> _Arc:
    """The spin pulls the direction toward the axis with a force a^2 z, which is taken to first order."""
    across = cross(start, end)
    length = math.hypot(*across)
    sweep = math.atan2(length, dot(start, end)) + 1e-12
    normal = normalized(across if length > 1e-12 else _southward(*target[1:]))
    onward = cross(normal, start)
    # Straight behind the hole the plane of the ray is undecided, and the response to a force across it is capped.
    sine = math.sin(min(sweep, _WIDEST_RESPONSE))
    sin2, start_along, start_across, end_along, end_across = 1.0, 0.0, 0.0, 0.0, 0.0
    start_z, onward_z, normal_z = start[2], onward[2], normal[2]
    for x, weight in _ARC_NODES:
        cos, sin = math.cos(x * sweep), math.sin(x * sweep)
        z = start_z * cos + onward_z * sin
        along, aside = weight * z * (onward_z * cos - start_z * sin), weight * z * normal_z / sine
        sin2 -= weight * z * z
        start_along, start_across = start_along - along * (1 - x), start_across - aside * math.sin((1 - x) * sweep)
        end_along, end_across = end_along + along * x, end_across + aside * sin
    start_change = combined(start_along, onward, start_across, normal)
    return _Arc(sweep, normal, sin2, start_change, combined(end_along, cross(normal, end), end_across, normal))


def _aimed(shape: _Shape, sweep: float, angle: float) -> tuple[float, _Integrals]:
    """The launch angle that gives `sweep`, by the secant method, with bisection where that leaves the bracket."""
    bracket, last, last_miss, best = Bracket(0.0, math.pi), 0.0, -sweep, None
    for _ in range(_MAX_AIMS):
        if (ray := _integrals(shape, angle)) is None:
            bracket.narrow(angle, is_above=True)
            angle = bracket.middle
            continue
        best, miss = (angle, ray), ray.sweep - sweep
        if abs(miss) < _TOLERANCE * min(sweep, 1) + 1e-12:
            break
        bracket.narrow(angle, miss >= 0)
        step = miss * (angle - last) / (miss - last_miss) if miss != last_miss else math.inf
        last, last_miss, angle = angle, miss, bracket.safeguarded(angle - step)
    return best or (0.0, _Integrals(0.0, 0.0, 0.0, 0.0, shape.inner))


def _integrals(shape: _Shape, angle: float) -> _Integrals | None:
    """For the ray that leaves `inner` at about `angle` from straight outward, or None if it never reaches `outer`.

    Beyond a right angle, the ray first goes down to a turning point.
    """
    a, horizon, inner, outer, tilt, excess, sin2 = shape
    near, far, a2 = 1 / inner, 1 / outer, a * a
    # The J at which the ray would turn at `inner` is the root of a quadratic.
    ring, delta = inner * inner + a2 - a * excess, inner * inner - 2 * inner + a2
    half, rest = a * tilt * (ring - delta), ring * ring - (a2 * sin2 - 2 * a * excess) * delta
    below = half + math.sqrt(max(half * half + (delta - a2 * tilt * tilt) * rest, 0))
    widest = max(_WIDEST_IMPACT, 2 * inner)
    impact = (rest / below if below * widest > rest else widest) * math.sin(angle)
    momentum, k = shape.constants(impact)
    lean = a * (a - momentum)
    c2, c3, c4 = 2 * lean - k, 2 * k, lean * lean - a2 * k  # u'^2 = 1 + c2 u^2 + c3 u^3 + c4 u^4

    legs, top = [far], near
    if angle > math.pi / 2:
        legs.append(near)
        for _ in range(30):
            slope = top * (2 * c2 + top * (3 * c3 + 4 * c4 * top))
            if slope >= 0:
                return None
            step = (1 + top * top * (c2 + top * (c3 + c4 * top))) / slope
            top -= step
            if abs(step) < 1e-13 * top:
                break
        if top * horizon >= 1:
            return None

    mino = time = dragging = 0.0
    for end in legs:
        if (span := top - end) <= 1e-12 * top:
            continue
        for x, weight in _NODES:  # u = top - span x^2 takes away the infinity at a turning point
            u = top - span * x * x
            u2 = u * u
            if (potential := 1 + u2 * (c2 + u * (c3 + c4 * u))) <= 0 or (p := 1 + lean * u2) <= 0:
                return None
            root = math.sqrt(potential)
            step = 2 * span * x * weight / root
            lag = step * k / (p + root)
            mino, time, dragging = mino + step, time + lag * (1 + a2 * u2), dragging + lag * u2
    lowest = 1 / top if top > near else inner
    return _Integrals(impact, mino, time + a * (momentum - a * sin2) * mino, a * (dragging - mino), lowest)


def _direction(theta: float, azimuth: float) -> Vector:
    return math.sin(theta) * math.cos(azimuth), math.sin(theta) * math.sin(azimuth), math.cos(theta)


def _southward(theta: float, azimuth: float) -> Vector:
    return _direction(theta + math.pi / 2, azimuth)

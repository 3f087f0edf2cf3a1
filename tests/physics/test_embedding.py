"""Paths on a wormhole's embedding surface, against an integration of the geodesic equations."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.paths.embedding import heading_at_rest, heights, look_of_heading, surface_path
from bhtrace.physics.spacetimes.wormhole import Wormhole
from bhtrace.scene import Scene


def integrated(length, width, start, aim):
    """The side that the ray ends on, and the angle that it sweeps."""
    mass = width / 1.42953

    def shape(distance):
        x = 2 * max(abs(distance) - length / 2, 0) / (math.pi * mass)
        radius = 1 + mass * (x * math.atan(x) - math.log1p(x * x) / 2)
        return radius, math.copysign(2 / math.pi * math.atan(x), distance)

    b = shape(start)[0] * math.sin(aim)

    def rates(_, state):
        radius, slope = shape(state[0])
        return radius * state[1], b * b * slope / radius**2, b / radius

    def escaped(_, state):
        return abs(state[0]) - 1e9

    escaped.terminal = True
    ray = solve_ivp(rates, (0, 1e6), (start, math.cos(aim), 0), "DOP853", events=escaped, rtol=1e-11, atol=1e-12)
    return np.sign(ray.y[0, -1]), ray.y[2, -1]


@pytest.mark.parametrize(("length", "width"), [(0.01, 0.05), (0, 1), (4, 0.12), (200, 0.5), (1, 60)])
def test_paths_agree_with_the_geodesic_equations(length, width):
    throat, chance = Wormhole(length, width), np.random.default_rng(5)
    for start in (0.2 * length, length / 2 + 0.3, -length / 2 - 5, length / 2 + 3000):
        radius = float(throat.radius(start))
        near_rim = [math.asin(b / radius) for b in (0, 0.6, 0.999, 1.001) if b < radius]
        for aim in [*(math.pi - angle if start > 0 else angle for angle in near_rim), *chance.uniform(0, math.pi, 2)]:
            path, (side, angle) = surface_path(throat, start, aim), integrated(length, width, start, aim)
            assert path.side == side and path.distances[0] == pytest.approx(start, abs=1e-9)
            assert path.angles[-1] == pytest.approx(angle, rel=1e-5, abs=1e-6)


def test_a_sharp_mouth_reflects_a_straight_ray():
    """Its sides are flat, so a ray meets the throat at asin(b) from the normal, and leaves it at the same angle."""
    path = surface_path(Wormhole(0, 0), 4.0, math.pi - math.asin(0.5 / 5))
    assert path.angles[-1] == pytest.approx(2 * math.asin(0.5) - math.asin(0.1), abs=1e-4)
    assert surface_path(Wormhole(0, 0), 4.0, math.pi - math.asin(2 / 5)).bending == pytest.approx(0, abs=1e-3)


def test_a_ray_around_the_throat_has_a_finite_path():
    path = surface_path(Wormhole(3, 0.2), 0.5, math.pi / 2)
    assert np.isfinite(path.angles).all() and path.winding > 1e6


def test_the_surface_keeps_distances():
    throat, distances = Wormhole(1, 0.4), np.linspace(-3, 3, 2001)
    exact = quad(lambda distance: math.sqrt(1 - throat.radius_slope(distance) ** 2), -3, 3, points=(-0.5, 0.5))[0]
    levels = heights(throat, distances)
    assert levels[-1] == pytest.approx(exact, rel=1e-5)
    assert np.hypot(np.diff(levels), np.diff(throat.radius(distances))).sum() == pytest.approx(6, rel=1e-5)


def test_a_moving_camera_sees_aberration():
    moving = {"hole.kind": "wormhole", "camera.motion": "custom", "camera.velocity": (-0.6, 0, 0)}
    observer, look = observer_of(Scene().updated(moving)), np.array([-0.6, 0, 0.8])
    assert heading_at_rest(observer, look) == pytest.approx((0, 0, 1))
    assert look_of_heading(observer, np.array([0, 0, 1.0])) == pytest.approx(look)

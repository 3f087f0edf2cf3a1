"""The laboratory's paths, against textbook answers and a direct integration of Newton's law."""

import math

import numpy as np
import pytest

from bhtrace import Scene
from bhtrace.physics.bodies.body import body_worldline
from bhtrace.physics.paths.newton import conic
from bhtrace.physics.paths.trajectories import body_trajectory, launched_ray
from bhtrace.physics.spacetimes import kerr


def ray(impact, r=1e5, **values):
    return launched_ray(Scene().updated({"overlay.launch": (r, 40, math.degrees(math.asin(impact / r))), **values}))


def thrown(r, velocity, **values):
    return Scene().updated(
        {"body.model": "star", "body.motion": "custom", "body.r": r, "body.velocity": velocity, **values}
    )


@pytest.mark.parametrize("impact", [1000, -1000])
def test_far_away_newton_bends_light_half_as_much(impact):
    path = ray(impact)
    assert math.radians(path.angle) == pytest.approx(4 / 1000 + 15 * math.pi / 4 / 1000**2, rel=1e-3)
    assert math.radians(path.newton.bending) == pytest.approx(2 / 1000, rel=1e-3)


def test_without_deflection_light_is_straight():
    path = ray(4, r=12, **{"hole.lensing": False, "hole.spin": 0.9})
    assert path.angle == pytest.approx(0, abs=1e-3) and path.closest == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("spin", [0, 0.9, -0.5])
@pytest.mark.parametrize("side", [1, -1])
def test_light_is_captured_inside_bardeens_impact_parameter(spin, side):
    a = side * spin
    critical = side * (6 * math.cos(math.acos(-a) / 3) - a)
    assert [ray(share * critical, **{"hole.spin": spin}).outcome for share in (0.99, 1.01)] == ["captured", "escapes"]


@pytest.mark.parametrize("spin", [0.9, -0.9])
def test_what_falls_straight_in_is_dragged_with_the_spin(spin):
    light = launched_ray(Scene().updated({"overlay.launch": (8, 0, 0), "hole.spin": spin}))
    for path in light, body_trajectory(thrown(8, (0, 0, 0), **{"hole.spin": spin})):
        turned = np.unwrap(np.arctan2(path.places[:, 1], path.places[:, 0]))
        assert path.outcome == "captured" and (np.diff(turned) * spin >= 0).all() and abs(turned[-1]) > 1


@pytest.mark.parametrize(
    ("velocity", "outcome"),
    [
        ((0.05, 0.1, 0.25), "orbits"),
        ((-0.5, 0, 0.4), "escapes"),
        ((0.1, 0, 0.08), "captured"),
        ((0.2, 0, 0), "captured"),
    ],
)
def test_a_conic_obeys_newtons_law(velocity, outcome):
    x, v = np.array([10.0, 0, 0]), np.array(velocity)
    found = conic(x, v, 2.0)
    starts, steps = found.places[:-1], np.diff(found.places, axis=0)
    for step in range(4000):
        x = x + 0.02 * v
        v = v - 0.04 * x / (x @ x) ** 1.5
        x = x + 0.02 * v
        if x @ x < 4:
            break
        if step % 100 == 0:
            shares = np.clip(np.sum((x - starts) * steps, 1) / np.maximum(np.sum(steps * steps, 1), 1e-30), 0, 1)
            assert np.linalg.norm(starts + shares[:, None] * steps - x, axis=1).min() < 2e-3 * np.linalg.norm(x)
    assert found.outcome == outcome and (x @ x < 4) == (outcome == "captured")


@pytest.mark.parametrize(("near", "far"), [(5, 30), (12, 40), (2800, 45000)])
def test_the_advance_is_darwins(near, far):
    """Darwin (1959) gives the angle between two closest points as an integral. The last orbit is like S2."""
    p, e = 2 * near * far / (near + far), (far - near) / (far + near)
    momentum = p / math.sqrt(p - 3 - e * e)
    anomalies = np.linspace(0, math.tau, 400, endpoint=False)
    advance = 360 * np.mean(np.sqrt(p / (p - 6 - 2 * e * np.cos(anomalies)))) - 360
    path = body_trajectory(thrown(near, (0, 0, momentum / math.hypot(near, momentum))))
    assert path.outcome == "orbits" and path.angle == pytest.approx(advance, rel=2e-3)
    assert (path.closest, path.extent) == pytest.approx((near, far), rel=1e-4)


@pytest.mark.parametrize("tau", [-700, 30, 25000])
def test_the_dot_is_on_the_worldline_that_is_rendered(tau):
    scene = thrown(20, (0.05, 0.08, 0.19), **{"hole.spin": 0.8, "body.theta": 70, "body.phi": 50, "body.start": 7})
    event = body_worldline(scene).at_proper_times([tau])
    hole = kerr.Kerr(0.8)
    (time,), (azimuth,) = event.time - hole.time_offset(event.r), event.azimuth - hole.azimuth_offset(event.r)
    past, future = body_trajectory(scene.updated({"time": time + 7})).split(time)
    sin, cos = np.sin(event.theta[0]), np.cos(event.theta[0])
    assert past[-1] == pytest.approx(event.r * [sin * np.cos(azimuth), sin * np.sin(azimuth), cos], abs=0.02)
    assert np.array_equal(past[-1], future[0]) and len(past) > 3 < len(future)

"""Worldlines against Hamilton's equations, integrated from the metric alone, and against closed forms."""

import math

import geodesics
import numpy as np
import pytest
import strategies
from geodesics import hover_velocities
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ellipk

from bhtrace.physics.bodies.worldlines import Worldline
from bhtrace.physics.spacetimes import Launch, kerr

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Spin, r, theta in degrees, and the velocity relative to hover.
ORBITS = {
    "tilted ellipse": (0.9, 12, 55, (0.06, 0.12, 0.27)),
    "against the spin": (-0.7, 20, 110, (-0.05, 0.08, 0.22)),
    "close to the fastest hole": (0.9999, 2.2, 75, (0.02, 0.05, 0.585)),
    "far and eccentric": (0.5, 10000, 70, (0.001, 0.002, 0.005)),
}
OTHERS = {
    "polar": (0.9, 10, 90, (0.03, -0.35, 0)),
    "nearly polar": (0.9, 10, 90, (0.03, -0.35, 1e-7)),
    "from the north pole": (0.9, 10, 0, (0.05, 0.2, 0.3)),
    "from the south pole": (-0.9999, 10, 180, (0, 0.36, 0)),
    "down the axis": (0.9, 8, 0, (0, 0, 0)),
    "up the axis": (0.9, 4, 0, (0.9, 0, 0)),
    "drop": (0.9999, 6, 40, (0, 0, 0)),
    "straight in": (0, 10, 90, (-math.sqrt(0.2), 0, 0)),
    "escape": (0.6, 8, 60, (-0.2, 0.3, 0.7)),
    "fast, and on one side of the equator": (0.99, 5, 30, (-0.99, 0.001, 0.001)),
    "negative energy": (0.9999, 1.3, 90, (0, 0, -0.9)),
    "up and down again": (0.7, 3, 70, (0.6, 0.1, 0.1)),
}


def throw(spin, r, theta, velocity, **options):
    hole = kerr.Kerr(spin)
    return Worldline(hole, hole.launch(r, math.radians(theta), 0.4, velocity), **options)


def error_from_hamilton(spin, r, theta, velocity, taus):
    """The worst error in r (as a share), theta, the azimuth and the time (as a share). The throw is independent too."""
    worldline = throw(spin, r, theta, velocity)
    events, launch = worldline.at_proper_times(taus), worldline.launch
    start = geodesics.thrown(spin, r, math.radians(theta), launch.azimuth, velocity)
    v, radius, polar, azimuth = geodesics.fly(spin, start, taus, 1e-12)[:4]
    elapsed = v - (radius - r)
    errors = events.r / radius - 1, events.theta - polar, events.azimuth - azimuth
    return max(np.abs(errors).max(), np.abs(events.time - launch.time - elapsed).max() / np.abs(elapsed).max())


def error_in_cartesian(worldline, taus):
    start, events = worldline.at_proper_times(0), worldline.at_proper_times(taus)
    event = np.array([start.time[0], *start.position[0]])
    expected = geodesics.fly_cartesian(worldline.hole.spin, event, start.four_velocity[0], taus)
    return (np.abs([events.time, *events.position.T] - expected) / np.maximum(events.r, 1)).max()


def ten_orbits(worldline):
    """Proper times that span ten turns about the axis."""
    turned = lambda tau: abs(worldline.at_proper_times(tau).azimuth[0] - worldline.launch.azimuth)  # noqa: E731
    return np.linspace(0, brentq(lambda tau: turned(tau) - 10 * math.tau, 0, 1e9), 200)


@pytest.mark.parametrize("case", ORBITS.values(), ids=ORBITS)
def test_ten_orbits_agree_with_hamiltons_equations(case):
    worldline = throw(*case)
    assert worldline.is_bound
    assert error_from_hamilton(*case, ten_orbits(worldline)) < 1e-6


def random_throw(rng):
    spin = rng.choice([0, 0.9999, -0.9999, rng.uniform(-1, 1), rng.uniform(-1, 1)])
    r = kerr.Kerr(spin).horizon + 10 ** rng.uniform(-1, 2)
    direction = np.array([rng.gauss() / 2, rng.gauss(), rng.gauss()])
    return (
        spin,
        r,
        rng.uniform(5, 175),
        direction / np.linalg.norm(direction) * min(rng.uniform(0.6, 1.7) / r**0.5, 0.95),
    )


def test_random_throws_agree_with_hamiltons_equations():
    for seed, rng in strategies.chances(10):
        case = random_throw(rng)
        taus = np.linspace(0, min(throw(*case).end, 25 * case[1] ** 1.5), 40)
        assert error_from_hamilton(*case, taus) < 1e-6, f"seed {seed}"


@pytest.mark.parametrize("case", OTHERS.values(), ids=OTHERS)
def test_poles_plunges_and_escapes_in_both_directions_of_time(case):
    worldline = throw(*case)
    assert error_in_cartesian(worldline, np.linspace(0, min(worldline.end, 300), 50)) < 1e-6
    emergence = worldline.emergence(worldline.hole.horizon + 0.05)
    first = worldline.at_times(max(emergence, -200)).proper_time[0]
    assert error_in_cartesian(worldline, np.linspace(0, first, 50)) < 1e-6


def test_ten_laps_of_a_zoom_whirl_orbit():
    """The answer is an elliptic integral, since so near the separatrix an integrator's own error passes 1e-6."""
    p, e = 7.401, 0.7  # the semi-latus rectum and the eccentricity. The whirl lasts for ever at p = 6 + 2e.
    r, momentum = p / (1 - e), p / math.sqrt(p - 3 - e * e)
    turn = 4 * math.sqrt(p / (p - 6 + 2 * e)) * ellipk(4 * e / (p - 6 + 2 * e))
    half = quad(
        lambda x: (1 + e * math.cos(x)) ** -2 / math.sqrt(p - 6 - 2 * e * math.cos(x)), 0, math.pi, epsrel=1e-12
    )
    halves = np.arange(21)
    worldline = throw(0, r, 90, (0, 0, momentum / math.hypot(r, momentum)))
    events = worldline.at_proper_times(halves * half[0] * p**2.5 / momentum)
    assert turn > 5 * math.tau
    assert events.r == pytest.approx(p / (1 - e * (-1) ** halves), rel=1e-6)
    assert events.azimuth - worldline.launch.azimuth == pytest.approx(halves * turn / 2, abs=1e-6, rel=0)


def test_an_escape_is_followed_to_the_end_of_time():
    worldline, taus = throw(*OTHERS["escape"]), np.array([0, *np.geomspace(1, 1e9, 30)])
    assert error_from_hamilton(*OTHERS["escape"], taus) < 1e-6
    assert worldline.at_times([-3e9, 3e9]).exists.all() and worldline.end == worldline.horizon_time == math.inf


@pytest.mark.parametrize("r", [6.5, 10, 100, 10000])
def test_the_periapsis_advances(r):
    worldline = throw(0, r, 90, (1e-6 / r**0.5, 0, 1 / math.sqrt(r - 2)))
    period = math.tau * r * math.sqrt(r * (r - 3) / (r - 6))
    periapses = [
        brentq(lambda tau: worldline.at_proper_times(tau).momenta[0, 0], (lap + 0.6) * period, (lap + 0.9) * period)
        for lap in (0, 1)
    ]
    advance = np.diff(worldline.at_proper_times(periapses).azimuth)[0] - math.tau
    assert advance == pytest.approx(math.tau * (1 / math.sqrt(1 - 6 / r) - 1), rel=1e-5)


@pytest.mark.parametrize(("spin", "r"), [(0, 3.001), (0, 4), (0, 6), (0.9, 1.6), (-0.9, 5), (0.9999, 1.02), (0.5, 1e4)])
def test_circular_orbits_last_even_if_unstable(spin, r):
    times = np.array([-1e9, 0, 1e3, 1e9])
    worldline = throw(spin, r, 90, (0, 0, kerr.Kerr(spin).orbit_speed(r, math.pi / 2)))
    events = worldline.at_times(times + worldline.launch.time)
    clock_rate = math.sqrt(r**3 - 3 * r * r + 2 * spin * r**1.5) / (r**1.5 + spin)
    assert events.r == pytest.approx(r, rel=1e-12)
    assert events.azimuth - worldline.launch.azimuth == pytest.approx(times / (spin + r**1.5), rel=1e-9, abs=1e-9)
    assert events.proper_time == pytest.approx(times * clock_rate, rel=1e-7, abs=1e-9)


def test_a_drop_without_spin_is_a_cycloid():
    worldline, angle = throw(0, 10, 90, (0, 0, 0)), np.linspace(0, 2.9, 30)
    proper_time = lambda angle: math.sqrt(125) * (angle + np.sin(angle))  # noqa: E731
    assert worldline.at_proper_times(proper_time(angle)).r == pytest.approx(5 * (1 + np.cos(angle)), rel=1e-8)
    assert worldline.horizon_time == pytest.approx(proper_time(math.acos(2 / 5 - 1)), rel=1e-10)
    assert worldline.end == pytest.approx(proper_time(math.acos(0.1 / 5 - 1)), rel=1e-10)
    after = worldline.at_proper_times([worldline.end, worldline.end + 1])
    assert list(after.exists) == [True, False] and after.r == pytest.approx(0.1)


def test_a_launch_inside_the_horizon_carries_on_the_same_path():
    whole = throw(0.9, 5, 50, (-0.1, 0.1, 0.1))
    tau = (whole.horizon_time + whole.end) / 2
    at = whole.at_proper_times(tau)
    rest = Worldline(whole.hole, Launch(at.time[0], at.r[0], at.theta[0], at.azimuth[0], whole.energy, *at.momenta[0]))
    taus = np.linspace(-tau, rest.end, 9)
    assert rest.horizon_time == 0 and rest.end == pytest.approx(whole.end - tau)
    assert rest.at_proper_times(taus).position == pytest.approx(whole.at_proper_times(taus + tau).position, abs=1e-7)


@pytest.mark.parametrize("case", ORBITS.values(), ids=ORBITS)
def test_a_late_stretch_is_still_the_same_geodesic(case):
    """A throw with the body's velocity at a late time must have the first one's constants, and its future."""
    worldline = throw(*case)
    hole, late = worldline.hole, worldline.at_times(1e9 + np.array([0, 30, 300]))
    assert late.exists.all() and late.time == pytest.approx(1e9 + np.array([0, 30, 300]), abs=1e-5, rel=0)
    launch = hole.launch(late.r[0], late.theta[0], 0, hover_velocities(hole, late)[0])
    assert launch.energy == pytest.approx(worldline.energy, rel=1e-8)
    again = Worldline(hole, launch._replace(time=0, azimuth=late.azimuth[0]))
    assert (again.angular_momentum, again.carter) == pytest.approx((worldline.angular_momentum, worldline.carter))
    assert again.at_times([0, 30, 300]).position == pytest.approx(late.position, abs=1e-5 * late.r.max())


def test_the_velocity_relative_to_hover_comes_back():
    for seed, rng in strategies.chances(10):
        case = random_throw(rng)
        worldline = throw(*case)
        assert hover_velocities(worldline.hole, worldline.at_proper_times(0))[0] == pytest.approx(case[3]), seed

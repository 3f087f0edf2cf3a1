"""Readouts in real units, against textbook values and against the metric itself."""

import math
import re

import numpy as np
import pytest
from geodesics import at_rest, christoffel, fly, inverse_metric, rates, tides
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import bhtrace
from bhtrace.overlays.cards.quantities import figure
from bhtrace.overlays.cards.units import readings
from bhtrace.physics import units
from bhtrace.physics.spacetimes import Observer, kerr
from bhtrace.physics.spacetimes.kerr import Kerr


def measure(quantity, observer):
    return getattr(observer.hole, quantity)(observer)


def read(r, mass, changes=None):
    return {
        row.label: row.text
        for row in readings(bhtrace.load_scene(None, {"camera.r": r, "hole.mass": mass} | (changes or {})))
    }


def in_orbit(a, r, theta):
    momentum = brentq(lambda momentum: rates(a, at_rest(a, r, theta, momentum))[5], 0.1, 20, xtol=1e-13)
    return at_rest(a, r, theta, momentum)


def test_the_sun_and_the_earth():
    rows = read(10000, 1)
    assert rows["Horizon radius"] == "2.95 km"
    assert units.seconds(1, 1) == pytest.approx(4.92549e-6, rel=1e-5)
    earth = Observer(kerr.Kerr(0), units.AU / units.meters(1, 1), 90, "orbit")
    assert units.seconds(measure("orbital_period", earth), 1) / 86400 == pytest.approx(365.256, rel=1e-5)
    surface = Observer(kerr.Kerr(0), 6.957e8 / units.meters(1, 1), 90, "hover")
    assert units.gees(measure("hover_thrust", surface), 1) == pytest.approx(28, rel=0.002)
    assert 1 - measure("clock_rate", surface) == pytest.approx(2.12e-6, rel=0.002)


def test_the_innermost_stable_orbit_of_ten_suns():
    assert read(6, 10, {"camera.motion": "orbit"}) == {
        "Mass": "10 Suns",
        "Horizon radius": "29.5 km",
        "Your distance": "88.6 km",
        "Speed": "50.0% of light's speed",  # 1 / sqrt(r - 2)
        "An orbit from here": "4.55 milliseconds",  # 220 Hz
        "Your clock": "29.3% slower than far away",  # sqrt(1 - 3/r)
        "Thrust to hover": "21.1 billion g",
        "Stretch on a person": "1.17 million g",
    }


def test_at_the_horizon_of_m87():
    rows = read(2, 6.5e9, {"camera.motion": "fall"})
    assert rows["Mass"] == "6.5 billion Suns (M87*)"
    assert rows["Your distance"] == rows["Horizon radius"] == "19.2 billion km (128 AU)"
    assert rows["Time left"] == "11.9 hours"  # 4M/3
    assert rows["An orbit from here"] == "no orbit this close"
    assert rows["Thrust to hover"] == "no thrust is enough"
    assert rows["Your clock"] == "cut off from distant ones"


@pytest.mark.parametrize(
    ("preset", "mass"),
    [
        ("gargantua", "100 million Suns (Gargantua)"),
        ("gargantua-true", "100 million Suns (Gargantua)"),
        ("swatch-disk", "100 million Suns (Gargantua)"),
        ("m87", "6.5 billion Suns (M87*)"),
        ("classroom", "4.3 million Suns (Sagittarius A*)"),
    ],
)
def test_a_named_hole_has_its_own_mass(preset, mass):
    assert {row.label: row.text for row in readings(bhtrace.load_scene(preset))}["Mass"] == mass


def test_the_largest_and_smallest_holes_are_described_in_words():
    assert read(74.1, 4.3e6)["Stretch on a person"] == "2.23 billionths of g"  # 2 GM (2 m) / r^3
    assert read(10000, 1e12)["Stretch on a person"] == "under a trillionth of g"
    assert read(10000, 1e12)["Your distance"] == "1,560 light-years"
    assert read(10, 1e-3)["Horizon radius"] == "2.95 meters"
    assert [read(10, mass)["Mass"] for mass in (0.001, 1, 1.05, 1500)] == [
        "0.001 Suns",
        "1 Sun",
        "1.05 Suns",
        "1,500 Suns",
    ]


def test_only_a_moving_camera_has_a_speed_and_it_is_below_that_of_light():
    assert "Speed" not in read(3, 10)
    speeds = [read(r, 10, {"camera.motion": "fall"})["Speed"] for r in (200, 3, 2.001, 2.0000001, 2, 1)]  # sqrt(2/r)
    assert speeds[:4] == [f"{percent}% of light's speed" for percent in ("10.0", "81.6", "99.98", "over 99.9999")]
    assert speeds[4:] == ["nothing stands still to compare with"] * 2


@pytest.mark.parametrize("r", [2.01, 3.5, 50])
def test_closed_forms_without_spin(r):
    hover, fall, orbit = (Observer(kerr.Kerr(0), r, 40, motion) for motion in ("hover", "fall", "orbit"))
    assert measure("hover_thrust", hover) == pytest.approx(1 / (r * r * math.sqrt(1 - 2 / r)))
    assert measure("clock_rate", hover) == pytest.approx(math.sqrt(1 - 2 / r))
    assert measure("clock_rate", fall) == pytest.approx(1 - 2 / r)
    assert measure("tidal_stretch", hover) == measure("tidal_stretch", fall) == pytest.approx(2 / r**3)
    assert measure("orbital_period", hover) == (pytest.approx(2 * math.pi * r**1.5) if r > 3 else None)
    if r > 3:
        assert measure("tidal_stretch", orbit) == pytest.approx((2 * r - 3) / (r - 3) / r**3)


@pytest.mark.parametrize("a", [0.9, -0.9])
def test_circular_orbits_with_spin(a):
    orbit = Observer(kerr.Kerr(a), 5, 90, "orbit")
    assert measure("orbital_period", orbit) == pytest.approx(2 * math.pi * (5**1.5 + a))
    assert measure("clock_rate", orbit) == pytest.approx(math.sqrt(125 - 75 + 2 * a * 5**1.5) / (5**1.5 + a))
    assert measure("orbital_period", Observer(kerr.Kerr(a), kerr.photon_orbit(a) - 0.01, 90, "hover")) is None


def test_the_period_of_a_tilted_orbit():
    v, r, theta, phi = fly(0.9, in_orbit(0.9, 7, math.radians(40)), np.linspace(0, 400, 8001))[:4]
    crossings = np.flatnonzero(np.diff(np.sign(theta - math.pi / 2)) > 0)[[0, -1]]  # whole swings apart
    assert r == pytest.approx(7, rel=1e-5)
    period = 2 * math.pi * np.diff(v[crossings])[0] / np.diff(phi[crossings])[0]
    assert measure("orbital_period", Observer(kerr.Kerr(0.9), 7, 40, "hover")) == pytest.approx(period, rel=2e-4)


@pytest.mark.parametrize(("a", "r", "theta"), [(0.9, 1.6, 50), (-0.99, 4, 120)])
def test_a_hover_off_the_equator(a, r, theta):
    angle, hover = math.radians(theta), Observer(kerr.Kerr(a), r, theta, "hover")
    state = at_rest(a, r, angle)
    u = rates(a, state)[:4]
    acceleration = christoffel(a, r, angle) @ u @ u
    thrust = math.sqrt(acceleration @ np.linalg.solve(inverse_metric(a, r, angle), acceleration))
    assert measure("hover_thrust", hover) == pytest.approx(thrust)
    assert measure("clock_rate", hover) == pytest.approx(1 / u[0])
    assert measure("tidal_stretch", hover) == pytest.approx(tides(a, state).max(), rel=1e-5)


def test_tides_in_a_tilted_orbit_and_inside_the_horizon():
    want = tides(0.9, in_orbit(0.9, 4, math.radians(55))).max()
    assert measure("tidal_stretch", Observer(kerr.Kerr(0.9), 4, 55, "orbit")) == pytest.approx(want, rel=1e-5)
    inverse = inverse_metric(0.9, 0.8, 1)
    p_r = np.roots([inverse[1, 1], -2 * inverse[0, 1], inverse[0, 0] + 1]).max()  # energy 1, and moving inward
    want = tides(0.9, np.array([0, 0.8, 1, 0, -1, p_r, 0, 0])).max()
    assert measure("tidal_stretch", Observer(kerr.Kerr(0.9), 0.8, math.degrees(1), "fall")) == pytest.approx(
        want, rel=1e-5
    )


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (4e-13, "under a trillionth"),
        (2.24e-9, "2.24 billionths"),
        (9.9996e-7, "1.00 millionths"),
        (5e-4, "500 millionths"),
        (0.01234, "0.0123"),
        (9.996, "10.0"),
        (999_999, "1.00 million"),
        (3e20, "300 million trillion"),
        (3e26, "over a trillion trillion"),
    ],
)
def test_figures(value, text):
    assert figure(value) == text


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.floats(-0.9999, 0.9999),
    st.floats(-5.5, 3.9),
    st.floats(0, 180),
    st.sampled_from(["hover", "static", "orbit", "fall", "custom"]),
    st.floats(-7.5, 12),
    st.booleans(),
)
def test_every_camera_has_short_plain_readouts(spin, height, theta, motion, mass, lensing):
    r = max(Kerr(spin).innermost_radius(theta, motion)[0] + 10**height, 0.01)
    changes = {"hole.spin": spin, "hole.lensing": lensing, "camera.theta": theta, "camera.motion": motion}
    rows = read(r, 10**mass, changes | {"camera.velocity": (0.3, -0.5, 0.6)})
    assert ("Time left" in rows) == (motion == "fall")
    for value in rows.values():
        assert len(value.encode("latin-1")) <= 42
        assert not re.search(r"\bnan\b|inf| -", value)
        assert not value.startswith("-")
        assert not re.search(r"\de|\bM\b|0\.000", value)

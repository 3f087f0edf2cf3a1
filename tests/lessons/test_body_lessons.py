"""The figures in the lessons about bodies agree with what their scenes show, and with the textbook's formulas."""

import math

import pytest
from scipy.optimize import brentq
from scipy.special import ellipk

from bhtrace import deflection, load_scene
from bhtrace.lessons.files import read_lesson
from bhtrace.lessons.steps import outcome
from bhtrace.overlays.cards.clocks import clocks_card
from bhtrace.overlays.cards.quantities import distance_from
from bhtrace.overlays.cards.sizes import size_card
from bhtrace.physics import units
from bhtrace.physics.bodies.seen_body import sighting
from bhtrace.physics.bodies.tides import tidal_shape
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.paths.trajectories import body_trajectory
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import SETTINGS

HOUR, DAY, YEAR = 3600, 86400, 365.25 * 86400


def step_with(name, words):
    (step,) = (step for step in read_lesson(name).steps if words in step.text)
    return step


def clocks(scene):
    """Our clock and the probe's, in minutes."""
    seen, observer = sighting(scene), observer_of(scene)
    times = seen.elapsed * observer.hole.clock_rate(observer), seen.proper_time
    return [units.seconds(time, scene.hole.mass) / 60 for time in times]


def orbit_slowing(spin, r):
    """Distant time over proper time in a circular orbit, from Bardeen, Press and Teukolsky (1972)."""
    return (r**1.5 + spin) / (r**0.75 * math.sqrt(r**1.5 - 3 * r**0.5 + 2 * spin))


def spin_with_isco(r):
    return math.sqrt(r) * (4 - math.sqrt(3 * r - 2)) / 3


def advance(closest, farthest):
    """The degrees by which an orbit turns in a lap, without spin."""
    p, e = 2 * closest * farthest / (closest + farthest), (farthest - closest) / (farthest + closest)
    return math.degrees(4 * math.sqrt(p / (p - 6 + 2 * e)) * ellipk(4 * e / (p - 6 + 2 * e))) - 360


@pytest.mark.parametrize(
    ("words", "ours", "its", "rounding"),
    [
        ("After an hour, they almost agree", 60, 60, 1),
        ("one hour, the probe counts two", 60, 120, 0.05),
        ("hour passes in our 6 minutes", 6, 60, 0.05),
        ("our 24 hours to 17", 24 * 60, 17 * 60, 30),
        ("30 hours, the probe counts one", 30 * 60, 60, 1),
    ],
)
def test_the_clocks_run_from_zero_to_what_the_caption_says(words, ours, its, rounding):
    step = step_with("clocks", words)
    assert clocks(step.scene) == pytest.approx([0, 0], abs=0.05)
    shown, scene = clocks(outcome(step)), step.scene
    assert shown[0] == pytest.approx(ours, abs=0.05)
    assert shown[1] == pytest.approx(its, abs=rounding)
    r, spin = scene.camera.r, scene.hole.spin
    on_axis = math.sqrt(1 - 2 * r / (r**2 + spin**2))
    assert shown[0] / shown[1] == pytest.approx(on_axis * orbit_slowing(spin, scene.body.r), rel=1e-3)


@pytest.mark.parametrize(("words", "shift"), [("10 times faster", 10), ("half our rate", 0.5), ("half as often", 0.5)])
def test_light_is_shifted_as_the_caption_says(words, shift):
    assert sighting(step_with("clocks", words).scene).rate == pytest.approx(shift, rel=2e-3)


def test_a_gps_clock_gains_38_microseconds_a_day():
    earth, ground, orbit = 3.986004e14 / units.LIGHT_SPEED**2, 6.371e6, 26.56e6  # GM/c² and two radii, in meters
    scene = step_with("clocks", "38 millionths").scene
    assert earth * (1 / ground - 1.5 / orbit) * DAY == pytest.approx(38e-6, abs=0.6e-6)
    assert scene.body.r / scene.camera.r == pytest.approx(orbit / ground, rel=0.01)


def test_millers_planet_needs_far_more_spin_than_we_can_show():
    scene = step_with("clocks", "about 30 pass at home").scene
    assert scene.hole.spin == SETTINGS["hole.spin"].high == 0.9999
    isco = brentq(lambda r: spin_with_isco(r) - scene.hole.spin, 1, 2)
    assert 0 < scene.camera.r - isco < 1e-4
    assert orbit_slowing(scene.hole.spin, scene.camera.r) == pytest.approx(30.5, abs=0.05)
    # Near the limit, the innermost stable orbit is at 1 + x, where x³ = 4 (1 - spin), and is slowed by 4 / (√3 x).
    assert orbit_slowing(spin_with_isco(1.002), 1.002) == pytest.approx(4 / (math.sqrt(3) * 0.002), rel=0.01)
    shortfall = (4 / (math.sqrt(3) * 7 * YEAR / HOUR)) ** 3 / 4
    assert shortfall == pytest.approx(1.3e-14, abs=0.05e-14)
    assert step_with("clocks", "about 1 part in 100 trillion")


def test_the_falling_probes_clock_stops_at_its_time_of_crossing():
    step = step_with("falling-in", "stops at 64 minutes")
    r = step.scene.body.r
    assert r == read_lesson("falling-in").steps[0].scene.camera.r
    angle = math.acos(4 / r - 1)  # of the cycloid that describes a fall from rest
    crossing = units.seconds(math.sqrt(r**3 / 8) * (angle + math.sin(angle)), step.scene.hole.mass) / 60
    assert round(crossing) == 64
    assert clocks(outcome(step))[1] == pytest.approx(crossing, abs=0.02)


@pytest.mark.parametrize("scene", [load_scene("dropped-probe"), step_with("falling-in", "stays behind").scene])
def test_a_drop_opens_as_the_probe_is_seen_to_let_go(scene):
    assert clocks(scene) == pytest.approx([0, 0], abs=0.05)


@pytest.mark.parametrize(
    ("words", "degrees", "rounding"),
    [
        ("44°", 44, 0.5),
        ("3.4°", 3.4, 0.05),
        ("lingers there", 450, 5),
        ("12 arcmin", 12 / 60, 0.5 / 60),
        ("22°", 22, 0.5),
    ],
)
def test_an_orbit_turns_as_the_caption_says(words, degrees, rounding):
    path = body_trajectory(step_with("orbits", words).scene)
    assert path.angle == pytest.approx(degrees, abs=rounding)
    assert path.angle == pytest.approx(advance(path.closest, path.extent), rel=2e-3)


@pytest.mark.parametrize(
    ("words", "fate"),
    [("never comes back", "captured"), ("only rocks", "orbits"), ("spirals in", "captured"), ("stays up", "orbits")],
)
def test_a_star_meets_the_fate_that_the_caption_says(words, fate):
    path = body_trajectory(step_with("orbits", words).scene)
    assert (path.outcome, path.newton.outcome) == (fate, "orbits")


def test_mercury_gains_an_84th_of_a_degree_in_a_century():
    closest, farthest = (meters / units.meters(1, 1) for meters in (46.00e9, 69.82e9))
    assert round(1 / (advance(closest, farthest) * 100 * YEAR / (87.969 * DAY))) == 84
    assert step_with("orbits", "1/84 of a degree")


def test_s2_has_its_measured_orbit():
    step = step_with("orbits", "16 years")
    path, mass = body_trajectory(step.scene), step.scene.hole.mass
    years = units.seconds(math.tau * ((path.closest + path.extent) / 2) ** 1.5, mass) / YEAR
    assert years == pytest.approx(16.05, abs=0.02)
    assert units.seconds(step.until, mass) / YEAR == pytest.approx(years, rel=1e-3)
    assert units.meters(path.closest, mass) / units.AU == pytest.approx(120, abs=1)
    assert round((path.extent - path.closest) / (path.extent + path.closest), 2) == 0.88
    assert round(100 * path.speed, 1) == 2.6
    shrunk = body_trajectory(step_with("orbits", "1,800 years").scene)
    assert (path.closest / shrunk.closest, path.extent / shrunk.extent) == pytest.approx((100, 100), rel=1e-3)
    assert round(years * shrunk.angle / path.angle, -2) == 1800


def test_the_faster_clock_is_ahead_on_its_dial():
    dials, lap, _ = clocks_card(outcome(step_with("clocks", "one hour, the probe counts two"))).rows
    for dial in dials.rows:
        assert dial.turns * dial.lap == pytest.approx(float(dial.digits), abs=0.5)
        assert f"is {dial.lap:g} {dial.unit}" in lap.row.text
    assert [dial.laps for dial in dials.rows] == ["", "+ 1 lap"]


def test_a_star_that_stays_in_place_keeps_its_distance_when_the_hole_spins():
    scenes = [step_with("orbits", words).scene for words in ("spirals in", "stays up")]
    assert [distance_from(black_hole_of(scene), scene.body.r).value for scene in scenes] == [2.5, 2.5]


@pytest.mark.parametrize(("spin", "theta", "laps"), [(0.0, 90, 1), (0.9, 90, 1), (0.0, 50, 1), (0.9, 50, 3)])
def test_a_circles_future_is_drawn_for_whole_laps(spin, theta, laps):
    path = body_trajectory(load_scene(None, {"body.model": "star", "hole.spin": spin, "body.theta": theta}))
    assert path.shown[1] == pytest.approx(laps * math.tau * 10**1.5, rel=0.03)


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        ("inside a city", {"The horizon": "5.91 km across", "A city": "10.0 km across"}),
        ("than a coin", {"The horizon": "17.7 mm across", "A coin": "23.0 mm across"}),
        ("365 days", {"The horizon": "5.91 km across", "Earth's year": "365.26 days"}),
    ],
)
def test_the_sizes_are_those_of_the_captions(words, rows):
    assert {row.label: row.text for row in size_card(step_with("how-big", words).scene).rows[1:3]} == rows


def test_the_rays_of_how_big_are_bent_as_the_captions_say():
    eclipse, close = (step_with("how-big", words).scene for words in ("1.75 arcseconds", "bent right around"))
    kilometers = [units.meters(scene.overlay.impact, scene.hole.mass) / 1000 for scene in (eclipse, close)]
    assert kilometers == pytest.approx([695_700, 8], rel=1e-6)
    assert round(3600 * deflection(eclipse.overlay.impact), 2) == 1.75
    assert deflection(close.overlay.impact) == pytest.approx(180, abs=25)


def test_the_small_hole_tears_the_probe_and_the_large_one_does_not():
    small, large = (outcome(step_with("how-big", words)) for words in ("spaghettification", "stays whole"))
    shapes = [tidal_shape(scene, sighting(scene).r) for scene in (small, large)]
    assert shapes[0][0] > 3 * shapes[0][1] and shapes[1] == (1, 1)
    radii = [kilometers * 1000 / units.meters(1, 1) for kilometers in (110, 95)]
    assert [tidal_shape(small, r)[0] > 1 for r in radii] == [False, True]
    near = step_with("how-big", "2 billion times").scene
    tides = [units.person_stretch(near.updated({"hole.mass": mass})) for mass in (near.hole.mass, 1.0)]
    assert tides == pytest.approx([1e-4, 2e9], rel=0.1)

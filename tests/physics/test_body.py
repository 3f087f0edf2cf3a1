"""The scene's body: its states against the metric, its life before and after the start, and the bodies refused."""

import math
import re

import geodesics
import numpy as np
import pytest
import strategies
from geodesics import hover_velocities

from bhtrace import InputError, Scene, load_scene
from bhtrace.physics.bodies.body import body_states, body_worldline, camera_time, nearest_start
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.constraints import Adjustment, changed_safely, checked_scene
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene import SETTINGS
from bhtrace.viewer.state.notes import changed_with_note

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ETA = np.diag([-1.0, 1, 1, 1])


def with_body(spin=0.0, lensing=True, **body):
    values = {f"body.{key}": value for key, value in body.items()}
    return Scene().updated({"hole.spin": spin, "hole.lensing": lensing, "body.model": "star", **values})


BODIES = {
    "orbit": {"spin": 0.9, "r": 5, "theta": 60},
    "drop": {"spin": 0.9, "r": 6, "theta": 40, "motion": "drop"},
    "throw": {"spin": -0.6, "r": 14, "theta": 0, "motion": "custom", "velocity": [0.05, 0.2, 0.2]},
}


@pytest.mark.parametrize("lensing", [True, False])
@pytest.mark.parametrize("body", BODIES.values(), ids=BODIES)
def test_frames_are_orthonormal_and_move_with_the_body(body, lensing):
    scene = with_body(lensing=lensing, **body)
    states = body_states(scene, np.linspace(-30, 60, 40))
    for position, velocity, frame in zip(states.position, states.velocity, states.frame, strict=True):
        metric = geodesics.cartesian_metric(scene.hole.spin, position) if lensing else ETA
        assert frame.T @ ETA @ frame == pytest.approx(metric, abs=1e-8)
        moved = frame @ (1, *velocity)
        assert moved[0] > 0 and moved[1:] == pytest.approx(0, abs=1e-7) and np.linalg.det(frame) > 0


@pytest.mark.parametrize("body", BODIES.values(), ids=BODIES)
def test_velocity_and_clock_are_the_rates_of_position_and_proper_time(body):
    scene, times = with_body(**body), np.linspace(-30, 12, 15)
    before, states, after = (body_states(scene, times + step) for step in (-1e-4, 0, 1e-4))
    assert (after.position - before.position) / 2e-4 == pytest.approx(states.velocity, abs=1e-6)
    rate = states.frame[:, 0, 0] + (states.frame[:, 0, 1:] * states.velocity).sum(axis=1)
    assert (after.proper_time - before.proper_time) / 2e-4 == pytest.approx(rate, abs=1e-6)


def test_a_camera_at_the_start_is_at_the_bodys_first_event():
    camera = {"camera.r": 5, "camera.theta": 60, "camera.phi": 20, "camera.motion": "orbit"}
    scene = with_body(0.9, r=5, theta=60, phi=20, start=70).updated({**camera, "time": 100, "camera.time_offset": -30})
    events, observer = body_worldline(scene).at_times(camera_time(scene)), observer_of(scene)
    assert events.proper_time[0] == pytest.approx(0, abs=1e-10)
    assert events.azimuth[0] == pytest.approx(math.radians(20) + observer.azimuth_offset)
    assert hover_velocities(black_hole_of(scene), events)[0] == pytest.approx(observer.velocity)
    assert math.isfinite(camera_time(with_body().updated({"camera.r": 2, "camera.motion": "fall"})))


def test_a_drop_hovers_until_it_starts():
    scene = with_body(**BODIES["drop"])
    hover = geodesics.rates(0.9, geodesics.at_rest(0.9, 6, math.radians(40)))
    worldline = body_worldline(scene)
    events = worldline.at_times(worldline.launch.time - 1000)
    assert events.exists[0] and (events.r[0], events.theta[0]) == pytest.approx((6, math.radians(40)))
    assert events.proper_time[0] == pytest.approx(-1000 / hover[0])
    assert events.azimuth[0] - worldline.launch.azimuth == pytest.approx(-1000 * hover[3] / hover[0])
    assert worldline.at_proper_times(events.proper_time).time == pytest.approx(events.time)
    assert body_states(scene, [-1000, 1000]).lapse == pytest.approx([1 / hover[0], 0])


@pytest.mark.parametrize("lensing", [True, False])
def test_a_throw_from_near_the_horizon_appears_where_it_is_clear_of_it(lensing):
    states = body_states(with_body(0, lensing, r=4, motion="custom", velocity=[0.8, 0, 0]), np.linspace(-50, 0, 501))
    assert not states.exists[0] and states.exists[-1] and (np.diff(states.exists.astype(int)) >= 0).all()
    assert states.r[~states.exists] == pytest.approx(2.3) and states.r[states.exists].min() < 2.33


def test_without_deflection_the_body_has_its_boyer_lindquist_place():
    scene, taus = with_body(lensing=False, **BODIES["throw"]), np.linspace(0, 500, 20)
    events = body_worldline(scene).at_proper_times(taus)
    later, turn = black_hole_of(scene).time_offset(events.r), black_hole_of(scene).azimuth_offset(events.r)
    phi, sin = events.azimuth - turn, np.sin(events.theta)
    expected = events.r * np.array([sin * np.cos(phi), sin * np.sin(phi), np.cos(events.theta)])
    assert body_states(scene, events.time - later).position == pytest.approx(expected.T, abs=1e-7)


def test_without_deflection_a_drop_comes_to_rest_on_the_ball_and_clocks_show_only_speed():
    states = body_states(with_body(lensing=False, motion="drop"), [200, 1e9])
    assert states.exists.all() and states.r == pytest.approx(2, abs=1e-5)
    assert states.velocity == pytest.approx(0, abs=1e-5) and np.diff(states.proper_time) == pytest.approx(1e9 - 200)
    assert body_states(with_body(lensing=False, r=10), 100).proper_time == pytest.approx(100 * math.sqrt(1 - 1 / 10))


def test_the_worldline_is_kept_while_time_passes():
    scene = with_body(0.5)
    assert body_worldline(scene) is body_worldline(scene.updated({"time": 5, "body.start": 2, "body.radius": 1}))


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ({"r": 2, "motion": "drop"}, "at or inside the horizon"),
        ({"r": 1}, "at or inside the horizon"),
        ({"r": 2.2, "motion": "drop"}, "surface"),
        ({"r": 50, "radius": 100}, "surface"),
        ({"r": 2.5, "radius": 2}, "surface"),
        ({"r": 3}, "photon orbit"),
        ({"r": 3.5, "spin": -0.9}, "photon orbit"),
        ({"motion": "custom", "velocity": [1, 0, 0]}, "slower than light"),
        ({"motion": "custom", "velocity": [1e308, -1e308, 0]}, "slower than light"),
    ],
)
def test_a_body_that_cannot_exist_is_refused_with_values_that_work(body, reason):
    scene = with_body(**body)
    with pytest.raises(InputError, match=reason) as refusal:
        checked_scene(scene)
    with pytest.raises(InputError, match=reason):
        body_states(scene, [0])
    message = str(refusal.value)
    remedies = [{key: float(value)} for key, value in re.findall(r"(body\.\w+) to ([\d.]+) or", message)]
    remedies += [{"body.velocity": [*map(float, parts.split(","))]} for parts in re.findall(r"\[(.*)\]", message)]
    assert remedies
    for values in remedies:
        checked_scene(scene.updated(values))
    checked_scene(scene.updated({"body.model": "none"}))


def test_a_scene_is_checked_when_it_is_loaded():
    with pytest.raises(InputError, match=r"Set body\.r to 3\.001 or more"):
        load_scene(None, {"body.model": "probe", "body.r": 2.9})


@pytest.mark.parametrize(
    ("values", "adjustment", "words"),
    [
        ({"hole.spin": 0}, Adjustment.BODY_MOVED_OUT, "speed of light"),
        ({"body.radius": 5}, Adjustment.BODY_MOVED_OUT, "surface"),
        ({"body.motion": "custom", "body.velocity": [1, 1, 0]}, Adjustment.BODY_SLOWED, "speed of light"),
        ({"hole.spin": 0.95}, None, ""),
    ],
)
def test_the_controls_keep_a_body_possible(values, adjustment, words):
    scene = with_body(0.9, r=2.5)
    new, note = changed_with_note(scene, values)
    assert changed_safely(scene, values) == (checked_scene(new), adjustment)
    assert words in note and bool(note) == bool(adjustment)


def test_any_body_has_finite_states_at_any_time():
    keys = [key for key in SETTINGS if key.startswith(("body.", "hole.")) and key not in ("body.model", "hole.kind")]
    times = np.array([-2e9, -1e4, -30, -1, 0, 1, 30, 1e4, 2e9])
    for seed, rng in strategies.chances(100):
        scene = changed_safely(with_body(), {key: strategies.any_value(rng, SETTINGS[key], {}) for key in keys})[0]
        if rng.random() < 0.5:
            scene = scene.updated({"body.r": nearest_start(scene) + 10 ** rng.uniform(-9, 1.5)})
        states = body_states(scene, times)
        assert all(np.isfinite(field).all() for field in vars(states).values()), f"seed {seed}"
        assert (np.diff(states.proper_time) >= 0).all(), f"seed {seed}"
        events = body_worldline(scene).at_times(times)
        assert events.time[events.exists] == pytest.approx(times[events.exists], rel=1e-6, abs=1e-6), f"seed {seed}"

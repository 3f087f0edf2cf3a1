"""The velocity that a keyframed path gives the camera, against motions whose velocity is known."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import bhtrace
from bhtrace.errors import InputError
from bhtrace.export.timeline import scene_timeline
from bhtrace.physics.camera.observer import observer_of
from bhtrace.scene.schema import Keyframe

FAULTS = Path(__file__).parents[1] / "data" / "faults"


def movie(settings, first, last, ease=False):
    scene = bhtrace.load_scene(None, {"camera.path_velocity": True} | settings)
    return scene_timeline(scene.with_keyframes([Keyframe.of(0, first, ease), Keyframe.of(4, last, ease)]), None, None)


@pytest.mark.parametrize(("spin", "r"), [(0, 8), (0.999, 2.6), (-0.7, 12)])
@pytest.mark.parametrize("ease", [False, True])
def test_a_circle_at_the_orbital_rate_is_an_orbit(spin, r, ease):
    lap = {"camera.phi": 360, "time": math.tau * (r**1.5 + spin)}
    timeline = movie({"hole.spin": spin, "camera.r": r}, {"camera.phi": 0, "time": 0}, lap, ease)
    for seconds in (-0.01, 0, 1.3, 4):
        scene = timeline.at(seconds)[0]
        orbit = observer_of(scene.updated({"camera.motion": "orbit"}))
        assert scene.camera.motion == "custom"
        np.testing.assert_allclose(observer_of(scene).ray_matrix(), orbit.ray_matrix(), atol=1e-5)


def test_a_path_that_stays_put_is_static():
    scene = movie({"hole.spin": 0.9, "camera.r": 3, "camera.theta": 60}, {}, {"camera.yaw": 20}).at(1)[0]
    assert scene.camera.velocity == pytest.approx(observer_of(scene.updated({"camera.motion": "static"})).velocity)


def test_radial_and_southward_speeds_are_schwarzschilds():
    first = {"camera.r": 20, "camera.theta": 60, "time": 0}
    timeline = movie({}, first, {"camera.r": 10, "camera.theta": 80, "time": 100})
    before, now, after = (timeline.at(2 + step)[0] for step in (-1e-3, 0, 1e-3))
    r, time = now.camera.r, after.time - before.time
    outward = (after.camera.r - before.camera.r) / time / (1 - 2 / r)
    southward = r * math.radians(after.camera.theta - before.camera.theta) / time / math.sqrt(1 - 2 / r)
    assert now.camera.velocity == pytest.approx((outward, southward, 0), rel=1e-5)


def test_it_is_off_unless_asked_for():
    assert movie({"camera.path_velocity": False}, {}, {"camera.phi": 3600}).at(2)[0].camera.motion == "hover"


def test_a_path_faster_than_light_is_refused_at_its_fastest():
    speed = 1.5 * math.tau * 20 / 32 / math.sqrt(0.9)  # An eased track peaks at 1.5 times its mean rate.
    with pytest.raises(InputError, match=f"at 2 seconds, .* {speed:.3g} times the speed of light"):
        movie({}, {}, {"camera.phi": 360}, ease=True)
    with pytest.raises(InputError, match="time stands still"):
        movie({}, {"time": 0}, {"camera.phi": 1, "time": 0})
    with pytest.raises(InputError, match="inside the horizon"):
        movie({"camera.motion": "fall"}, {}, {"camera.r": 1})


def test_a_track_from_the_scenes_own_value_obeys_ease_at_the_start():
    timeline = scene_timeline(bhtrace.load_scene(FAULTS / "ease-a.toml"), None, None)
    for seconds in (0, 2, 4, 6, 8):
        camera = timeline.at(seconds)[0].camera
        assert camera.phi == pytest.approx(45 * seconds)
        assert camera.velocity == pytest.approx((0, 0, 0.35355), abs=1e-5)


def test_the_manuals_example_has_the_velocity_that_the_manual_says(tmp_path):
    section = (
        (Path(__file__).parents[2] / "docs" / "movies.md").read_text("utf-8").split("### The velocity of a path")[1]
    )
    (tmp_path / "a.toml").write_text(re.search("```toml(.*?)```", section, re.S)[1])
    timeline = scene_timeline(bhtrace.load_scene(tmp_path / "a.toml"), None, None)
    for seconds, r in (0, 40), (4, math.sqrt(40 * 8)), (8, 8):
        scene, lapse = timeline.at(seconds)[0], math.sqrt(1 - 2 / r)
        assert (scene.time, scene.camera.r) == pytest.approx((37.5 * seconds, r))
        want = -r * math.log(5) / 300 / lapse**2, 0, r * math.pi / 300 / lapse
        assert scene.camera.velocity == pytest.approx(want, rel=1e-3)
        assert seconds == 4 or f"{math.hypot(*want):.2f}" in section


@pytest.mark.parametrize("name", ["ergosphere-a.toml", "ergosphere-b.toml"])
def test_standing_in_the_ergosphere_is_not_blamed_on_time(name):
    with pytest.raises(
        InputError, match=r"ergosphere.*nothing can stand still.*phi must turn.*r must be larger than 2$"
    ):
        scene_timeline(bhtrace.load_scene(FAULTS / name), None, None)


def test_the_turning_that_the_ergosphere_asks_for_is_what_works():
    def circling(rate):
        return movie({"hole.spin": 0.9, "camera.r": 1.9}, {"time": 0}, {"time": 100, "camera.phi": 100 * rate})

    with pytest.raises(InputError) as refusal:
        circling(0)
    low, high = map(float, re.search(r"between (\S+) and (\S+)", str(refusal.value)).groups())
    for rate in 1.01 * low, 0.99 * high:
        assert 0.9 < abs(circling(rate).at(2)[0].camera.velocity[2]) < 1
    with pytest.raises(InputError, match="ergosphere"):
        circling(1.01 * high)

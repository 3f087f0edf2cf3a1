"""The velocity that a keyframed path gives the camera, against motions whose velocity is known."""

import math

import numpy as np
import pytest

import bhtrace
from bhtrace.errors import InputError
from bhtrace.export.timeline import scene_timeline
from bhtrace.physics.camera.observer import observer_of
from bhtrace.scene.schema import Keyframe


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

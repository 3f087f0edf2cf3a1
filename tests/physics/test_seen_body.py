"""The body's first image as the host finds it, against closed forms and the float64 tracer."""

import math

import numpy as np
import pytest

from bhtrace.moves.flight import Ride
from bhtrace.physics import reference
from bhtrace.physics.bodies.body import body_states
from bhtrace.physics.bodies.body_track import body_track
from bhtrace.physics.bodies.seen_body import sighting, time_on_board
from bhtrace.physics.camera.view import look_pixels
from bhtrace.physics.spacetimes import kerr
from bhtrace.scene import Scene
from bhtrace.viewer.state.throwing import release_values


def scene_of(**values) -> Scene:
    return Scene().updated({"body.model": "probe"} | {key.replace("_", ".", 1): value for key, value in values.items()})


@pytest.mark.parametrize("r", [9.9, 6.0, 3.0, 2.01, 2.0001, 2.0000001])
def test_a_radial_drop_follows_the_cycloid(r):
    """Misner, Thorne and Wheeler's eq. 31.10 gives both times of a fall from rest."""
    top, camera = 10.0, 30.0
    eta, root = math.acos(2 * r / top - 1), math.sqrt(top / 2 - 1)
    tau = math.sqrt(top**3 / 8) * (eta + math.sin(eta))
    left = 2 * math.log((root + math.tan(eta / 2)) / (root - math.tan(eta / 2)))
    left += 2 * root * (eta + top / 4 * (eta + math.sin(eta)))
    arrival = left + camera - r + 2 * math.log((camera - 2) / (r - 2))
    seen = sighting(scene_of(time=arrival + 7, body_start=7, body_motion="drop", body_r=top, camera_r=camera))
    rate = (1 - 2 / r) / (math.sqrt(1 - 2 / top) + math.sqrt(2 / r - 2 / top)) / math.sqrt(1 - 2 / camera)
    assert seen.proper_time == pytest.approx(tau, abs=1e-5)
    assert seen.rate == pytest.approx(rate, rel=1e-3)
    assert seen.elapsed == pytest.approx(arrival - (camera - top + 2 * math.log(28 / 8)))
    assert seen.look == pytest.approx([-1, 0, 0], abs=1e-6)


@pytest.mark.parametrize(("spin", "delay", "degrees"), [(0, 1e-4, 0.01), (0.6, 0.01, 0.3), (0.99, 0.04, 0.5)])
def test_an_orbiting_body_is_where_the_float64_tracer_finds_its_light(spin, delay, degrees):
    """Each ray's first hit on the equator is given an orbiting body that is there just as the light leaves."""
    view = scene_of(hole_spin=spin, camera_r=25.0, camera_theta=70.0, camera_phi=40.0, camera_motion="orbit")
    looks = np.random.default_rng(1).normal((-1, 0, 0.2), (0, 0.2, 0.25), (30, 3))
    looks /= np.linalg.norm(looks, axis=1, keepdims=True)
    rays = reference.trace(view, looks, (kerr.horizons(spin)[0] + 0.01, 1000))
    hits = np.flatnonzero(rays.disk_r[:, 0] > max(kerr.isco(spin), 3))
    assert len(hits) > 5
    for ray in hits[:12]:
        place = {"body.r": rays.disk_r[ray, 0], "body.phi": rays.disk_phi[ray, 0], "time": rays.disk_delay[ray, 0]}
        seen = sighting(view.updated(place))
        assert abs(seen.proper_time) < delay
        assert math.degrees(np.linalg.norm(seen.look - looks[ray])) < degrees
        assert seen.rate == pytest.approx(rays.disk_shift[ray, 0], rel=delay)


def test_without_deflection_the_light_comes_straight():
    radius, rate = 10.0, 10.0**-1.5
    scene = scene_of(hole_lensing=False, camera_theta=0.0, camera_r=30.0, body_r=radius, time=math.hypot(30, 10) + 5)
    seen, slowing = sighting(scene), math.sqrt(1 - (radius * rate) ** 2)
    assert (seen.proper_time, seen.rate, seen.elapsed) == pytest.approx((5 * slowing, slowing, 5), abs=1e-5)
    assert seen.look[0] == pytest.approx(-30 / math.hypot(30, 10))


@pytest.mark.parametrize("spin", [0.0, 0.9, -0.9999])
def test_a_falling_clock_is_always_seen_and_never_runs_backward(spin):
    scene = scene_of(hole_spin=spin, body_motion="drop", body_r=8.0, body_theta=60.0, body_phi=50.0, camera_theta=75.0)
    times = [*np.linspace(-20, 120, 57), 1e4, 1e9]
    seen = [sighting(scene.updated({"time": time})) for time in times]
    assert np.diff([one.proper_time for one in seen]).min() > -1e-4
    assert all(0 <= one.rate < 1.1 for one in seen)
    assert seen[-1].rate < 1e-9


def test_the_track_follows_the_worldline_over_a_pole():
    scene = scene_of(hole_spin=0.9, body_motion="custom", body_velocity=(0.1, -0.33, 0.0), body_r=12.0)
    times = np.linspace(-50, 150, 41)
    states, points = body_states(scene, times), [body_track(scene).at(time).values for time in times]
    assert np.array(points)[:, [0, 4]] == pytest.approx(np.column_stack([states.r, states.proper_time]), abs=1e-5)


@pytest.mark.parametrize(("spin", "r"), [(0.0, 22.45), (0.0, 58.43), (0.6, 51.95), (0.9, 8.54)])
def test_a_rider_is_on_board_to_the_end_of_a_plunge(spin, r):
    """Each of these plunges ends between the start of one of the track's pieces and that piece's first node."""
    body = {"body.model": "probe", "body.motion": "drop", "body.r": r, "body.theta": 80}
    scene = Scene().updated(body | {"hole.spin": spin})
    ride = Ride(scene)
    assert time_on_board(scene.updated(ride.values(ride.duration))) == pytest.approx(ride.duration, abs=0.01)


def test_a_camera_at_the_body_or_inside_the_horizon_has_no_sighting():
    aboard = scene_of(camera_r=10.0, camera_motion="orbit")
    assert sighting(aboard) is None
    assert time_on_board(aboard) == pytest.approx(0, abs=1e-6)
    assert time_on_board(aboard.updated({"camera.phi": 20.0})) is None
    assert sighting(scene_of(camera_r=1.5, camera_motion="fall")) is None


@pytest.mark.parametrize(
    "view",
    [
        {"camera_r": 2.3},
        {"camera_r": 10000.0, "camera_fov": 0.5},
        {"camera_r": 8.0, "camera_motion": "orbit", "camera_aim": "shadow", "hole_spin": 0.9},
        {"camera_r": 6.0, "camera_motion": "fall", "camera_theta": 130.0, "hole_spin": -0.7},
        {"camera_theta": 0.0, "camera_projection": "fisheye"},
    ],
)
def test_a_released_body_is_seen_ahead_and_beside_the_middle(view):
    scene = scene_of(**view, time=500.0)
    scene = scene.updated(release_values(scene))
    x, y = look_pixels(scene, (100, 100), sighting(scene).look)
    assert 25 < x < 45
    assert 3 < abs(y - 50) < 20

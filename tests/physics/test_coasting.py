"""Coasting from any velocity, and riding on the body: paths against a geodesic integration, and continuous views."""

import math
from dataclasses import replace

import numpy as np
import pytest
from geodesics import fly, inverse_metric

import bhtrace
from bhtrace.errors import InputError
from bhtrace.export.timeline import scene_timeline
from bhtrace.moves.flight import Coast, Fall, Ride, fall_moment, time_left
from bhtrace.physics import reference
from bhtrace.physics.bodies.body import body_states, camera_time
from bhtrace.physics.camera.motion import coordinate_velocity
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import camera_axes, spherical_axes, traced_azimuth
from bhtrace.viewer.state.falling import SECONDS, Falling

# The spin, r, theta and velocity of each.
FLIGHTS = {
    "ellipse": (0, 25, 90, (0, 0, 0.16)),
    "tilted": (0.9, 10, 50, (0.05, 0.1, 0.28)),
    "zoom-whirl": (0, 20, 90, (0, 0, 0.1893)),
    "close": (0.95, 9, 80, (0, 0.03, 0.26)),
    "escape": (0.5, 12, 70, (-0.4, 0.2, 0.4)),
    "plunge": (0.9, 8, 60, (-0.1, 0.15, -0.25)),
    "thrown up": (-0.7, 2.4, 100, (0.7, 0.05, 0.1)),
}


def moving(spin, r, theta, velocity, changes=None):
    place = {"hole.spin": spin, "camera.r": r, "camera.theta": theta, "camera.phi": 25, "time": 40}
    return bhtrace.load_scene(None, place | {"camera.motion": "custom", "camera.velocity": velocity} | (changes or {}))


def first_state(spin, r, theta, velocity):
    """The ingoing coordinates and momenta of a body with this velocity, from the hovering observer's axes."""
    theta, delta = math.radians(theta), r * r - 2 * r + spin**2
    rho = math.hypot(r, spin * math.cos(theta))
    sigma = math.sqrt((r * r + spin**2) ** 2 - delta * (spin * math.sin(theta)) ** 2)
    gamma, (outward, southward, eastward) = 1 / math.sqrt(1 - np.dot(velocity, velocity)), velocity
    dt, dr = gamma * sigma / rho / math.sqrt(delta), gamma * outward * math.sqrt(delta) / rho
    dphi = 2 * spin * r / sigma**2 * dt + gamma * eastward * rho / sigma / math.sin(theta)
    u = [dt + (r * r + spin**2) / delta * dr, dr, gamma * southward / rho, dphi + spin / delta * dr]
    return np.array([0, r, theta, 0, *np.linalg.solve(inverse_metric(spin, r, theta), u)])


def position(scene):
    camera = scene.camera
    across = complex(camera.r, scene.hole.spin) * np.exp(1j * math.radians(traced_azimuth(scene)))
    sin, cos = observer_of(scene).sin_cos
    return np.array([across.real * sin, across.imag * sin, camera.r * cos])


@pytest.mark.parametrize("name", FLIGHTS)
def test_a_coast_is_a_geodesic_with_its_velocity(name):
    scene = moving(*FLIGHTS[name])
    coast = Coast(scene)
    taus = [fall_moment(coast, share * (0.98 if coast.ending else 0.5)) for share in np.linspace(0, 1, 14)]
    states = fly(scene.hole.spin, first_state(*FLIGHTS[name]), taus).T
    for tau, (v, r, theta, phi, p_v, _, p_theta, p_phi) in zip(taus, states, strict=True):
        now, risen = coast.at(tau), r - scene.camera.r
        turned = math.radians(traced_azimuth(now) - traced_azimuth(scene))
        assert (now.camera.r, math.radians(now.camera.theta)) == pytest.approx((r, theta), rel=1e-6)
        assert math.remainder(turned - phi, math.tau) == pytest.approx(0, abs=1e-5)
        assert (now.time - 40, camera_time(now) - camera_time(scene)) == pytest.approx(
            (v - 2 * risen, v - risen), abs=1e-4
        )
        momenta = observer_of(now).ray_matrix()[:3, 0]
        assert momenta == pytest.approx([-p_v, p_phi / math.sin(theta), p_theta], abs=1e-5)


@pytest.mark.parametrize("flight", [*FLIGHTS.values(), (0, 10, 90, (0, -0.35, 0)), (0.9, 10, 0, (0, 0.01, 0.33))])
def test_the_view_never_jumps(flight):
    """Not at release, at the horizon, over a pole, or where a custom motion becomes a fall."""

    def view(scene):
        rays = observer_of(scene).ray_matrix() @ np.vstack([np.ones(3), camera_axes(scene)])
        axes = spherical_axes(scene.camera.theta, traced_azimuth(scene))
        sideways = (axes[:, 2:] * rays[1] + axes[:, 1:2] * rays[2]) / scene.camera.r
        return np.vstack([rays[0], rays[3] * min(scene.camera.r, 1) ** 2, sideways * min(scene.camera.r, 1)]).ravel()

    scene = moving(*flight)
    coast = Coast(scene)
    np.testing.assert_allclose(view(coast.at(0)), view(scene), atol=1e-6)
    # Halving the widest step between two views, again and again, would close in on any jump.
    shares = np.linspace(0, 0.9 if coast.ending else 0.4, 25)
    widest = []
    for _ in range(4):
        steps = np.linalg.norm(np.diff([view(coast.at(fall_moment(coast, s))) for s in shares], axis=0), axis=1)
        widest.append(steps.max())
        shares = np.linspace(*shares[steps.argmax() :][:2], 5)
    assert widest[-1] < widest[0] / 30


def test_a_movie_frames_a_tilted_plunge_without_a_jolt():
    timeline = scene_timeline(moving(0.9, 12, 60, (-0.1, 0.1, -0.2)), "coast", None)
    forward = np.array([camera_axes(timeline.at(seconds)[0])[:, 2] for seconds in np.linspace(0, 12, 120)])
    assert (forward[1:] * forward[:-1]).sum(axis=1).min() > math.cos(math.radians(15))


def test_a_drifting_camera_sees_what_the_reference_tracer_does(renderer):
    coast = Coast(moving(*FLIGHTS["plunge"]))
    scene, looks = coast.at(coast.time_to(2.5)), np.random.default_rng(2).normal(size=(30, 3))
    looks /= np.linalg.norm(looks, axis=1, keepdims=True)
    assert scene.camera.motion == "fall" and math.hypot(*scene.camera.drift) > 0.3
    want, got = reference.trace(scene, looks), renderer.trace(scene, looks)
    lit = np.isfinite(want.shift)
    assert lit.sum() > 10
    np.testing.assert_allclose(got.shift, want.shift, rtol=1e-4)
    assert np.median(np.linalg.norm(got.sky - want.sky, axis=1)[lit]) < 1e-4


def test_a_drifting_falls_readouts_follow_its_path():
    coast = Coast(moving(*FLIGHTS["plunge"]))
    tau = coast.time_to(2.5)
    before, now, after = (coast.at(tau + step) for step in (-1e-3, 0, 1e-3))
    rates = [(after.get(key) - before.get(key)) / 2e-3 for key in ("camera.r", "camera.theta", "camera.phi")]
    assert coordinate_velocity(now) == pytest.approx(rates, rel=1e-4)
    distant = after.time + after.camera.time_offset - before.time - before.camera.time_offset
    observer = observer_of(now)
    assert observer.hole.clock_rate(observer) == pytest.approx(2e-3 / distant, rel=1e-4)
    assert time_left(now) == pytest.approx(coast.time_to(0) - tau, abs=1e-4)


@pytest.mark.parametrize("spin", [0, -0.2, 0.9])
@pytest.mark.filterwarnings("error")
def test_a_camera_inside_that_cannot_have_come_from_outside_still_falls(spin):
    inside = {"hole.spin": spin, "camera.r": 1, "camera.motion": "fall", "camera.energy": 0.2}
    scene = bhtrace.load_scene(None, inside | {"camera.drift": (0.9, 0, 0)})
    assert observer_of(scene).ray_matrix()[0, 0] < 0  # Its energy is negative.
    fall = Fall(scene)
    assert 0 < fall.duration < time_left(scene) < math.pi
    assert fall.at(fall.duration).camera.r < 0.7


def test_only_a_fall_drifts_and_slower_than_light():
    hover = bhtrace.load_scene()
    assert observer_of(hover.updated({"camera.drift": (0, 2, 0)})) == observer_of(hover)
    with pytest.raises(InputError, match=r"camera\.drift has speed 2"):
        observer_of(hover.updated({"camera.drift": (0, 2, 0), "camera.motion": "fall"}))


def test_a_circular_orbit_is_shown_for_one_lap_and_stays_in_the_equator():
    coast = Coast(bhtrace.load_scene(None, {"camera.r": 10, "camera.motion": "orbit"}))
    assert coast.duration == coast.horizon_time == math.inf
    assert coast.span == pytest.approx(math.tau * 10**1.5 * math.sqrt(0.7))
    camera = coast.at(50.5 * coast.span).camera
    assert (camera.r, camera.theta, camera.bank) == (10, 90, 0)
    assert camera.phi % 360 == pytest.approx(180)


def test_the_viewer_plays_and_rewinds_an_endless_orbit():
    scene = moving(*FLIGHTS["tilted"])
    start = Falling.coast(scene)
    late = start.advanced(1.5 * SECONDS).advanced(1.5 * SECONDS)
    assert not late.resting and late.tau > 2.5 * start.fall.span and 0 < late.share < 1
    assert late.holds(late.applied(scene)) and late.status(scene).endswith("on your clock, in orbit")
    assert late.seek_share(late.share).tau == pytest.approx(late.tau)
    assert late.seek_share(1).tau < math.inf
    assert replace(late, rewinding=True).advanced(3.01 * SECONDS).resting


def test_an_escape_ends_at_the_cameras_greatest_distance():
    scene = moving(*FLIGHTS["escape"])
    end = Falling.coast(scene).seek_share(1)
    assert end.ended and end.applied(scene).camera.r == pytest.approx(10000, rel=1e-3)
    assert "as far out" in end.status(scene)
    assert Fall(scene).ending is not None


@pytest.mark.parametrize(
    ("motion", "time", "restarts"), [("orbit", 90, False), ("drop", 25, False), ("drop", 70, True)]
)
def test_a_ride_stays_at_the_bodys_center(motion, time, restarts):
    body = {"body.model": "probe", "body.motion": motion, "body.theta": 60, "body.phi": 100, "body.start": 5}
    scene = bhtrace.load_scene(None, body | {"hole.spin": 0.8, "time": time})
    ride = Ride(scene)
    assert (ride.boarding_time == 0) == restarts
    assert restarts or camera_time(ride.at(0)) == pytest.approx(camera_time(scene))
    for share in (0, 0.3, 0.7, 0.99):
        now = ride.at(tau := fall_moment(ride, share))
        states = body_states(now, [camera_time(now)])
        np.testing.assert_allclose(position(now), states.position[0], atol=1e-6)
        assert states.proper_time[0] == pytest.approx(ride.boarding_time + tau, abs=1e-6)
    assert Ride(now).boarding_time == pytest.approx(ride.boarding_time + tau)  # One who is on board stays there.
    aboard = Falling.on_board(scene)
    assert aboard.aboard and "the probe's clock" in aboard.status(scene)
    assert not aboard.holds(aboard.applied(scene).updated({"body.r": 11}))


def test_a_ride_needs_a_body():
    with pytest.raises(InputError, match="needs a body"):
        Falling.on_board(bhtrace.load_scene())

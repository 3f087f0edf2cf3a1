"""Falls and orbits: their paths against textbooks and a geodesic integration, and their pictures."""

import math
from dataclasses import replace

import numpy as np
import pytest
from geodesics import at_rest, fly
from glow import even_disk, luminance, pixel_looks
from stretch import trace_with_stretch

import bhtrace
from bhtrace.moves.flight import Fall, fall_moment, fall_share, orbited
from bhtrace.physics.bodies.body import camera_time
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.motion import coordinate_velocity
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import camera_axes
from bhtrace.physics.spacetimes import kerr
from bhtrace.viewer.state.falling import SECONDS, SPEEDS, Falling
from bhtrace.viewer.state.notes import FALL_ENDINGS

SIZE = 161, 91  # odd, so that a ray goes through the very middle
EVERYTHING = {
    "sky.image": "grid",
    "sky.stars": "hipparcos",
    "disk.model": "blackbody",
    "disk.outer": 14,
    "light.shift": "full",
    "camera.theta": 75,
    "camera.phi": 40,
    "camera.fov": 100,
    "time": 300,
}
DIRECTIONS = [{"camera.yaw": yaw, "camera.pitch": pitch} for yaw, pitch in ((0, 0), (70, -10), (-90, 20), (180, -50))]


def scene_at(r, spin=0, changes=None):
    return bhtrace.load_scene(None, {"camera.r": r, "hole.spin": spin} | (changes or {}))


def difference(first, second):
    """Between two displayed pictures, in levels of 255."""
    return abs(first.astype(int) - second).max(axis=-1)


@pytest.mark.parametrize("r", [3, 20, 10000])
def test_from_rest_far_away_the_inside_takes_four_thirds(r):
    fall = Fall(scene_at(r, 0, {"camera.motion": "fall"}))
    assert fall.time_to(0) - fall.horizon_time == pytest.approx(4 / 3, rel=1e-5)
    assert fall.time_to(0) == pytest.approx(math.sqrt(2) / 3 * r**1.5, rel=1e-7)
    assert fall.horizon_time < fall.duration < fall.time_to(0)


def test_the_longest_time_inside_is_pi():
    fall = Fall(scene_at(2.0003))
    assert fall.time_to(0) == pytest.approx(math.pi, rel=3e-4)
    assert fall.time_to(0) - fall.horizon_time < math.pi


@pytest.mark.parametrize("top", [2.5, 20, 10000])
def test_a_fall_from_rest_is_a_cycloid(top):
    fall = Fall(scene_at(top))
    for eta in np.linspace(0, math.acos(0.3 / top - 1), 30):
        r = top * (1 + math.cos(eta)) / 2
        assert fall.time_to(r) == pytest.approx(math.sqrt(top**3 / 8) * (eta + math.sin(eta)), rel=1e-6)
        assert fall.at(fall.time_to(r)).camera.r == pytest.approx(r)


@pytest.mark.parametrize(
    ("spin", "theta", "top"), [(0, 50, 9), (0.9, 90, 12), (-0.999, 90, 3), (0.6, 0, 5), (0.9, 45, 4), (-0.99, 150, 2)]
)
def test_a_fall_is_a_geodesic(spin, theta, top):
    scene = scene_at(top, spin, {"camera.theta": theta, "camera.time_offset": 3, "body.start": 11})
    fall = Fall(scene)
    taus = np.linspace(0, fall.duration, 12)
    v, r, polar, phi = fly(spin, at_rest(spin, top, math.radians(max(theta, 1e-9))), taus)[:4]
    keys = ("camera.r", "camera.theta", "camera.phi", "time")
    got = np.array([[fall.at(tau).get(key) for key in keys] for tau in taus]).T
    np.testing.assert_allclose(got[0], r, rtol=1e-6)
    np.testing.assert_allclose(got[1], np.degrees(polar), atol=1e-5)
    np.testing.assert_allclose(got[2] - got[2, 0], np.degrees(phi), atol=1e-5)
    np.testing.assert_allclose(got[3], v - 2 * (r - top), atol=1e-6)
    times = [camera_time(fall.at(tau)) for tau in taus]
    np.testing.assert_allclose(times, camera_time(scene) + v - (r - top), atol=1e-6)


@pytest.mark.parametrize(("top", "drift"), [(100, (0.3, 0.6)), (20, (1.4, 2.9)), (4, (5.0, 13.3))])
def test_a_fall_drifts_toward_the_equator(top, drift):
    """The figures in docs/physics.md."""
    fall = Fall(scene_at(top, 0.9, {"camera.theta": 45}))
    taus = [0, fall.horizon_time, fall.duration]
    _, r, theta = fly(0.9, at_rest(0.9, top, math.pi / 4), taus)[:3]
    assert np.degrees(theta[1:]) - 45 == pytest.approx(drift, abs=0.05)
    assert [fall.at(tau).camera.theta for tau in taus] == pytest.approx(np.degrees(theta))
    assert r[1] == pytest.approx(kerr.horizons(0.9)[0], abs=1e-5)


@pytest.mark.parametrize("spin", [0, 0.9])
def test_the_cameras_time_runs_smoothly_over_the_horizon(spin):
    fall = Fall(scene_at(8, spin, {"camera.theta": 60}))
    steps = np.array([-1e-3, -1e-9, 0, 1e-12, 1e-3])
    times = np.array([camera_time(fall.at(fall.horizon_time + step)) for step in steps])
    np.testing.assert_allclose(times - times[2], steps * (times[-1] - times[0]) / 2e-3, atol=1e-6)


def test_a_falling_camera_carries_on():
    whole = Fall(scene_at(30, 0.9, {"camera.phi": 10, "camera.theta": 50, "time": 7}))
    for tau in (1e-3, 60, whole.horizon_time + 0.1):
        rest = Fall(whole.at(tau))
        assert rest.duration == pytest.approx(whole.duration - tau, abs=1e-4)
        assert rest.horizon_time == pytest.approx(max(whole.horizon_time - tau, 0), abs=1e-4)
        for key, value in whole.values(math.inf).items():
            assert rest.values(math.inf)[key] == pytest.approx(value, abs=1e-3)


def test_the_rates_of_an_exposure_are_the_falls():
    fall = Fall(scene_at(6, 0.9, {"camera.theta": 60}))
    before, now, after = (fall.at(12 + step) for step in (-0.05, 0, 0.05))
    moved = [(after.get(key) - before.get(key)) / 0.1 for key in ("camera.r", "camera.theta", "camera.phi")]
    assert coordinate_velocity(now) == pytest.approx(moved, rel=1e-3)


def test_above_its_turning_point_a_fall_is_at_rest():
    scene = scene_at(10, 0.9, {"camera.motion": "fall", "camera.energy": 0.3})
    hover = observer_of(scene_at(10, 0.9))
    np.testing.assert_allclose(observer_of(scene).ray_matrix(), hover.ray_matrix(), atol=1e-6)
    assert Fall(scene).duration == pytest.approx(Fall(scene_at(10, 0.9)).duration)


@pytest.mark.parametrize("spin", [0, 1e-9, 0.5, -0.9999])
@pytest.mark.parametrize("height", [2e-6, 0.5, 9990])
def test_every_moment_of_any_fall_is_a_camera(spin, height):
    changes = {"camera.aim": "shadow", "camera.theta": 30, "time": 1e9}
    fall = Fall(scene_at(kerr.horizons(spin)[0] + height, spin, changes))
    scenes = [fall.at(fall_moment(fall, share)) for share in np.linspace(0, 1, 40)] + [fall.at(fall.horizon_time)]
    forward = np.array([camera_axes(scene)[:, 2] for scene in scenes])
    assert (forward[:, 0] < 0).all()  # The shadow stays below, and its middle never jumps.
    assert ((forward[:-2] * forward[1:-1]).sum(axis=1) > math.cos(math.radians(10))).all()
    assert ("inner horizon" if spin else "singularity") in FALL_ENDINGS[fall.ending]


def test_a_camera_past_the_stop_stays_where_it_is():
    scene = scene_at(0.02, 0, {"camera.motion": "fall"})
    fall = Fall(scene)
    assert fall.duration == fall.horizon_time == fall_moment(fall, 0.5) == 0
    assert fall.at(1) == scene
    assert Falling.start(scene).advanced(1).ended


@pytest.mark.parametrize("spin", [0, 0.9])
def test_a_show_has_time_for_every_part_of_a_long_fall(spin):
    fall, shares = Fall(scene_at(10000, spin)), np.linspace(0, 1, 101)
    taus = [fall_moment(fall, share) for share in shares]
    assert (taus[0], taus[-1]) == (0, fall.duration)
    assert (np.diff(taus) > 0).all()
    assert [fall_share(fall, tau) for tau in taus] == pytest.approx(shares)
    assert fall_share(fall, fall.time_to(100)) < 0.45
    assert fall_share(fall, fall.duration - 1) < 0.9


@pytest.mark.parametrize("spin", [0, 0.9])
def test_rays_of_a_slow_fall_match_the_reference_tracer(renderer, spin):
    fall = Fall(scene_at(5, spin, {"camera.theta": 70}))
    scene, looks = fall.at(fall.time_to(2.6)), np.random.default_rng(1).normal(size=(40, 3))
    looks /= np.linalg.norm(looks, axis=1, keepdims=True)
    (want, stretch), got = trace_with_stretch(scene, looks), renderer.trace(scene, looks)
    lit = np.isfinite(want.shift)
    assert lit.sum() > 20
    np.testing.assert_allclose(got.shift, want.shift, rtol=1e-4)
    assert (np.linalg.norm(got.sky - want.sky, axis=1) < 2e-4 + 2e-5 * stretch)[lit].all()


@pytest.mark.parametrize("top", [2.5, 20])
def test_at_the_horizon_the_zenith_has_the_textbook_shift(renderer, top):
    fall = Fall(scene_at(top))
    shift = renderer.trace(fall.at(fall.horizon_time), [[1, 0, 0]]).shift[0]
    assert shift == pytest.approx(1 / (2 * math.sqrt(1 - 2 / top)), rel=1e-4)


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("aim", ["inward", "shadow"])
def test_the_picture_does_not_jump_at_release(renderer, spin, aim):
    for direction in DIRECTIONS:
        scene = scene_at(7, spin, EVERYTHING | direction | {"camera.aim": aim})
        hovering, released = (renderer.render(moment, SIZE) for moment in (scene, Fall(scene).at(0)))
        assert hovering.std() > 10
        assert difference(hovering, released).mean() < 0.05


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("direction", DIRECTIONS)
def test_the_picture_is_continuous_through_the_horizon(renderer, spin, direction):
    """Steps onto and off the horizon change the picture no more than equal steps well before and after it."""
    fall = Fall(scene_at(20, spin, EVERYTHING | direction | {"camera.aim": "shadow"}))
    before, on, after, *others = (
        renderer.render(fall.at(fall.horizon_time + step), SIZE) for step in (-1e-3, 0, 1e-3, -0.1, -0.099, 0.099, 0.1)
    )
    exactly = renderer.render(fall.at(fall.horizon_time).updated({"camera.r": kerr.horizons(spin)[0]}), SIZE)
    usual = max(difference(*others[:2]).mean(), difference(*others[2:]).mean())
    assert exactly.std() > 10
    assert usual < 1
    for picture in (before, on, after):
        assert difference(picture, exactly).mean() < 1.5 * usual


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("top", [3, 20])
def test_the_shadow_is_black_all_the_way_in(renderer, spin, top):
    """It holds the light of zero energy, and on the horizon the light that stays there."""
    fall = Fall(scene_at(top, spin, {"camera.theta": 75, "camera.fov": 120, "light.shift": "full"}))
    horizon = kerr.horizons(spin)[0]
    for r in (horizon + 0.2, horizon + 1e-3, horizon, horizon - 1e-3, 0.97 * horizon, 0.8 * horizon, 0):
        scene = fall.at(fall.time_to(r)).updated({"camera.r": r} if r else {})
        observer, light = observer_of(scene), renderer.radiance(scene, SIZE)
        center = shadow.center(observer)
        nearest_edge = math.acos((shadow.outline(observer) @ center).max())
        inside = pixel_looks(scene, SIZE) @ center > math.cos(nearest_edge - 0.08)
        assert inside.sum() > 1000
        assert np.isfinite(light).all()
        assert not light[inside].any()


@pytest.mark.parametrize("spin", [0, 0.9])
def test_an_orbiting_camera_keeps_pace_with_the_gas(renderer, spin):
    """A disk too narrow to shear, at the camera's radius, stands still in the picture."""
    ring = {"disk.inner": 9.995, "disk.outer": 10.01, "disk.structure": 0.6, "hole.spin": spin}
    scene = even_disk(ring | {"camera.r": 10, "camera.theta": 88, "camera.motion": "orbit", "camera.fov": 150})
    later = orbited(scene, 60)
    first, *others = (
        luminance(renderer.radiance(moment, (480, 120), "exact")).ravel()
        for moment in (scene, later, *(later.updated({"camera.phi": pace * later.camera.phi}) for pace in (0.98, 1.02)))
    )
    assert later.camera.phi == pytest.approx(math.degrees(60 / (10**1.5 + spin)))
    in_step, too_slow, too_fast = (abs(other - first).sum() for other in others)
    assert 4 * in_step < min(too_slow, too_fast)


def test_a_fall_in_the_disks_plane_has_no_seam(renderer):
    """Aiming at the shadow leaves the middle row a rounding error out of that plane."""
    fall = Fall(even_disk({"hole.spin": 0.9, "camera.theta": 90, "camera.aim": "shadow", "camera.fov": 100}))
    for r in (6, 3, 1.5):
        light = luminance(renderer.radiance(fall.at(fall.time_to(r)), SIZE))
        assert light[45].sum() == pytest.approx(light[44].sum(), rel=0.05)


def test_only_an_orbit_goes_round():
    scene = scene_at(10, 0.9)
    assert orbited(scene, 5) == scene.updated({"time": 5})


def test_the_viewer_falls_at_a_steady_rate_and_stops():
    falling = Falling.start(scene_at(20))
    duration = falling.fall.duration
    assert falling.advanced(SECONDS / 4).advanced(SECONDS / 4).tau == pytest.approx(duration / 2)
    assert replace(falling, speed=SPEEDS[1]).advanced(SECONDS).tau == pytest.approx(duration / 4)
    ended = falling.advanced(2 * SECONDS)
    assert (ended.tau, ended.ended, ended.resting, ended.share) == (duration, True, True, 1)
    assert replace(ended, rewinding=True).advanced(SECONDS / 4).tau == pytest.approx(0.75 * duration)
    assert replace(ended, rewinding=True).advanced(2 * SECONDS).resting


def test_a_paced_fall_follows_the_show():
    falling = Falling.start(scene_at(500), paced=True).advanced(SECONDS / 4).advanced(SECONDS / 4)
    assert falling.tau == pytest.approx(fall_moment(falling.fall, 0.5))


def test_the_viewer_keeps_the_users_settings():
    scene, own = scene_at(20, 0.9), {"camera.yaw": 50, "camera.roll": 5, "camera.fov": 40, "sky.image": "none"}
    falling = Falling.start(scene).seek(60)
    shown = falling.applied(scene.updated(own))
    assert shown == falling.fall.at(60).updated(own)
    assert falling.holds(shown)
    assert not any(falling.holds(shown.updated({key: 0.7})) for key in ("hole.spin", "camera.r", "camera.theta"))


def test_an_orbiting_camera_brakes_before_it_falls():
    scene = scene_at(8, 0.9, {"camera.motion": "orbit"})
    falling, matrices = Falling.start(scene), [observer_of(scene).ray_matrix()]
    while falling.tau == 0:
        scene = falling.applied(scene)
        matrices.append(observer_of(scene).ray_matrix())
        falling = falling.advanced(0.02)
    steps = np.linalg.norm(np.diff(matrices, axis=0), axis=(1, 2))
    assert steps.max() < 0.05 * steps.sum()
    assert scene == falling.fall.at(0)


def test_the_status_tells_the_time_and_the_place():
    scene = scene_at(20, 0, {"hole.mass": 4.3e6})
    falling = Falling.start(scene)
    assert falling.status(scene) == "0 seconds on your clock, outside the horizon, 34.6 minutes to go"
    inside = replace(falling.seek(falling.fall.horizon_time + 1), speed=SPEEDS[1], rewinding=True)
    assert (
        inside.status(scene) == "34.9 minutes on your clock, inside the horizon for 21.2 seconds, rewinding, 1/4 speed"
    )
    assert falling.seek(math.inf).status(scene).endswith(FALL_ENDINGS[falling.fall.ending])

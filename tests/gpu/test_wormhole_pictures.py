"""A wormhole as the production shaders trace and draw it."""

import csv
import math
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest
from pictures import psnr
from PIL import Image
from scipy.integrate import solve_ivp

import bhtrace
from bhtrace.physics.camera.view import pixel_looks, spherical_axes

SIZE = 1280, 720
CAMERAS = {
    "film": {"camera.r": 4.0, "camera.fov": 60.0},
    "wide mouth": {"wormhole.width": 2.0, "camera.r": 9.0, "camera.theta": 20.0, "camera.yaw": 15.0},
    "tunnel": {"wormhole.length": 6.0, "camera.r": 5.0},
    "in the throat": {"wormhole.length": 1.0, "camera.r": 0.2, "camera.yaw": 70.0},
    "looking back": {"camera.r": -2.5, "camera.yaw": 180.0},
    "far": {"camera.r": 10000.0, "camera.fov": 0.04},
    "moving": {"camera.r": 1.5, "camera.motion": "custom", "camera.velocity": (-0.6, 0.1, 0.3)},
}


def wormhole(settings):
    return bhtrace.load_scene(None, {"hole.kind": "wormhole", "wormhole.sky": "swatches"} | settings)


def stepped(length, width, distance, cosine):
    """The angle that a ray sweeps and the side on which it ends, from stepping its equations of motion in float64."""
    mass = width / 1.42953

    def shape(at):
        x = 2 * max(abs(at) - length / 2, 0) / (math.pi * mass)
        return 1 + mass * (x * math.atan(x) - math.log1p(x * x) / 2), math.copysign(2 / math.pi * math.atan(x), at)

    def rates(_, state):
        r, slope = shape(state[0])
        return np.array([state[1], b * b * slope / r**3, b / r**2]) * math.hypot(mass, abs(state[0]) - length / 2)

    def far_away(_, state):
        return abs(state[0]) - 1e9

    far_away.terminal, b = True, shape(distance)[0] * math.sqrt(1 - cosine**2)
    end = solve_ivp(rates, (0, 1e9), [distance, cosine, 0], "DOP853", events=far_away, rtol=1e-10, atol=1e-12).y[:, -1]
    return end[2], np.sign(end[0])


def test_table_of_rays(each_renderer):
    rows = csv.DictReader((Path(__file__).parents[1] / "data" / "wormhole.csv").read_text().splitlines())
    keys = "wormhole.length", "wormhole.width", "camera.r", "camera.theta", "camera.phi"
    for camera, group in groupby(([*map(float, row.values())] for row in rows), lambda row: row[:5]):
        table = np.array(list(group))
        rays = each_renderer.trace(wormhole(dict(zip(keys, camera, strict=True))), table[:, 5:8])
        assert (rays.side == table[:, 11]).all()
        assert (np.linalg.norm(rays.sky - table[:, 8:11], axis=1) < 2e-4 + 2e-5 * table[:, 12]).all()
        assert rays.shift == pytest.approx(1, abs=1e-6)


def errors_of_a_random_wormhole(renderer, seed):
    """As shares of what is allowed. Half of the rays pass close to the rim."""
    rng = np.random.default_rng(seed)
    length, width = 10 ** rng.uniform(-3, 1.3) * (seed % 4 > 0), 10 ** rng.uniform(-3, 1)
    distance = rng.choice([-1, 1]) * (length / 2 * rng.uniform(0, 1.5) + 10 ** rng.uniform(-3, 3.5) * (seed % 3 > 0))
    scene = wormhole({"wormhole.length": length, "wormhole.width": width, "camera.r": distance})
    rim = math.asin(1 / bhtrace.physics.spacetimes.throat_of(scene).radius(distance))
    angles = np.concatenate(
        [rng.uniform(0, math.pi, 2), rim * (1 + np.array([-1, 1]) * 10 ** rng.uniform(-3, -0.3, 2))]
    )
    inward = -1 if distance >= 0 else 1
    rays = renderer.trace(scene, np.column_stack([inward * np.cos(angles), 0 * angles, np.sin(angles)]))
    for angle, sky, side in zip(angles, rays.sky, rays.side, strict=True):
        step = 1e-4 * min(abs(angle - rim), angle)
        (swept, wanted_side), (beside, _) = (
            stepped(length, width, distance, inward * math.cos(a)) for a in (angle, angle + step)
        )
        assert side == wanted_side
        yield np.linalg.norm(sky - (math.cos(swept), math.sin(swept), 0)) / (2e-4 + 2e-5 * abs(beside - swept) / step)


@pytest.mark.parametrize("seed", range(8))
def test_random_wormholes_match_a_stepped_ray(renderer, seed):
    assert max(errors_of_a_random_wormhole(renderer, seed)) < 1


@pytest.mark.parametrize("camera", CAMERAS)
def test_interpolation_stays_within_a_quarter_of_a_footprint(each_renderer, camera):
    got, want = (each_renderer.lens_map(wormhole(CAMERAS[camera]), SIZE, quality) for quality in ("normal", "exact"))
    footprints = np.fmax(*(np.linalg.norm(np.gradient(want, axis=axis), axis=2) for axis in (0, 1)))
    assert np.isfinite(got).all()
    assert (np.linalg.norm(got - want, axis=2) <= footprints / 4).mean() >= 0.995


@pytest.mark.parametrize("camera", ["film", "tunnel"])
def test_a_frame_matches_a_supersampled_one(renderer, camera):
    assert psnr(renderer, wormhole(CAMERAS[camera] | {"wormhole.sky": "nebula"}), (640, 360)) >= 30


def test_the_rim_is_antialiased(each_renderer, tmp_path):
    """With one sky black and the other white, a pixel holds the share of it that the far side covers."""
    Image.new("RGB", (64, 32), "white").save(tmp_path / "white.png")
    scene = wormhole({"sky.image": "none", "wormhole.sky": str(tmp_path / "white.png"), "camera.r": 3.0})
    light = each_renderer.radiance(scene, (120, 120))[..., 1]
    radius = 60 * math.tan(math.asin(1 / bhtrace.physics.spacetimes.throat_of(scene).radius(3.0)))
    distances = np.hypot(*(np.mgrid[:120, :120] - 59.5))
    assert light == pytest.approx(np.clip(0.5 + radius - distances, 0, 1), abs=0.04)


@pytest.mark.parametrize("distance", [0.0, 0.25, -0.25])
def test_the_picture_is_continuous_through_the_throat_and_its_ends(renderer, distance):
    scene = wormhole({"wormhole.length": 0.5, "camera.yaw": 40.0, "camera.theta": 70.0})
    before, after = (renderer.render(scene.updated({"camera.r": distance + step}), (160, 90)) for step in (1e-4, -1e-4))
    assert abs(before.astype(int) - after).mean() < 1


@pytest.mark.parametrize("lensing", [True, False])
def test_either_sky_reads_correctly_from_its_own_side(renderer, tmp_path, lensing):
    """The panorama grows redder to the right and greener upward, and so must the picture."""
    y, x = np.mgrid[:128, :256]
    Image.fromarray(np.dstack([x, 255 - 2 * y, 0 * x]).astype("u1")).save(path := str(tmp_path / "ramp.png"))
    scene = wormhole({"sky.image": path, "wormhole.sky": path, "sky.layout": "panorama", "hole.lensing": lensing})
    for view in {"camera.r": 5.0, "camera.yaw": 180.0}, {"camera.r": -5.0}:
        light = renderer.radiance(scene.updated(view), (32, 32))
        assert (np.diff(light[16, :, 0]) > 0).all()
        assert (np.diff(light[:, 16, 1]) < 0).all()


@pytest.mark.parametrize("distance", [3.0, -3.0])
def test_with_deflection_off_rays_are_straight_and_stay_on_their_side(each_renderer, distance):
    scene = wormhole({"hole.lensing": False, "camera.r": distance, "camera.theta": 50.0, "camera.phi": 20.0})
    looks = pixel_looks(scene, (8, 8), np.mgrid[:8, :8].reshape(2, -1).T)
    rays = each_renderer.trace(scene, looks)
    assert (rays.side == np.sign(distance)).all()
    assert rays.sky == pytest.approx(looks * (np.sign(distance), 1, 1) @ spherical_axes(50.0, 20.0).T, abs=1e-6)


def test_only_the_cameras_motion_shifts_light(renderer):
    scene = wormhole({"camera.r": 2.0, "camera.motion": "custom", "camera.velocity": (-0.6, 0, 0)})
    rays = renderer.trace(scene, [[-1, 0, 0], [1, 0, 0]])
    assert (rays.shift, rays.side) == (pytest.approx([2, 0.5]), pytest.approx([-1, 1]))


def test_stars_are_on_the_near_side_only(each_renderer):
    scene = wormhole({"sky.image": "none", "wormhole.sky": "none", "sky.stars": "hipparcos", "camera.fov": 60.0})
    inside = np.hypot(*(np.mgrid[:160, :160] - 79.5)) < 40
    outside = np.hypot(*(np.mgrid[:160, :160] - 79.5)) > 55
    near = each_renderer.radiance(scene.updated({"camera.r": 2.3}), (160, 160))
    far = each_renderer.radiance(scene.updated({"camera.r": -2.3, "camera.yaw": 180.0}), (160, 160))
    assert near[outside].any() and far[inside].any()
    assert not near[inside].any() and not far[outside].any()

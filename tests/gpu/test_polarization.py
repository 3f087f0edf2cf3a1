"""The polarization angles of the production shaders, against parallel transport."""

import csv
import itertools
import math
from pathlib import Path

import numpy as np
import pytest
import transport

from bhtrace import load_scene
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import camera_axes, pixel_looks

LIMIT = 0.5  # degrees
RING = {"disk.model": "radio-ring", "disk.inner": 0, "disk.outer": 1000, "sky.image": "none"}


def turn(first, second):
    return abs((first - second + 90) % 180 - 90)


def ring(spin, r, theta, velocity, field):
    camera = {"camera.r": r, "camera.theta": theta, "camera.motion": "custom", "camera.velocity": velocity}
    return load_scene(None, {"hole.spin": spin, "radio.field": field, **camera, **RING})


def looks_around(scene, shares, count=5):
    """At so many times the shadow's radius from its center."""
    center, outline = shadow.center(observer_of(scene)), shadow.outline(observer_of(scene), count)
    looks = (
        np.concatenate([center + share * (outline - center) for share in shares])
        + 1e-3 * (outline[0] - center)[[0, 2, 1]]
    )
    return looks / np.linalg.norm(looks, axis=1, keepdims=True)


def test_the_reference_table(each_renderer):
    with (Path(__file__).parents[1] / "data" / "polarization.csv").open() as file:
        rows = np.array([row for row in list(csv.reader(file))[1:] if float(row[-1]) > 0.05], float)
    for setup, group in itertools.groupby(rows.tolist(), lambda row: row[:9]):
        group = np.array(list(group))
        rays = each_renderer.trace(ring(*setup[:3], setup[3:6], setup[6:]), group[:, 9:12])
        found = rays.disk_evpa[np.arange(len(group)), group[:, 12].astype(int)]
        assert turn(found, group[:, 15]).max() < LIMIT


@pytest.mark.parametrize("seed", range(4))
def test_any_hole_field_and_camera(renderer, seed):
    rng = np.random.default_rng(seed)
    spin, r, theta = rng.uniform(-0.999, 0.999), 4 * 100 ** rng.random(), rng.uniform(5, 175)
    velocity, field = rng.uniform(-0.4, 0.4, 3), rng.normal(size=3)
    scene, compared = ring(spin, r, theta, velocity, field), 0
    looks = looks_around(scene, [0.8, 1.003, 1.5], 2)
    rays = renderer.trace(scene, looks)
    for look, radii, angles in zip(looks, rays.disk_r, rays.disk_evpa, strict=True):
        found = transport.crossings(spin, r, math.radians(theta), velocity, look, field)
        for radius, angle, (want_radius, _, want_angle, sin2) in zip(radii, angles, found, strict=False):
            assert radius == pytest.approx(want_radius, rel=3e-3)
            assert sin2 < 0.05 or turn(angle, want_angle) < LIMIT
            compared += 1
    assert compared >= 5


def test_a_falling_camera_sees_no_jump_at_the_horizon(renderer):
    scene = load_scene(
        None, {"hole.spin": 0.8, "camera.motion": "fall", "camera.theta": 50, "radio.field": (1, 1, 1), **RING}
    )
    above, below, further = (scene.updated({"camera.r": r}) for r in (1.6005, 1.5995, 3))
    looks = looks_around(above, [1.1, 1.4])
    first, second = (renderer.trace(each, looks).disk_evpa[:, 0] for each in (above, below))
    assert np.isfinite(first).sum() > 4 and np.nanmax(turn(first, second)) < LIMIT
    boosted = further.updated({"camera.motion": "custom", "camera.velocity": observer_of(further).velocity})
    first, second = (renderer.trace(each, looks).disk_evpa for each in (further, boosted))
    assert np.nanmax(turn(first, second)) < 0.01


@pytest.mark.parametrize(("field", "from_radial"), [((0, 1, 0), 0), ((1, 0, 0), 90)])
def test_without_deflection_the_light_is_polarized_across_the_field(renderer, field, from_radial):
    """The gas is so far out that it is almost at rest."""
    scene = ring(0, 10000, 0, (0, 0, 0), field).updated({"hole.lensing": False})
    around = np.radians([10, 75, 200])  # from up toward the left
    looks = np.column_stack([-np.ones(3), -0.02 * np.cos(around), -0.02 * np.sin(around)])
    assert turn(renderer.trace(scene, looks).disk_evpa[:, 0], np.degrees(around) + from_radial).max() < LIMIT


@pytest.mark.parametrize("roll", [0, 108])
def test_q_and_u_in_a_picture_have_the_traced_angle_from_its_own_up(renderer, roll):
    scene, size = load_scene("m87", {"telescope.beam": 0, "radio.rings": "direct", "camera.roll": roll}), (128, 128)
    stokes, pixels = renderer.stokes(scene, size), np.array([(20, 30), (100, 64), (64, 110), (90, 35)])
    intensity, q, u = stokes[pixels[:, 1], pixels[:, 0]].T
    want = renderer.trace(scene, pixel_looks(scene, size, pixels + 0.5)).disk_evpa[:, 0]
    right, up, _ = -camera_axes(scene)[1]  # the parts of -e_theta, from which `trace` measures
    assert turn(np.degrees(np.arctan2(u, q)) / 2, want + math.degrees(math.atan2(-right, up))).max() < LIMIT
    assert np.hypot(q, u) == pytest.approx(intensity, rel=0.01)


def test_ticks_lie_along_the_electric_field(renderer):
    plain, size = load_scene("m87", {"camera.fov": 3}), (520, 520)
    _, q, u = np.moveaxis(renderer.stokes(plain, size, "basic"), -1, 0)
    ticks = renderer.render(plain.updated({"radio.polarization": "ticks"}), size)[..., 2].astype(float)
    ink, (down, across) = np.maximum(ticks - renderer.render(plain, size)[..., 2], 0), np.mgrid[-10:10, -10:10] + 0.5
    for x, y in (130, 250), (250, 410), (390, 330), (370, 170):
        cell = ink[y - 10 : y + 10, x - 10 : x + 10]
        drawn = np.angle(np.sum(cell * (-down - 1j * across) ** 2), deg=True) / 2
        assert cell.sum() > 500 and turn(drawn, math.degrees(math.atan2(u[y, x], q[y, x])) / 2) < 4


def test_other_light_has_no_angle(renderer):
    rays = renderer.trace(load_scene("luminet"), [[-1, 0.03, 0.03]])
    assert rays.disk_evpa.shape == (1, 3) and np.isnan(rays.disk_evpa).all()
    unmagnetized = renderer.stokes(load_scene("m87", {"radio.field": (0, 0, 0)}), (32, 32), "basic")
    assert unmagnetized[..., 0].max() > 0 and not unmagnetized[..., 1:].any()

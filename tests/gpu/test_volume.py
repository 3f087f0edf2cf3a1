"""The volume disk, users' voxels and the haze, on rendered radiance."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.lib import format as npy
from pictures import srgb
from scipy.integrate import solve_ivp

import bhtrace
from bhtrace import InputError
from bhtrace.assets.voxels import read_voxels
from bhtrace.gpu.passes import volume as volume_pass
from bhtrace.gpu.quality import QUALITIES
from bhtrace.physics.camera.view import pixel_looks

SIZE = 96, 54
EVEN = {"disk.model": "volume", "disk.structure": 0.0, "disk.softness": 0.0, "disk.temperature": 6500.0}
FACE_ON = {"camera.theta": 0.0, "camera.r": 40.0, "camera.fov": 50.0}


def scene_of(*settings):
    return bhtrace.load_scene(None, {"sky.image": "none"} | {k: v for part in settings for k, v in part.items()})


def saved(tmp_path, grid):
    np.save(tmp_path / "grid.npy", grid)
    return {"disk.voxels": str(tmp_path / "grid.npy")}


def psnr(one, other):
    return -10 * np.log10(np.mean((srgb(one) - srgb(other)) ** 2))


def optical_depth(look, r, density):
    """Back along a Schwarzschild ray from a camera on the axis, by Binet's equation. `density(r, z)` is per unit of
    affine length at energy 1, and z is cos(theta)."""
    b = r * np.hypot(*look[1:]) / np.sqrt(1 - 2 / r)

    def rates(angle, state):
        u = max(state[0], 1e-9)
        return state[1], 3 * u * u - u, density(1 / u, np.cos(angle)) / (b * u * u)

    def ended(angle, state):
        return state[0] * (0.5 - state[0])

    ended.terminal = True
    return solve_ivp(rates, (0, 30), (1 / r, -look[0] / b, 0), events=ended, max_step=0.02, rtol=1e-6).y[2, -1]


@pytest.mark.parametrize("hole", [{"hole.spin": 0.8}, {"hole.spin": 0.0}, {"hole.lensing": False}], ids=str)
def test_a_thin_opaque_volume_is_the_thin_disk(renderer, hole):
    """With filaments, shifts and a late time, so that azimuth and delay must agree too."""
    disk = {"disk.thickness": 0.001, "disk.opacity": 1.0, "disk.structure": 0.5, "disk.power": -0.3, "time": 300.0}
    camera = {"camera.r": 30.0, "camera.theta": 55.0, "camera.phi": 40.0, "camera.fov": 60.0, "light.shift": "full"}
    scene = scene_of(EVEN, disk, camera, hole, {"disk.brightness": 0.5})
    volume, thin = (
        renderer.radiance(scene.updated({"disk.model": model}), (320, 180), "exact")[..., 1]
        for model in ("volume", "blackbody")
    )
    later = renderer.radiance(scene.updated({"disk.model": "blackbody", "time": 305.0}), (320, 180), "exact")[..., 1]
    lit = thin > 0.01
    error, from_five_m = (np.median(abs(other[lit] / thin[lit] - 1)) for other in (volume, later))
    assert error < 0.05 and error < from_five_m / 2
    assert volume.sum() == pytest.approx(thin.sum(), rel=0.02)


def test_the_gas_glows_by_its_depth_along_curved_rays(each_renderer):
    scene = scene_of(EVEN, FACE_ON, {"disk.thickness": 0.1, "disk.opacity": 0.4, "disk.inner": 6.0})

    def density(r, z):
        profile = 35 / 96 * max(1 - (z / 0.3) ** 2, 0) ** 3 / (0.1 * r)
        return -np.log(0.6) * profile / np.sqrt(1 - 3 / r) if 6 < r < 20 else 0

    light = each_renderer.radiance(scene, SIZE, "exact")[27, :, 1]
    source = each_renderer.radiance(scene.updated({"disk.opacity": 1.0}), SIZE, "exact")[27, 76, 1]
    for x in (66, 76, 86):
        depth = optical_depth(pixel_looks(scene, SIZE, (x + 0.5, 27.5)), 40, density)
        assert depth > 0.2
        assert light[x] / source == pytest.approx(1 - np.exp(-depth), rel=0.02)


def test_a_uniform_slab_obeys_beers_and_kirchhoffs_laws(renderer, tmp_path):
    flat = {"hole.lensing": False, "disk.outer": 1000.0, "disk.opacity": 0.5, "camera.r": 900.0, "camera.fov": 70.0}
    scene = scene_of(EVEN, FACE_ON, flat, saved(tmp_path, np.full((20, 20, 2), 7e-12)))
    looks = pixel_looks(scene, SIZE, np.mgrid[:54, :96][::-1].transpose(1, 2, 0) + 0.5)
    away = looks[..., 0] > -0.97  # from the hole, where the gas is fast
    through = 0.5 ** (-1 / looks[away, 0])
    source = renderer.radiance(scene.updated({"disk.model": "blackbody", "disk.opacity": 1.0}), SIZE)[away, 1]
    assert renderer.radiance(scene, SIZE)[away, 1] == pytest.approx(source * (1 - through), rel=0.015)
    dark = scene.updated({"sky.image": "swatches", "disk.brightness": 0.0})
    sky = renderer.radiance(dark.updated({"disk.model": "none"}), SIZE)[away, 1]
    assert renderer.radiance(dark, SIZE)[away, 1] == pytest.approx(sky * through, rel=0.015, abs=1e-4)


@pytest.mark.parametrize("order", "CF")
def test_voxel_axes_are_x_y_z_and_the_grid_turns_with_the_disk(renderer, tmp_path, order):
    grid = np.zeros((20, 16, 10), order=order)
    grid[15, 5, 8] = 1  # voxels are 2 across, so this is at (11, -5, 7)
    far = {"hole.lensing": False, "camera.r": 5000.0, "camera.fov": np.degrees(48 / 5000), "disk.opacity": 1e-4}
    scene = scene_of(EVEN, far, saved(tmp_path, grid))

    def seen(changes):
        light = renderer.radiance(scene.updated(changes), SIZE, "exact")[..., 1]
        y, x = (np.average(axis + 0.5, weights=light) for axis in np.indices(light.shape))
        return (x - 48) / 2, (27 - y) / 2

    assert seen({}) == pytest.approx((-5, 7), abs=0.15)  # from +x, +y is to the right
    assert seen({"camera.phi": 90.0}) == pytest.approx((-11, 7), abs=0.15)
    assert seen({"time": np.pi / 2 * 20**1.5}) == pytest.approx((11, 7), abs=0.15)


def test_white_voxels_shine_and_shift_as_gas_at_6500_kelvin_does(renderer, tmp_path):
    density = np.random.default_rng(3).random((12, 12, 3))
    view = {"camera.theta": 70.0, "camera.r": 40.0, "light.shift": "full", "disk.power": 0.0}
    plain = renderer.radiance(scene_of(EVEN, view, saved(tmp_path, density)), SIZE, "exact")
    np.save(tmp_path / "white.npy", np.stack([np.full_like(density, 7)] * 3 + [density], axis=-1))
    white = scene_of(EVEN, view, {"disk.voxels": str(tmp_path / "white.npy"), "disk.temperature": 2000.0})
    assert plain.max() > 0.5
    assert renderer.radiance(white, SIZE, "exact") == pytest.approx(plain, rel=0.01, abs=1e-3)


def test_near_voxels_hide_the_color_of_far_ones_and_empty_ones_have_none(renderer, tmp_path):
    grid = np.tile(np.array([0, 255, 0, 0], "u1"), (20, 20, 8, 1))
    grid[:, :, 1], grid[:, :, 6] = (0, 0, 50, 1), (100, 0, 0, 1)
    scene = scene_of(EVEN, saved(tmp_path, grid), {"hole.lensing": False, "disk.opacity": 0.75})
    far = {"camera.r": 5000.0, "camera.fov": np.degrees(480 / 5000), "disk.outer": 200.0}  # where the gas is slow
    for theta, color in (0.0, (0.5, 0, 0.125)), (180.0, (0.25, 0, 0.25)):  # Each sheet stops half of the light.
        light = renderer.radiance(scene.updated(far | {"camera.theta": theta}), SIZE, "exact")
        assert light[27, 72] == pytest.approx(color, rel=0.03, abs=1e-3)


def header(path, shape):
    with path.open("wb") as file:
        npy.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": False, "shape": shape})


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda path: None, "cannot read"),
        (lambda path: path.write_bytes(b""), "not a .npy"),
        (lambda path: path.write_text("1, 2, 3, 4, 5"), "not a .npy"),
        (lambda path: np.save(path, np.ones((4, 4))), "three axes"),
        (lambda path: np.save(path, np.ones((4, 0, 4))), "none empty"),
        (lambda path: np.save(path, np.ones((4, 4, 4, 3))), "red, green, blue and density"),
        (lambda path: np.save(path, np.ones((2, 2, 2, 4, 1))), "three axes"),
        (lambda path: np.save(path, [[[[1, -1, 1, 1]]]]), "negative"),
        (lambda path: header(path, (512, 512, 129, 4)), "too many"),
        (lambda path: np.save(path, np.ones((2, 2, 2), complex)), "real numbers"),
        (lambda path: np.save(path, np.full((2, 2, 2), None)), "real numbers"),
        (lambda path: header(path, (513, 512, 512)), "too many"),
        (lambda path: header(path, (4096, 1, 1)), "too many"),
        (lambda path: header(path, (512, 512, 512)), "cut short"),
        (lambda path: np.save(path, [[[1, np.nan]]]), "NaN"),
        (lambda path: np.save(path, [[[1, np.inf]]]), "infinite"),
        (lambda path: np.save(path, [[[1, -2]]]), "negative"),
    ],
)
def test_bad_voxels_are_refused_with_the_cause(renderer, tmp_path, write, cause):
    write(tmp_path / "grid.npy")
    with pytest.raises(InputError, match=cause):
        renderer.render(scene_of(EVEN, {"disk.voxels": str(tmp_path / "grid.npy")}), SIZE)


@pytest.mark.parametrize("grid", [np.array([[[0, 3]]], ">u2"), np.array([[[False, True]]]), np.array([[[0, 1e300]]])])
def test_voxels_of_any_real_type_and_unit_get_a_mean_of_one(tmp_path, grid):
    saved(tmp_path, grid)
    values, factor = read_voxels(tmp_path / "grid.npy")
    assert values.astype(float).ravel() * factor == pytest.approx([0, 2])


@pytest.mark.parametrize(
    "awkward",
    [
        {"camera.r": 10.0, "camera.theta": 90.0},
        {"camera.r": 10.0, "camera.theta": 90.0, "hole.lensing": False},
        {"camera.r": 30.0, "camera.theta": 180.0},
        {"camera.r": 10000.0, "camera.fov": 0.3},
        {"camera.r": 1.2, "camera.motion": "fall", "camera.yaw": 90.0},
        {"camera.r": 1.0, "camera.motion": "fall", "camera.yaw": 90.0, "hole.spin": 0.0},
        {"camera.r": 2.0, "camera.motion": "orbit", "hole.spin": 0.9999, "disk.inner": 0.0, "disk.thickness": 0.5},
    ],
    ids=str,
)
def test_awkward_cameras_see_finite_light(renderer, awkward):
    scene = bhtrace.load_scene("volume", {"sky.image": "none", "light.shift": "full", "film.bloom": 0.0} | awkward)
    for light in (renderer.radiance(scene.updated({"disk.haze": haze}), (65, 37)) for haze in (0.0, 0.5)):
        assert np.isfinite(light).all() and light.min() >= 0 and light.max() > 0.01


@pytest.mark.parametrize("preset", ["volume", "inside-the-disk"])
def test_enlarging_is_close_to_marching_every_pixel(renderer, preset):
    scene = bhtrace.load_scene(preset, {"sky.image": "none", "film.bloom": 0.0})
    qualities = "normal", replace(QUALITIES["normal"], roughness=0.0)
    assert psnr(*(renderer.radiance(scene, (483, 271), quality) for quality in qualities)) > 35


def test_rays_that_share_a_pixel_count_the_gas_in_front_once(renderer, monkeypatch):
    """They part only near the hole. The gas here is even and nearly clear, so all of a ray's length shows."""
    gas = {"disk.thickness": 0.5, "disk.opacity": 0.1, "disk.inner": 6.0}
    scene = scene_of(EVEN, gas, {"camera.r": 15.0, "camera.theta": 80.0, "film.bloom": 0.0})
    shared = renderer.radiance(scene, SIZE)[..., 1]
    monkeypatch.setattr(volume_pass, "_EDGE_RAYS", 1)
    single = renderer.radiance(scene, SIZE)[..., 1]
    edge = shared != single
    assert edge.sum() > 30
    assert shared[edge].sum() == pytest.approx(single[edge].sum(), rel=0.03)


@pytest.mark.parametrize("softness", [0.0, 0.6])
def test_longer_strides_through_thin_gas_keep_its_light(renderer, softness):
    scene = bhtrace.load_scene("volume", {"sky.image": "none", "film.bloom": 0.0, "disk.softness": softness})
    normal, fine = (
        renderer.radiance(scene, (160, 90), replace(QUALITIES["normal"], roughness=0.0, fineness=fineness))
        for fineness in (1.0, 4.0)
    )
    assert psnr(normal, fine) > 29.8  # strides that are never lengthened give 30.1 and 30.4


def test_the_haze_follows_curved_rays(each_renderer):
    scene = scene_of(FACE_ON, {"disk.haze": 0.4})
    light = each_renderer.radiance(scene, SIZE)[27, :, 1]
    for x in (52, 65, 76, 95):  # in the shadow, near it, and far
        depth = optical_depth(pixel_looks(scene, SIZE, (x + 0.5, 27.5)), 40, lambda r, z: (1 - 2 / r) / r**3)
        assert light[x] == pytest.approx(0.5 * (1 - np.exp(-1.5 * 0.4 * depth)), rel=0.03)

"""The thin disks' geometry, heat and motion, measured in rendered radiance."""

import math

import numpy as np
import pytest
from glow import even_disk, from_above, luminance, pixel_looks, planck
from PIL import Image
from scipy.integrate import quad, trapezoid
from scipy.ndimage import map_coordinates

import bhtrace
from bhtrace.physics import reference
from bhtrace.physics.spacetimes import kerr
from bhtrace.physics.spacetimes.kerr import Kerr

MAP, REACH = (400, 400), 20
FILAMENTS = {"disk.structure": 0.6}
AROUND = np.arange(1440) * (2 * math.pi / 1440)


def on_map(picture, r, phi, reach=REACH):
    """Values of a square picture `from_above`, in which +x is down and +y is right."""
    middle = (len(picture) - 1) / 2
    return map_coordinates(
        picture, middle + r * len(picture) / (2 * reach) * np.array([np.cos(phi), np.sin(phi)]), order=1
    )


def pattern(renderer, time, changes=None):
    scene = from_above(REACH, FILAMENTS | {"time": time} | (changes or {}))
    return np.log(luminance(renderer.radiance(scene, MAP)) + 1e-9)


def temperatures(renderer, reach, changes):
    """Radii from the middle of the disk outward, and the temperatures that their luminance gives."""
    light = renderer.radiance(from_above(reach, changes), (4000, 4))[1, 2000:]
    kelvin = np.geomspace(1000, 2e5, 4000)
    found = np.interp(np.log(luminance(light) + 1e-30), np.log(luminance(planck(kelvin))), kelvin, left=0)
    return (np.arange(2000) + 0.5) * reach / 2000, found


def test_temperature_follows_the_power_law(renderer):
    r, kelvin = temperatures(renderer, 20, {"disk.temperature": 9000, "disk.power": -0.75})
    on_disk = (r > 6.05) & (r < 19.95)
    np.testing.assert_allclose(kelvin[on_disk], 9000 * (r[on_disk] / 6) ** -0.75, rtol=0.002)
    assert not kelvin[r < 5.95].any()


PAGE_THORNE = {"disk.model": "page-thorne", "disk.temperature": 1e5, "disk.outer": 1000}


def test_the_page_thorne_flux_peaks_at_9_55(renderer):
    r, kelvin = temperatures(renderer, 20, PAGE_THORNE)
    assert r[kelvin > 0.9999 * kelvin.max()].mean() == pytest.approx(9.55, abs=0.03)
    assert kelvin.max() == pytest.approx(1e5, rel=0.002)


@pytest.mark.parametrize(("spin", "binding"), [(0, 1 - math.sqrt(8 / 9)), (0.9, 0.155753), (-0.9, 0.038999)])
def test_the_page_thorne_disk_radiates_the_iscos_binding_energy(renderer, spin, binding):
    """The picture gives the flux over its peak. Past the disk's edge, Newton's flux makes up the last 3%."""
    (near, hot), (far, cool) = (temperatures(renderer, reach, PAGE_THORNE | {"hole.spin": spin}) for reach in (30, 990))
    r, kelvin = np.append(near, far[far > 30]), np.append(hot, cool[far > 30])
    flux = (kelvin / 1e5) ** 4 * Kerr(spin).disk_flux(np.linspace(2, 20, 2000)).max()
    u = 1 / np.maximum(r, kerr.isco(spin))
    energy = (1 - 2 * u + spin * u**1.5) / np.sqrt(1 - 3 * u + 2 * spin * u**1.5)
    beyond = quad(lambda r: 1.5 * (1 - math.sqrt(kerr.isco(spin) / r)) / r**2, 990, math.inf)[0]
    assert trapezoid(4 * math.pi * r * energy * flux, r) + beyond == pytest.approx(binding, rel=0.005)


@pytest.mark.parametrize("start", [0, 9e8])
@pytest.mark.parametrize("spin", [0, 0.9])
def test_the_pattern_shears_with_the_orbital_speed(renderer, spin, start):
    before, after = (pattern(renderer, start + time, {"hole.spin": spin, "disk.inner": 6}) for time in (0, 30))
    for r in 6 * 2 ** np.array([0.25, 1, 1.5]):
        first, second = (np.fft.rfft(on_map(picture, r, AROUND)) for picture in (before, after))
        turn = AROUND[np.fft.irfft(second * first.conj()).argmax()]
        assert turn == pytest.approx(30 / (r**1.5 + spin), rel=0.02)


def test_the_pattern_never_winds_up(renderer):
    """Winding would make it ever finer along the radius, and then filtering would fade it."""

    def contrast_and_fineness(time):
        rings = on_map(pattern(renderer, time), *np.meshgrid(np.linspace(7, 19, 120), AROUND))
        return rings.std(), np.diff(rings).std()

    contrast, fineness = np.transpose([contrast_and_fineness(time) for time in (0, 1e3, 1e6, 1e9)])
    assert contrast.min() > 0.25
    assert fineness == pytest.approx(fineness[0], rel=0.05)


def test_the_seed_chooses_the_pattern(renderer):
    first, other, again = (on_map(pattern(renderer, 0, {"disk.seed": seed}), 12, AROUND) for seed in (0, 1, 0))
    assert np.array_equal(first, again)
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.5


def test_the_pattern_is_drawn_as_it_was_when_the_light_left(renderer):
    """A lensed view against maps of the disk at the times that the float64 tracer gives."""
    scene, size, some = even_disk(FILAMENTS | {"camera.phi": 50, "time": 100}), (640, 400), np.s_[::14, ::14]
    rays = reference.trace(scene, pixel_looks(scene, size)[some], (2.1, 1000))
    chosen = (rays.disk_r[:, 0] > 7) & (rays.disk_r[:, 0] < 18)
    r, phi, delay = rays.disk_r[chosen, 0], np.radians(rays.disk_phi[chosen, 0]), rays.disk_delay[chosen, 0]
    got = np.log(luminance(renderer.radiance(scene, size)[some]).ravel()[chosen])
    times = np.arange(70, 125, 5)
    maps = [pattern(renderer, time) for time in times]

    def likeness(delay):
        # The scene's clock is ingoing time, less the camera's distance; in flat space that has no logarithms.
        when = 100 - delay + 40 + 2 * np.log((r - 2) / (40 - 2))
        nearest = abs(when[:, None] - times).argmin(axis=1)
        turned = phi - (when - times[nearest]) * r**-1.5
        want = np.array([on_map(picture, r, turned) for picture in maps])[nearest, np.arange(len(r))]
        return np.corrcoef(got, want)[0, 1]

    assert likeness(delay) > 0.95
    assert likeness(delay) > max(likeness(delay - 1), likeness(delay + 1))
    assert likeness(delay.mean()) < 0.7


def test_see_through_images_add_up_front_to_back(renderer):
    scene, size = even_disk({"disk.opacity": 0.5, "camera.theta": 75, "camera.fov": 30}), (320, 200)
    looks = pixel_looks(scene, size)[::8, ::8]
    wider, narrower = (
        np.isfinite(reference.trace(scene, looks, radii).disk_r).sum(axis=1) for radii in [(5, 26), (7, 16)]
    )
    edge = math.asin(math.sqrt(27 * (1 - 2 / 40)) / 40)
    on_ring = abs(np.arccos(-looks[..., 0]).ravel() / edge - 1.02) < 0.05  # such a pixel averages several images
    sure = (wider == narrower) & ~on_ring
    got = renderer.radiance(scene, size)[::8, ::8, 1].ravel()
    assert set(wider[sure]) >= {0, 1, 2}
    np.testing.assert_allclose(got[sure], 1 - 0.5 ** wider[sure], atol=0.002)


def test_soft_edges_fade(renderer):
    scenes = (from_above(20, {"disk.softness": softness, "disk.opacity": 0.9}) for softness in (0, 0.5))
    hard, soft = (renderer.radiance(scene, (400, 4))[1, 200:, 1] for scene in scenes)
    assert abs(np.diff(hard)).max() > 0.8 and abs(np.diff(soft)).max() < 0.2
    assert soft[100] == pytest.approx(0.9, rel=0.01) and soft[195] < 0.01


def test_swatches_differ_on_top_and_underneath(renderer):
    def share_of_white(theta):
        light = renderer.radiance(from_above(20, {"disk.model": "swatches", "camera.theta": theta}), (200, 200))
        lit = light[light.max(axis=2) > 0.1]
        return np.mean(lit.min(axis=1) > 0.97 * lit.max(axis=1))

    assert share_of_white(0) == 0
    assert 0.35 < share_of_white(180) < 0.6


def test_the_arch_shows_the_top_and_the_image_beneath_it_the_underside(renderer):
    light = renderer.radiance(bhtrace.load_scene("swatch-disk", {"camera.phi": 180}), (480, 270))  # a pale arch
    white = abs(light - 0.75).max(axis=2) < 0.01
    assert not white[:60].any() and light[:60].max() > 0.5
    assert white[180:].sum() > 200


@pytest.fixture
def quadrants(tmp_path):
    """Red, green, blue and half-clear white, in reading order."""
    colors = np.uint8([[(255, 0, 0, 255), (0, 255, 0, 255)], [(0, 0, 255, 255), (255, 255, 255, 102)]])
    Image.fromarray(colors.repeat(32, 0).repeat(32, 1)).save(tmp_path / "disk.png")
    return {"disk.model": "image", "disk.image": tmp_path / "disk.png"}


@pytest.mark.parametrize(
    ("changes", "order"),
    [
        ({}, [0, 1, 2, 3]),
        ({"camera.theta": 180}, [2, 3, 0, 1]),
        ({"camera.phi": 90}, [2, 0, 3, 1]),
        ({"time": math.pi / 2 * 20**1.5}, [1, 3, 0, 2]),
    ],
)
def test_a_picture_lies_upright_and_turns_with_the_disk(renderer, quadrants, changes, order):
    light = renderer.radiance(from_above(20, quadrants | changes), (64, 64))
    want = np.array([*np.eye(3), [0.4] * 3])[order]
    np.testing.assert_allclose(light[18::28, 18::28].reshape(4, 3), want, atol=0.002)


def test_a_pictures_alpha_is_its_opacity(renderer, quadrants):
    scene = from_above(20, quadrants | {"sky.image": "swatches"})
    light, sky = (renderer.radiance(each, (64, 64)) for each in (scene, scene.updated({"disk.model": "none"})))
    assert sky[46, 46].max() > 0.01
    assert light[46, 46] == pytest.approx(0.4 + 0.6 * sky[46, 46], abs=0.002)
    assert light[18, 18] == pytest.approx([1, 0, 0], abs=0.002)


@pytest.mark.parametrize(("name", "cause"), [("none", r"disk\.image"), ("gone.png", r"gone\.png")])
def test_the_image_model_needs_a_picture(renderer, name, cause):
    with pytest.raises(bhtrace.InputError, match=cause):
        renderer.render(even_disk({"disk.model": "image", "disk.image": name}), (8, 8))


@pytest.mark.parametrize("theta", [0, 60, 82, 120])
def test_with_deflection_off_the_disk_is_an_ellipse_partly_behind_the_ball(renderer, theta):
    light = renderer.radiance(from_above(22, {"camera.theta": theta}), (440, 440))[..., 1]
    y, x = (np.mgrid[:1760, :1760] - 879.5) / 40
    depth = y / math.cos(math.radians(theta))  # towards the camera
    shown = (abs(np.hypot(x, depth) - 13) < 7) & ((depth > 0) | (np.hypot(x, y) > 2))
    want = shown.reshape(440, 4, 440, 4).mean(axis=(1, 3))
    assert light.sum() == pytest.approx(want.sum(), rel=0.003)
    assert abs(light - want).max() < 0.5


@pytest.mark.parametrize(
    ("preset", "lensing"), [("gargantua-true", True), ("gargantua-true", False), ("luminet", True)]
)
def test_both_back_ends_draw_the_same_disk(renderer, each_renderer, preset, lensing):
    scene = bhtrace.load_scene(preset, {"hole.lensing": lensing})
    first, second = (each.render(scene, (192, 108)).astype(int) for each in (renderer, each_renderer))
    assert first.max() > 200
    assert abs(first - second).max() <= 1


def peaks(values):
    """The middles of the runs of bright values."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], values > 0.25, [0]])))
    return (edges[::2] + edges[1::2] - 1) / 2


GRID = {"disk.model": "none", "hole.grid": True}


def test_the_horizons_parallels_are_15_degrees_apart(renderer):
    red = renderer.radiance(from_above(2, GRID), MAP)[..., 0]
    r = np.linspace(0.3, 1.8, 600)
    found = np.interp(peaks(on_map(red, r, np.full(600, math.radians(7.5)), 2)), np.arange(600), r)
    assert found == pytest.approx(2 * np.sin(np.radians([15, 30, 45, 60])), abs=0.01)


@pytest.mark.parametrize(("lensing", "spin"), [(False, 0), (True, 0), (True, 0.9)])
def test_the_horizon_has_24_meridians_and_the_grid_stays_in_the_shadow(each_renderer, lensing, spin):
    scene = from_above(6, GRID | {"hole.lensing": lensing, "hole.spin": spin})
    red = each_renderer.radiance(scene, MAP)[..., 0]
    rings = on_map(red, *np.meshgrid(np.linspace(0.7, 1.8, 12), AROUND), 6)
    assert abs(np.fft.rfft(rings, axis=0))[1:40].sum(axis=1).argmax() + 1 == 24
    assert not on_map(red, 5.4 if lensing else 2.1, AROUND, 6).any()
    assert not each_renderer.radiance(scene.updated({"hole.grid": False}), MAP).any()

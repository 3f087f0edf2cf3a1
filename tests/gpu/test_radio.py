"""The radio ring, the radio flow and the beam, against the astronomers' numbers and against sums made on the host."""

import math

import numpy as np
import pytest
from papers.radio import (
    FLOWS,
    RING_CENTROID,
    RING_FLUXES,
    RING_POLARIZATION,
    flow_flux,
    flow_scene,
    ring_flux,
    ring_moments,
    ring_scene,
)
from scipy.ndimage import gaussian_filter

from bhtrace import InputError, load_scene
from bhtrace.gpu.passes.radio.color_maps import map_colors
from bhtrace.lessons.transitions import blend
from bhtrace.physics import reference
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.radio import beam_sigma, full_scale, janskys, pixel_angle, pixel_length, ring_shape


def intensity(renderer, scene, size, quality="normal"):
    return renderer.stokes(scene, size, quality)[..., 0].astype(float)


@pytest.fixture
def one_sample(monkeypatch):
    """`stokes` then gives just what a live frame holds."""
    monkeypatch.setattr("bhtrace.gpu.renderer.supersampling", lambda scene, size: 1)


@pytest.mark.parametrize("rings", RING_FLUXES)
def test_each_image_of_the_ring_has_its_known_flux(each_renderer, rings):
    flux = ring_flux(each_renderer, ring_scene().updated({"radio.rings": rings}))
    assert flux == pytest.approx(RING_FLUXES[rings], rel=0.015)


def test_the_ring_has_its_known_centroid_and_net_polarization(renderer):
    centroid, polarization = ring_moments(renderer, 128)
    assert centroid == pytest.approx(RING_CENTROID, abs=0.01)
    assert polarization == pytest.approx(RING_POLARIZATION, abs=3e-4)


@pytest.mark.usefixtures("one_sample")
@pytest.mark.parametrize("side", [64, 100, 177, 300])
def test_a_live_frame_keeps_the_flux_of_rings_thinner_than_a_pixel(renderer, side):
    assert ring_flux(renderer, ring_scene(), side) == pytest.approx(sum(RING_FLUXES.values()), rel=0.01)
    for rings in "first", "second":
        flux = ring_flux(renderer, ring_scene().updated({"radio.rings": rings}), side)
        assert flux == pytest.approx(RING_FLUXES[rings], rel=0.06)


@pytest.mark.parametrize(
    "settings",
    [
        {"hole.spin": 0.0, "camera.theta": 40},
        {"hole.spin": -0.7, "camera.theta": 78, "radio.sigma": 1.5, "radio.gamma": -1, "disk.inner": "isco"},
        {"camera.r": 15, "camera.fov": 80, "camera.theta": 60, "camera.motion": "orbit", "radio.mu": 2},
    ],
)
def test_the_rings_picture_is_the_sum_over_the_reference_tracers_crossings(renderer, settings):
    scene, size, rng = ring_scene(24).updated(settings), (400, 400), np.random.default_rng(3)
    picture, pixels = intensity(renderer, scene, size), rng.integers(0, 400, (150, 2))
    rays = reference.trace(scene, pixel_looks(scene, size, pixels + 0.5), disk_radii(scene))
    gamma, mu, sigma = ring_shape(scene)
    emission = np.exp(-((gamma + np.arcsinh((rays.disk_r - mu) / sigma)) ** 2) / 2) / np.hypot(rays.disk_r - mu, sigma)
    want, got = np.nansum(rays.disk_shift**3 * emission, axis=1), picture[pixels[:, 1], pixels[:, 0]]
    # A few pixels lie on an edge or a photon ring, where one ray is not the pixel's mean.
    assert np.mean(abs(got - want) < 0.01 * want + 1e-3 * want.max()) > 0.93 and want.max() > 0


@pytest.mark.parametrize("flow", FLOWS)
def test_the_five_flows_have_their_published_fluxes(renderer, flow):
    assert flow_flux(renderer, flow) == pytest.approx(flow.published, rel=0.02)


def test_without_deflection_a_still_flow_is_a_plain_gaussian(renderer):
    scene = flow_scene(FLOWS[0]).updated({"hole.lensing": False, "radio.index": 0})
    x = (np.arange(64) - 31.5) * pixel_length(scene, (64, 64))
    impact = np.hypot(x, x[:, None])
    want = 3e-18 * 6e11 * 10 * math.sqrt(math.tau) * np.exp(-(impact**2) / 200)
    assert intensity(renderer, scene, (64, 64))[impact > 2.5] == pytest.approx(want[impact > 2.5], rel=0.01)


@pytest.mark.parametrize("theta", [0, 3, 17, 163])
def test_rays_that_graze_the_axis_make_no_hot_pixel_in_the_flow(renderer, theta):
    scene = load_scene("m87", {"disk.model": "radio-flow", "camera.theta": theta, "telescope.beam": 0})
    picture = intensity(renderer, scene, (300, 300), "draft")
    assert picture.max() < 2.5 * np.percentile(picture, 99)


@pytest.mark.parametrize(("beam", "fov"), [(20, 6), (20, 1.5), (5, 6), (1, 6), (300, 100)])
def test_the_beam_is_a_gaussian_blur_that_takes_in_light_from_beyond_the_picture(renderer, beam, fov):
    scene, size = load_scene("m87", {"telescope.beam": beam, "camera.fov": fov, "disk.outer": 12}), (160, 96)
    got, sigma = renderer.stokes(scene, size), beam_sigma(scene, size)
    wide = (640, 576) if fov < 2 else size
    wide_fov = 2 * math.degrees(math.atan(math.tan(math.radians(fov / 2)) * wide[0] / size[0]))
    wide = wide[0], max(wide[1], 160)
    sharp = renderer.stokes(scene.updated({"telescope.beam": 0, "camera.fov": wide_fov}), wide).astype(float)
    left, top = (np.subtract(wide, size) // 2).tolist()
    want = gaussian_filter(sharp, (sigma, sigma, 0), mode="constant")[top : top + size[1], left : left + size[0]]
    assert got[..., 0].sum() == pytest.approx(want[..., 0].sum(), rel=0.01)
    assert abs(got - want).max() < (0.1 if sigma < 1 else 0.015) * want.max()


def test_the_beam_blurs_visible_light_too_and_keeps_it(renderer):
    scene, size = load_scene("luminet", {"film.bloom": 0}), (240, 160)
    blurred = scene.updated({"telescope.beam": 8})
    sigma, sharp = beam_sigma(blurred, size), renderer.radiance(scene, size)
    want = gaussian_filter(sharp, (sigma, sigma, 0), mode="nearest")
    assert sigma > 1 and abs(renderer.radiance(blurred, size) - want).max() < 0.06 * want.max()


@pytest.mark.parametrize(("preset", "flux"), [("m87", 0.6), ("sgr-a", 2.4)])
def test_the_presets_have_the_measured_flux(renderer, preset, flux):
    scene, size = load_scene(preset, {"camera.fov": 8}), (96, 96)
    total = intensity(renderer, scene, size).sum() * pixel_angle(scene, size) ** 2
    assert janskys(scene, total) == pytest.approx(flux, rel=0.01)


@pytest.mark.parametrize("settings", [{}, {"telescope.colors": "ice", "telescope.stretch": 2, "film.exposure": -1}])
@pytest.mark.parametrize("samples", [1, 2])
def test_the_picture_has_the_colors_of_its_legend(renderer, settings, samples):
    scene, size = load_scene("m87", settings), (128, 96)
    want = 255 * map_colors(scene.telescope, intensity(renderer, scene, size) / full_scale(scene))
    assert abs(renderer.render(scene, size, samples=samples) - want).max() < 4


@pytest.mark.parametrize("model", ["radio-ring", "radio-flow"])
def test_the_color_map_suits_any_tilt_and_beam(renderer, model):
    for theta, beam in (0, 20), (50, 0), (85, 8), (30, 200):
        scene = load_scene("m87", {"disk.model": model, "camera.theta": theta, "telescope.beam": beam})
        assert 0.4 < np.percentile(intensity(renderer, scene, (96, 96), "basic"), 99.7) / full_scale(scene) < 1.6


@pytest.mark.parametrize("settings", [{}, {"telescope.beam": 0}, {"disk.model": "radio-flow"}, {"hole.lensing": False}])
def test_the_basic_picture_shows_the_same_light(renderer, settings):
    scene = load_scene("m87", settings)
    basic, normal = (renderer.render(scene, (192, 128), quality).astype(float) for quality in ("basic", "normal"))
    assert abs(basic - normal).mean() < 1 and normal.mean() > 10


@pytest.mark.parametrize("beam", [20, 1, 0])
def test_tiles_agree_with_one_pass(renderer, beam):
    scene = load_scene("m87", {"telescope.beam": beam, "radio.polarization": "lines", "radio.jet": 0.5})
    whole, tiled = (renderer.render(scene, (320, 200), tile=tile).astype(int) for tile in (None, 128))
    assert np.mean(abs(whole - tiled) > 1) < 1e-3


def test_a_change_of_any_radio_setting_redraws_a_still_view(renderer):
    scene, size = load_scene("m87", {"radio.polarization": "ticks"}), (96, 96)
    changes = {"radio.field": (0, 0, 1), "radio.sigma": 0.4, "radio.rings": "first", "hole.mass": 9e9, "disk.outer": 6}
    for key, value in changes.items():
        before = renderer.render(scene, size).astype(int)
        assert abs(renderer.render(scene.updated({key: value}), size) - before).max() > 20, key


def test_only_radio_light_has_stokes_parameters(renderer):
    with pytest.raises(InputError, match="radio-ring or radio-flow"):
        renderer.stokes(load_scene("gargantua"), (8, 8))


@pytest.mark.parametrize(
    "start", [("grid", {"camera.r": 2.05, "camera.pitch": 170}), ("quasar", {"sky.image": "none"})]
)
def test_a_lessons_way_to_a_radio_picture_neither_flashes_white_nor_blurs_to_nothing(renderer, start):
    first, last = load_scene(*start), load_scene("m87")
    for share in np.linspace(0.1, 0.9, 9):
        scene = blend(first, last, share)
        assert beam_sigma(scene, (96, 54)) < 1.01 * beam_sigma(last, (96, 54))
        assert np.mean(renderer.render(scene, (96, 54), "basic").min(axis=2) > 230) < 0.1

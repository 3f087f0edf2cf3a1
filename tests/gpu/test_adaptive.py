"""The adaptive transfer and the sky's filter against tracing every pixel."""

import numpy as np
import pytest
from interpolation import CAMERAS, SIZE, agreement, standard
from pictures import averaged_down, psnr, srgb

import bhtrace
from bhtrace.gpu.jobs import finish


@pytest.mark.parametrize("camera", CAMERAS)
def test_interpolation_stays_within_a_quarter_of_a_footprint(each_renderer, camera):
    within, wrongly_dark = agreement(each_renderer, standard(**CAMERAS[camera]))
    assert wrongly_dark < 2e-4
    assert within >= 0.995


@pytest.mark.parametrize("theta", [90, 80])
def test_few_rays_are_traced(each_renderer, theta):
    each_renderer.render(standard(**{"camera.r": 5.01, "camera.theta": theta}), SIZE)
    assert 0 < each_renderer.count_rays() <= 0.12 * SIZE[0] * SIZE[1]


@pytest.mark.parametrize("change", [{"camera.phi": 33}, {"sky.image": "swatches"}, {"film.exposure": 1}])
def test_turning_or_repainting_the_sky_traces_nothing(renderer, change):
    first = renderer.render(standard(), (320, 180))
    before = renderer.stages.tracer.passes
    assert (renderer.render(standard(**change), (320, 180)) != first).mean() > 0.2
    assert renderer.stages.tracer.passes == before


@pytest.mark.parametrize(("sky", "decibels"), [("starmap", 35), ("grid", 30)])
def test_a_frame_matches_a_supersampled_one(renderer, sky, decibels):
    assert psnr(renderer, standard(**{"sky.image": sky}), SIZE) >= decibels


@pytest.mark.parametrize("size", [(1, 1), (7, 3), (333, 187), (40, 250)])
def test_cells_cover_a_picture_of_any_size(each_renderer, size):
    assert np.isfinite(each_renderer.lens_map(standard(**{"camera.yaw": 180}), size)).all()


def test_refining_comes_closer_to_the_supersampled_picture(renderer):
    scene, size = standard(), (160, 96)
    want = 255 * srgb(averaged_down(renderer.radiance(scene, (1280, 768), "exact"), 8))
    refined = np.frombuffer(finish(renderer.refine(scene, size)).read(), np.uint8).reshape(96, 160, 4)[..., :3]
    assert np.mean((refined - want) ** 2) < 0.5 * np.mean((renderer.render(scene, size) - want) ** 2)


def test_display_values_are_srgb_below_the_shoulder(renderer):
    scene = standard(**{"sky.image": "swatches", "film.exposure": -1})
    shown, light = renderer.render(scene, (320, 180)), renderer.radiance(scene, (320, 180))
    assert 0.1 < light.max() < 0.6
    assert abs(shown - 255 * srgb(light)).max() < 1.1


@pytest.mark.parametrize("preset", ["gargantua", "classroom", "milky-way", "wormhole"])
def test_a_draft_traces_fewer_rays(renderer, preset):
    rays = []
    for quality in "draft", "normal":
        renderer.frame(bhtrace.load_scene(preset), (640, 360), quality)
        rays.append(renderer.count_rays())
    assert rays[0] < rays[1]


@pytest.mark.parametrize(("spin", "theta"), [(0.9999, 20), (0.998, 50), (0.99, 80)])
def test_a_draft_has_no_gaps_at_the_inner_edge_of_a_fast_holes_disk(renderer, spin, theta):
    view = {"hole.spin": spin, "camera.theta": theta, "camera.r": 30, "camera.fov": 20}
    scene = bhtrace.load_scene("gargantua", view | {"disk.inner": "isco", "disk.structure": 0, "film.bloom": 0})
    draft, exact = (renderer.render(scene, (640, 360), quality).astype(int) for quality in ("draft", "exact"))
    assert (abs(draft - exact).max(axis=2) > 100).sum() < 10

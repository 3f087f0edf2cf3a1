"""Thin disks as the viewer draws them: against supersampled pictures, along the photon ring, and edge-on."""

import numpy as np
import pytest
from pictures import psnr
from scipy.ndimage import map_coordinates
from shader_edits import edited_shaders

from bhtrace import Renderer, load_scene


@pytest.mark.parametrize("preset", ["gargantua", "gargantua-true", "luminet", "starless", "quasar"])
def test_normal_is_close_to_a_supersampled_picture(renderer, preset):
    assert psnr(renderer, load_scene(preset), (480, 270)) > 33


@pytest.mark.parametrize("size", [(320, 180), (1280, 720)])
def test_the_photon_ring_is_an_unbroken_line(each_renderer, size):
    """Face-on to an even disk, the third image is a circle far thinner than a pixel, alike all the way around."""
    r, fov = 74.1, 31.0
    even = {"hole.spin": 0, "camera.theta": 0, "camera.r": r, "camera.fov": fov, "disk.structure": 0, "film.bloom": 0}
    light = each_renderer.radiance(load_scene("gargantua", even), size)[..., 1]
    edge = np.tan(np.arcsin(np.sqrt(27 * (1 - 2 / r)) / r)) / np.tan(np.radians(fov / 2)) * size[0] / 2
    radius, angle = np.meshgrid(edge + np.linspace(-2, 3, 40), np.linspace(0, 2 * np.pi, 1500))
    places = size[1] / 2 - 0.5 + radius * np.sin(angle), size[0] / 2 - 0.5 + radius * np.cos(angle)
    across = map_coordinates(light, places, order=1).sum(axis=1)
    assert across.min() > 0.75 * across.mean() > 0


def test_the_cells_that_leave_the_third_image_to_the_ring_lose_none_of_it(renderer):
    rng, size, scenes = np.random.default_rng(11), (480, 270), []
    for spin in 0, 0.6, 0.9, 0.999, -0.9, 0.999:
        view = {"camera.r": 30, "camera.theta": rng.uniform(10, 89), "camera.fov": rng.uniform(8, 50)}
        scenes.append(load_scene("swatch-disk", view | {"hole.spin": spin, "disk.inner": "isco", "camera.yaw": 5}))
    with edited_shaders(lambda _, text: text.replace("seen = tolerance == 0.0", "seen = true")), Renderer() as careful:
        for scene in scenes:
            want, got = (each.render(scene, size).astype(int) for each in (careful, renderer))
            assert want.std() > 5 and (abs(got - want).max(axis=2) > 8).sum() <= 2
            assert renderer.count_rays() <= careful.count_rays()


def test_false_color_shows_the_third_image_beside_the_shadow(renderer):
    scene = load_scene("gargantua", {"overlay.false_color": "shift"})
    normal, exact = (renderer.render(scene, (640, 360), quality).astype(int) for quality in ("normal", "exact"))
    assert (abs(normal - exact).max(axis=2) > 40).sum() < 20


@pytest.mark.parametrize("size", [(320, 180), (321, 181), (320, 176)])
@pytest.mark.parametrize("r", [74.1, 14.0])
def test_an_edge_on_disk_is_the_same_above_and_below(renderer, size, r):
    scene = load_scene("gargantua", {"camera.theta": 90, "camera.r": r, "camera.fov": 80 if r < 20 else 31})
    light = renderer.radiance(scene, size)
    assert light.mean() > 0.05
    assert np.abs(light - light[::-1]).mean() < 0.02 * light.mean()

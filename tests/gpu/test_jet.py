import math

import numpy as np
import pytest

from bhtrace import InputError, load_scene
from bhtrace.scene import SETTINGS

SIZE = 96, 160
JET = {"sky.image": "none", "radio.jet": 1, "camera.r": 2000, "camera.theta": 60, "camera.fov": 3, "hole.spin": 0.5}


def jet_light(renderer, settings, quality="normal"):
    """What the jet adds to each pixel."""
    scene = load_scene(None, JET | settings)
    return (
        renderer.radiance(scene, SIZE, quality) - renderer.radiance(scene.updated({"radio.jet": 0}), SIZE, quality)
    )[..., 2]


def halves(light):
    return light[: SIZE[1] // 2].sum(), light[SIZE[1] // 2 :].sum()


@pytest.mark.parametrize(("theta", "speed"), [(60, 0.6), (130, 0.4), (90, 0.8), (60, 0.0)])
def test_the_side_that_comes_toward_the_camera_is_brighter_by_dopplers_factor(renderer, theta, speed):
    """Beside a radio ring the jet has no tint. The pattern is averaged over its period, far from the hole."""
    ring = {"disk.model": "radio-ring", "radio.jet_speed": speed, "camera.theta": theta, "hole.lensing": False}
    scene = load_scene(None, JET | ring | {"radio.jet_length": 1000, "camera.r": 10000, "camera.fov": 1.5})
    views = ({"time": 200 / (speed or 1) * step / 8, "camera.phi": 135 * step, "disk.seed": 0} for step in range(8))
    light = sum(renderer.stokes(scene.updated(view), SIZE, "basic")[..., 0] for view in views)
    toward = speed * math.cos(math.radians(theta))
    assert light[:60].sum() / light[-60:].sum() == pytest.approx(((1 + toward) / (1 - toward)) ** 2.6, rel=0.12)


@pytest.mark.parametrize("model", [name for name in SETTINGS["disk.model"].names if name != "image"])
def test_it_joins_any_disk(renderer, model):
    near, far = halves(jet_light(renderer, {"disk.model": model, "disk.outer": 10, "telescope.stretch": 4}))
    assert near > far > 0


def test_an_opaque_disk_hides_the_far_jet_and_not_the_near_one(renderer):
    near, far = halves(jet_light(renderer, {}))
    covered_near, covered_far = halves(
        jet_light(renderer, {"disk.model": "swatches", "disk.inner": 0, "disk.outer": 500})
    )
    assert covered_near == pytest.approx(near, rel=0.1) and covered_far < 0.25 * far


def test_its_pattern_moves_with_time(renderer):
    first, later = (jet_light(renderer, {"time": time}) for time in (0, 10))
    assert abs(first - later).sum() > 0.05 * first.sum()


@pytest.mark.parametrize(
    "settings", [{}, {"camera.theta": 12}, {"camera.r": 12, "camera.fov": 100, "camera.theta": 30}]
)
def test_few_rays_and_samples_give_the_light_of_many(renderer, settings):
    exact = jet_light(renderer, settings, "exact")
    assert np.abs(jet_light(renderer, settings) - exact).sum() < 0.12 * exact.sum()
    assert jet_light(renderer, settings, "basic").sum() == pytest.approx(exact.sum(), rel=0.15)


def test_a_wormhole_has_none():
    with pytest.raises(InputError, match="jet cannot be"):
        load_scene("wormhole", {"radio.jet": 1})

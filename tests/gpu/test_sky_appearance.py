"""How the built-in skies look: the Milky Way's colors, the opening scene, and the settings that go with each sky."""

import numpy as np
import pytest
from scipy import ndimage

from bhtrace import load_scene, presets
from bhtrace.physics.camera.view import sky_turn, spherical_axes
from bhtrace.viewer.state.defaults import sky_look

SKIES = ("nebula", "starmap", "grid", "swatches")
GALACTIC_CENTER = np.array([-0.0549, -0.8734, -0.4838])  # in equatorial coordinates


def with_sky(home, image):
    return home.updated(sky_look(home, image) | {"sky.image": image})


@pytest.mark.parametrize("preset", ["starless", "milky-way", "classroom"])
def test_the_bulge_is_cream_and_brown_and_never_olive_or_blue(renderer, preset):
    bulge = {"camera.r": 10000, "camera.theta": 90, "camera.phi": 0, "camera.fov": 24, "camera.roll": 0}
    bare = {"hole.lensing": False, "disk.model": "none", "sky.stars": "none", "sky.rotation": (-23, 60, -84)}
    pixels = renderer.render(load_scene(preset, bulge | bare), (192, 80)).reshape(-1, 3).astype(float)
    red, green, blue = pixels[pixels[:, 1] > 30].T
    assert len(red) > 0.5 * len(pixels)
    assert (red > 1.1 * blue).all()
    hue = 60 * (green - blue) / (red - blue)  # in degrees: 30 is orange, and 60 is yellow, which is olive when dim
    assert 15 < hue.min() < hue.max() < 40


@pytest.mark.parametrize(
    ("image", "angles"), [("starmap", range(0, 360, 30)), *((image, [0]) for image in SKIES if image != "starmap")]
)
def test_the_black_ball_stands_out_in_the_opening_scene(renderer, image, angles):
    scene, size = with_sky(load_scene("classroom"), image).updated({"hole.lensing": False}), (240, 135)
    white = {"sky.image": "swatches", "sky.stars": "none", "sky.brightness": 100, "film.bloom": 0}
    ball = renderer.radiance(scene.updated(white), size).max(axis=2) < 1e-3
    around = ndimage.binary_dilation(ball, iterations=4) & ~ndimage.binary_dilation(ball)
    assert ball.sum() > 80
    for phi in angles:
        picture = renderer.render(scene.updated({"camera.phi": phi}), size).max(axis=2)
        assert np.percentile(picture[around], 25) > np.median(picture[ball]) + 15, phi


@pytest.mark.parametrize("preset", presets())
def test_a_round_of_skies_ends_at_the_scene_that_it_began_with(preset):
    home = scene = load_scene(preset)
    for image in (*SKIES, "none", home.sky.image):
        assert sky_look(home, image).keys() == sky_look(home, "mine.png").keys()
        scene = scene.updated(sky_look(home, image) | {"sky.image": image})
    assert scene == home


@pytest.mark.parametrize(("theta", "phi"), [(0, 0), (60, 200), (90, -45), (163, 30)])
def test_the_center_of_the_galaxy_is_put_behind_the_hole(theta, phi):
    scene = with_sky(load_scene("grid", {"camera.theta": theta, "camera.phi": phi}), "starmap")
    behind = sky_turn(scene) @ -spherical_axes(theta, phi)[:, 0]
    assert np.degrees(np.arccos(behind @ GALACTIC_CENTER)) < 7


@pytest.mark.parametrize("image", ["grid", "swatches", "mine.png"])
def test_patterns_and_pictures_are_upright(image):
    assert sky_look(load_scene("classroom"), image)["sky.rotation"][:2] == (0, 0)


@pytest.mark.parametrize("exposure", [-30, -3, 30])
def test_a_sky_makes_up_for_the_exposure_as_far_as_it_can(exposure):
    scene = with_sky(load_scene("grid", {"film.exposure": exposure}), "nebula")
    assert scene.sky.brightness == min(2.0**-exposure, 100)

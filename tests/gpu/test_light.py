"""Colors and frequency shifts in rendered radiance, against Planck's law and the float64 tracer."""

import math
from functools import cache

import numpy as np
import pytest
from glow import RGB_TO_XYZ, even_disk, from_above, luminance, pixel_looks, planck
from PIL import Image

import bhtrace
from bhtrace.physics import reference

SIZE = (192, 128)
SOME = np.s_[2::6, 2::6]


@cache
def direct_image(spin):
    """Which of SOME pixels see the middle of the disk directly, and their radii and shifts."""
    scene = even_disk({"hole.spin": spin})
    rays = reference.trace(scene, pixel_looks(scene, SIZE)[SOME], (2.1, 1000))
    r = rays.disk_r[:, 0]
    chosen = (r > 7) & (r < 18)
    assert chosen.sum() > 100
    return chosen, r[chosen], rays.disk_shift[chosen, 0]


def seen(renderer, spin, changes, quality="normal"):
    light = renderer.radiance(even_disk({"hole.spin": spin} | changes), SIZE, quality)
    return light[SOME].reshape(-1, 3)[direct_image(spin)[0]]


def color_at(renderer, kelvin):
    return renderer.radiance(from_above(20, {"disk.temperature": kelvin}), (32, 32))[16, 26]


def test_6500_kelvin_is_white(renderer):
    assert color_at(renderer, 6500) == pytest.approx([1, 1, 1], rel=1e-3)


@pytest.mark.parametrize("kelvin", [2500, 4500, 12000, 1e6])
def test_gas_follows_plancks_law(renderer, kelvin):
    assert color_at(renderer, kelvin) == pytest.approx(planck(kelvin), rel=0.005)


def test_2856_kelvin_has_the_color_of_cie_illuminant_a(renderer):
    """Within what calling 6500 K white, in place of D65, moves it."""
    xyz = RGB_TO_XYZ @ color_at(renderer, 2856)
    assert xyz[:2] / xyz.sum() == pytest.approx([0.44757, 0.40745], abs=0.008)


@pytest.mark.parametrize("quality", ["normal", "exact"])
@pytest.mark.parametrize("spin", [0, 0.9, -0.2])
def test_a_blackbody_under_a_shift_is_a_blackbody_at_the_shifted_temperature(renderer, spin, quality):
    _, _, shift = direct_image(spin)
    got = seen(renderer, spin, {"light.shift": "full"}, quality)
    assert shift.min() < 0.7 and shift.max() > 1.1
    np.testing.assert_allclose(got, planck(6500 * shift), rtol=0.01)
    for pixel in shift.argmin(), shift.argmax():
        assert got[pixel] == pytest.approx(color_at(renderer, 6500 * shift[pixel]), rel=0.01)


@pytest.mark.parametrize("lensing", [True, False])
def test_the_approaching_left_side_is_bluer_and_brighter(renderer, lensing):
    scene = bhtrace.load_scene("gargantua-true", {"hole.lensing": lensing})
    left, right = (half.sum(axis=(0, 1)) for half in np.hsplit(renderer.radiance(scene, SIZE), 2))
    assert luminance(left) > 3 * luminance(right)
    assert left[2] / left[0] > 1.3 * right[2] / right[0]


def test_with_no_shift_the_disk_is_even(renderer):
    np.testing.assert_allclose(seen(renderer, 0.9, {}), 1, rtol=1e-3)


def test_a_shift_of_color_alone_keeps_the_luminance(renderer):
    want = planck(6500 * direct_image(0.9)[2])
    np.testing.assert_allclose(seen(renderer, 0.9, {"light.shift": "color"}), want / luminance(want)[:, None], 0.01)


@pytest.mark.parametrize(("doppler", "gravity"), [(True, False), (False, True), (False, False)])
def test_doppler_and_gravity_switch_separately(renderer, doppler, gravity):
    _, r, whole = direct_image(0)
    climb = np.sqrt((1 - 2 / r) / (1 - 2 / 40))
    got = seen(renderer, 0, {"light.shift": "full", "light.doppler": doppler, "light.gravity": gravity})
    np.testing.assert_allclose(got, planck(6500 * (whole / climb) ** doppler * climb**gravity), rtol=0.01)


def test_with_deflection_off_the_shift_is_special_relativitys(renderer):
    scene = even_disk({"hole.lensing": False, "light.shift": "full"})
    sin, cos = math.sin(math.radians(60)), 0.5
    rays = pixel_looks(scene, SIZE) @ np.array([[sin, 0, cos], [cos, 0, -sin], [0, 1, 0]])
    x, y, _ = np.moveaxis(40 * np.array([sin, 0, cos]) - 40 * cos / rays[..., 2:] * rays, -1, 0)
    r = np.hypot(x, y)
    chosen = (r > 7) & (r < 18)
    receding = (x * rays[..., 1] - y * rays[..., 0]) * r**-1.5
    shift = np.sqrt(1 - 1 / r[chosen]) / (1 + receding[chosen])
    np.testing.assert_allclose(renderer.radiance(scene, SIZE, "exact")[chosen], planck(6500 * shift), rtol=0.01)


@pytest.mark.parametrize(
    ("changes", "shift"),
    [
        ({}, math.sqrt(2)),
        ({"light.shift": "none"}, 1),
        ({"light.gravity": False}, 1),
        ({"camera.motion": "fall"}, 1 / (1 + math.sqrt(0.5))),
        ({"camera.motion": "fall", "light.doppler": False}, math.sqrt(2)),
        ({"hole.lensing": False, "camera.motion": "custom", "camera.velocity": (0.6, 0, 0)}, 2),
    ],
)
def test_the_sky_is_shifted(renderer, tmp_path_factory, changes, shift):
    """Straight away from the hole, at r = 4, on a white sky."""
    white = tmp_path_factory.getbasetemp() / "white.png"
    if not white.exists():
        Image.new("RGB", (64, 32), "white").save(white)
    view = {"sky.image": white, "camera.r": 4, "camera.yaw": 180, "camera.fov": 1, "light.shift": "full"}
    light = renderer.radiance(bhtrace.load_scene(None, view | changes), (8, 8))
    assert light[4, 4] == pytest.approx(planck(6500 * shift), rel=0.01)

"""The basic picture, against the full one, against exact rays, and against WebGL2's least limits."""

from unittest import mock

import numpy as np
import pytest
from pictures import levels_apart

from bhtrace import load_scene, presets
from bhtrace.gpu.passes.basic import simplified
from bhtrace.physics import reference
from bhtrace.physics.camera.view import pixel_looks

SIZE = 320, 176
PLAIN = {"sky.stars": "none", "film.bloom": 0}
CASES = {name: (name, {}) for name in presets()} | {
    "no deflection": ("classroom", {"hole.lensing": False}),
    "split view": ("classroom", {"overlay.split": 0.4}),
    "dome": ("classroom", {"camera.projection": "fisheye"}),
    "panorama": ("classroom", {"camera.projection": "equirect"}),
    "inside the horizon": ("classroom", {"camera.motion": "fall", "camera.r": 1.3, "camera.fov": 120}),
    "the horizon's grid": ("grid", {"hole.grid": True, "hole.spin": 0.9}),
    "a probe and a disk": ("dropped-probe", {"disk.model": "blackbody", "time": 30}),
    "beyond a wormhole": ("wormhole", {"camera.r": -3, "camera.yaw": 180}),
    **{mode: ("classroom", {"overlay.false_color": mode}) for mode in ("shift", "order", "magnification")},
}


@pytest.mark.parametrize("case", sorted(CASES, key=lambda case: load_scene(*CASES[case]).sky.image))
def test_it_is_close_to_the_full_picture(renderer, case):
    """A volume is compared with the thin disk that stands for it."""
    scene = load_scene(*CASES[case]).updated(PLAIN)
    basic, full = renderer.render(scene, SIZE, "basic"), renderer.render(simplified(scene), SIZE)
    assert full.std() > 5
    assert levels_apart(basic, full) < 2


@pytest.mark.parametrize("spin", [0, 0.95])
def test_its_directions_are_those_of_the_reference_tracer(each_renderer, spin):
    scene = load_scene(None, {"hole.spin": spin, "camera.r": 12, "camera.theta": 70, "camera.phi": 40})
    x, y = np.random.default_rng(3).integers((0, 0), SIZE, (60, 2)).T
    known = reference.trace(scene, pixel_looks(scene, SIZE, np.stack([x, y], axis=1) + 0.5)).sky
    found = each_renderer.lens_map(scene, SIZE, "basic")[y, x]
    assert np.array_equal(np.isnan(found), np.isnan(known)) and np.isnan(known).any()
    assert np.nanmedian(np.linalg.norm(found - known, axis=1)) < 2e-4


@pytest.mark.parametrize("size, fov", [((640, 360), 60), ((160, 90), 60), ((320, 180), 110)])
def test_its_stars_are_where_the_full_pictures_are(renderer, size, fov):
    scene = load_scene(None, {"sky.image": "none", "sky.stars": "hipparcos", "camera.r": 200, "camera.fov": fov})
    basic, full = (np.sqrt(renderer.radiance(scene, size, quality)[..., 1]) for quality in ("basic", "normal"))
    assert np.corrcoef(basic.ravel(), full.ravel())[0, 1] > 0.7


def test_it_finds_a_stars_two_images(renderer):
    scene, star = load_scene(None, {"hole.spin": 0.5}), [[-0.95, 0.2, 0.24]]
    basic, full = (renderer.images(scene, (640, 360), star, quality) for quality in ("basic", "normal"))
    assert basic.pixel[:2] == pytest.approx(full.pixel[:2], abs=0.5)
    assert basic.magnification[:2] == pytest.approx(full.magnification[:2], rel=0.15)


def test_it_takes_few_programs_with_one_output_each(each_renderer):
    scene = load_scene("classroom", {"body.model": "probe", "film.bloom": 0, "film.auto_exposure": False})
    device = each_renderer.device
    each_renderer.render(scene, (64, 36), "basic")
    with mock.patch.object(device, "draw") as draw, mock.patch.object(device, "dispatch") as dispatch:
        each_renderer.frame(scene.updated({"camera.r": 25}), (64, 36), "basic")
    programs, targets = zip(*(call.args[:2] for call in draw.call_args_list), strict=True)
    assert len(set(programs)) <= 5 and len(targets) <= 7 and not dispatch.called
    assert all(len(target.textures) == 1 for target in targets)


@pytest.mark.parametrize("size", [(356, 200), (640, 360), (1280, 720)])
def test_the_disks_thin_second_image_is_unbroken(renderer, size):
    """Above the shadow it is a pixel or two wide. Each column's light is summed across it."""
    changes = {"disk.structure": 0, "disk.inner": 9, "camera.roll": 0, "sky.image": "none", "camera.theta": 80}
    scene = load_scene("classroom", PLAIN | changes)
    shadow = np.isnan(renderer.lens_map(scene, size, "basic")[..., 0])
    light, columns = renderer.radiance(scene, size, "basic")[..., 0], np.flatnonzero(shadow.any(axis=0))
    middle, reach = columns[len(columns) // 4 : -len(columns) // 4], size[1] // 100
    sums = np.array([light[top - reach : top + reach + 1, x].sum() for x in middle for top in [shadow[:, x].argmax()]])
    assert sums.min() > 0.4 * np.median(sums) > 0


def test_the_count_of_rays_is_that_of_the_latest_picture(renderer):
    scene = load_scene("classroom")
    renderer.render(scene, (64, 36))
    adaptive = renderer.count_rays()
    renderer.render(scene, (64, 36), "basic")
    assert renderer.count_rays() == 2 * 33 * 19 + 65 * 37 != adaptive
    renderer.render(scene, (64, 36))
    assert renderer.count_rays() == adaptive


def test_tiles_make_the_same_picture(renderer):
    scene = load_scene("classroom", {"sky.image": "grid", "sky.stars": "none"})
    whole, tiled = (renderer.render(scene, (300, 170), "basic", tile=tile).astype(int) for tile in (None, 128))
    assert abs(whole - tiled).max() <= 1

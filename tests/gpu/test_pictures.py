"""Whole pictures: tiles, samples, projections, stereo, the user's own flare, the split and false color."""

import numpy as np
import pytest
from pictures import averaged_down
from PIL import Image
from scipy import ndimage

from bhtrace import InputError, load_scene
from bhtrace.assets.images.colors import linear
from bhtrace.gpu.passes.false_color import LEGENDS
from bhtrace.physics.camera.view import aimed_along, camera_axes, look_pixels, pixel_looks

STARS = {"sky.stars": "hipparcos", "stars.spikes": 1, "stars.brightness": 10}
FLAT = {"hole.lensing": False, "camera.r": 10000, "camera.phi": 180}  # facing +x, with +z up and -y on the right


def levels_apart(first, second):
    return np.abs(first.astype(int) - second).max()


def centroid(light):
    return np.add(ndimage.center_of_mass(light[..., 1].astype(float))[::-1], 0.5)


@pytest.fixture
def star_at(tmp_path):
    def settings(ra, dec):
        path = tmp_path / f"{ra} {dec}.csv"
        path.write_text(f"ra,dec,mag,bv\n{ra},{dec},2,0.6\n")
        return {"sky.image": "none", "sky.stars": path, "stars.ra_unit": "degrees"}

    return settings


@pytest.mark.parametrize(
    ("preset", "settings", "samples"),
    [
        ("gargantua", STARS, 1),
        ("gargantua", STARS | {"overlay.split": 0.4}, 3),
        ("volume", {"disk.haze": 0.2}, 1),
        (None, STARS | {"hole.spin": 0.999, "camera.r": 5, "camera.motion": "orbit", "stars.shutter": 0.2}, 1),
        ("starless", STARS | {"camera.projection": "equirect"}, 1),
        ("starless", STARS | {"camera.projection": "fisheye", "camera.tilt": 30}, 1),
    ],
)
def test_tiles_match_the_whole_picture(renderer, preset, settings, samples):
    scene, size = load_scene(preset, settings), (450, 264)
    whole, tiled = (renderer.render(scene, size, samples=samples, tile=tile) for tile in (None, 128))
    assert levels_apart(whole, tiled) <= 1


def test_a_picture_wider_than_any_texture(renderer):
    scene = load_scene(None, {"sky.image": "swatches"})
    wide = renderer.radiance(scene, (20000, 8))
    assert wide[:, 2500::5000].mean(axis=0) == pytest.approx(renderer.radiance(scene, (2500, 1))[0, 312::625], abs=0.02)
    assert renderer.lens_map(scene, (20000, 8))[4, 100] == pytest.approx(
        renderer.trace(scene, pixel_looks(scene, (20000, 8), np.array([100.5, 4.5]))).sky[0], abs=1e-4
    )


def test_samples_approach_a_larger_picture_averaged_down(renderer):
    scene, steps = load_scene("swatch-disk"), []
    truth = averaged_down(renderer.radiance(scene, (1280, 720), "exact"), 8)
    one = renderer.radiance(scene, (160, 90))
    many = renderer.radiance(scene, (160, 90), samples=16, progress=lambda *step: steps.append(step))
    assert np.abs(many - truth).mean() < 0.5 * np.abs(one - truth).mean()
    assert steps == [(done, 16) for done in range(1, 17)]


@pytest.mark.parametrize("options", [{"samples": 0}, {"samples": 10**6}, {"samples": 1.5}, {"tile": 0}])
def test_bad_options_are_refused(renderer, options):
    with pytest.raises(InputError, match=next(iter(options))):
        renderer.render(load_scene(), (8, 8), **options)


@pytest.mark.parametrize(
    ("camera", "ra", "dec", "pixel"),
    [
        ({}, 330, 0, (200 + 200 * np.tan(np.radians(30)), 100)),
        ({"projection": "equirect"}, 135, 30, (50, 200 / 3)),
        ({"projection": "equirect"}, 270, -72, (300, 180)),
        ({"projection": "fisheye"}, 300, 0, (200 + 200 / 3, 100)),
        ({"projection": "fisheye", "fov": 240}, 180, 75, (200, 12.5)),
        ({"projection": "fisheye", "tilt": 45}, 0, 9, (200, 140)),
    ],
)
def test_a_star_lands_on_its_pixel(each_renderer, star_at, camera, ra, dec, pixel):
    scene = load_scene(None, FLAT | star_at(ra, dec) | {f"camera.{key}": value for key, value in camera.items()})
    assert centroid(each_renderer.radiance(scene, (400, 200))) == pytest.approx(pixel, abs=0.1)


def test_a_star_in_a_panorama_keeps_its_light_at_any_latitude_and_across_the_seam(renderer, star_at):
    area = np.cos(np.radians(np.arange(89.75, -90, -0.5)))[:, None]
    fluxes = [
        (
            renderer.radiance(load_scene(None, FLAT | star_at(*place) | {"camera.projection": "equirect"}), (720, 360))[
                ..., 1
            ]
            * area
        ).sum()
        for place in [(40, 0), (180, 10), (179.9, 60), (300, -84)]
    ]
    assert fluxes == pytest.approx([fluxes[0]] * 4, rel=0.01)


def test_a_panoramas_flare_goes_round_its_seam(renderer):
    scene = load_scene("gargantua", {"camera.projection": "equirect", "camera.r": 30, "camera.yaw": 157.5})
    turned = renderer.radiance(scene.updated({"camera.yaw": -22.5}), (512, 256))
    assert np.abs(np.roll(turned, 256, axis=1) - renderer.radiance(scene, (512, 256))).mean() < 0.01 * turned.mean()


def test_a_panorama_loaded_back_as_the_sky_gives_the_same_view(renderer, tmp_path):
    panorama = load_scene(None, FLAT | {"sky.image": "starmap", "sky.brightness": 0.5, "camera.projection": "equirect"})
    Image.fromarray(renderer.render(panorama, (2048, 1024))).save(tmp_path / "sky.png")
    view = load_scene("nebula", {"sky.image": "starmap", "sky.brightness": 0.5, "camera.phi": 70})
    again = view.updated({"sky.image": tmp_path / "sky.png", "sky.brightness": 1})
    difference = renderer.render(view, (320, 180)).astype(float) - renderer.render(again, (320, 180))
    assert np.sqrt(np.mean(difference**2)) < 2


@pytest.mark.parametrize("projection", ["equirect", "fisheye"])
def test_lensing_and_the_disk_are_traced_in_every_projection(renderer, projection):
    settings = {"camera.projection": projection, "camera.tilt": 25, "camera.r": 25, "camera.theta": 60}
    scene, size = load_scene("swatch-disk", settings), (360, 240)
    pixels = np.stack(np.mgrid[0:240, 0:360][::-1], axis=-1) + 0.5
    looks = pixel_looks(scene, size, pixels)
    shown = np.isfinite(look_pixels(scene, size, looks)[..., 0])
    assert look_pixels(scene, size, looks)[shown] == pytest.approx(pixels[shown], abs=1e-6)
    rays = renderer.trace(scene, looks.reshape(-1, 3))
    assert (
        np.nanpercentile(np.linalg.norm(renderer.lens_map(scene, size) - rays.sky.reshape(240, 360, 3), axis=2), 99)
        < 0.003
    )
    hit, lit = np.isfinite(rays.disk_r[:, 0]).reshape(240, 360), renderer.radiance(scene, size).any(axis=2)
    assert lit[ndimage.binary_erosion(hit & shown)].all()
    assert lit[~ndimage.binary_dilation(hit & shown)].mean() < 0.005


def test_a_dome_is_black_outside_its_circle(renderer):
    picture = renderer.render(load_scene("nebula", {"camera.projection": "fisheye", "film.bloom": 0.5}), (128, 128))
    radius = np.hypot(*np.mgrid[-63.5:64, -63.5:64])
    assert not picture[radius > 64.5].any()
    assert picture[(radius > 60) & (radius < 63)].any(axis=1).all()


def test_a_pinhole_cannot_be_as_wide_as_a_dome():
    with pytest.raises(InputError, match=r"camera\.fov.*pinhole"):
        load_scene(None, {"camera.fov": 180})


@pytest.mark.parametrize("pitch", [0, 35, 90])
def test_angles_are_recovered_from_axes(pitch):
    scene = load_scene(
        "nebula", {"camera.yaw": 140, "camera.pitch": pitch, "camera.roll": -70, "camera.motion": "orbit"}
    )
    assert camera_axes(aimed_along(scene, camera_axes(scene))) == pytest.approx(camera_axes(scene), abs=1e-9)


def test_stereo_puts_the_hole_on_the_screen_and_the_stars_behind_it(renderer, star_at):
    scene = load_scene(None, FLAT | {"camera.r": 30, "camera.depth": 0.03, "camera.stereo": "side-by-side"})
    starry = scene.updated(star_at(0, 15))
    left, right = np.split(renderer.radiance(starry, (800, 200)), 2, axis=1)
    assert centroid(right) - centroid(left) == pytest.approx((0.03 * 400, 0), abs=0.1)
    for eye in np.split(renderer.radiance(scene, (800, 200)), 2, axis=1):
        assert centroid(eye == 0) == pytest.approx((200, 100), abs=0.1)
    assert np.array_equal(
        renderer.radiance(starry.updated({"camera.stereo": "top-bottom"}), (400, 400)), np.vstack([left, right])
    )
    anaglyph = renderer.radiance(starry.updated({"camera.stereo": "anaglyph"}), (400, 200))
    assert np.array_equal(anaglyph, np.dstack([left[..., 0], right[..., 1:]]))
    assert renderer.frame(starry, (801, 200)).size == (801, 200)


def test_flare_from_the_users_picture_has_its_shape_and_keeps_the_light(renderer, star_at, tmp_path):
    ghost = np.zeros((100, 400, 3), np.uint8)
    ghost[28:32, 238:242] = 255  # 40 pixels to the right of the middle, and 20 above
    Image.fromarray(ghost).save(tmp_path / "psf.png")
    scene = load_scene(None, FLAT | star_at(10, -5))
    flared = scene.updated({"film.bloom": 1, "film.psf": tmp_path / "psf.png"})
    plain, spread = renderer.radiance(scene, (400, 200)), renderer.radiance(flared, (400, 200))
    assert spread.sum() == pytest.approx(plain.sum(), rel=0.01)
    assert centroid(spread) - centroid(plain) == pytest.approx((40, -20), abs=0.8)
    assert levels_apart(renderer.render(flared, (400, 200)), renderer.render(flared, (400, 200), tile=128)) <= 1
    Image.new("RGB", (9, 9)).save(tmp_path / "black.png")
    with pytest.raises(InputError, match="all black"):
        renderer.render(flared.updated({"film.psf": tmp_path / "black.png"}), (40, 20))


def test_the_split_has_deflection_off_on_the_left(each_renderer):
    scene = load_scene("starless", STARS | {"film.bloom": 0})
    changes = {"overlay.split": 0.45}, {"hole.lensing": False}, {}
    split, flat, bent = (each_renderer.render(scene.updated(change), (200, 120)) for change in changes)
    assert np.array_equal(split, np.hstack([flat[:, :90], bent[:, 90:]]))


def read_legend(renderer, scene, size):
    """The quantity that each pixel's color stands for."""
    legend = LEGENDS[scene.overlay.false_color]
    steps = np.linspace(0, len(legend.colors) - 1, 400)
    ramp = np.stack([np.interp(steps, range(len(each)), each) for each in linear(np.transpose(legend.colors) / 255)], 1)
    nearest = np.abs(renderer.radiance(scene, size)[:, :, None] - ramp).sum(axis=3).argmin(axis=2)
    return np.linspace(*legend.span, 400)[nearest]


def test_false_color_reads_as_its_legend_says(renderer):
    size, columns = (320, 8), np.arange(5, 100, 7)
    scene = load_scene(
        None, {"camera.r": 14, "camera.motion": "orbit", "camera.aim": "shadow", "camera.fov": 120, "film.bloom": 0.5}
    )
    looks = [
        pixel_looks(scene, size, np.add(np.c_[columns, 0 * columns], at)) for at in [(0.5, 4.5), (0.6, 4.5), (0.5, 4.6)]
    ]
    rays = [renderer.trace(scene, each) for each in looks]
    seen, sky = (np.einsum("ij,ij->i", np.cross(x - n, y - n), n) for n, x, y in (looks, [each.sky for each in rays]))
    shift, magnification, order = (
        read_legend(renderer, scene.updated({"overlay.false_color": mode}), size)[4, columns]
        for mode in ("shift", "magnification", "order")
    )
    assert shift == pytest.approx(np.log2(rays[0].shift), abs=0.01)
    mild = abs(seen / sky) < 10
    assert magnification[mild] == pytest.approx(np.log2(abs(seen / sky))[mild], abs=0.3)
    assert order[mild] == pytest.approx((seen / sky < 0)[mild].astype(float), abs=0.02)
    assert 0 < order.mean() < 1


@pytest.mark.parametrize("mode", ["grid", "steps"])
def test_false_color_shows_that_the_work_is_done_beside_the_shadow(renderer, mode):
    scene, size = load_scene(None, {"overlay.false_color": mode, "disk.model": "none"}), (640, 360)
    row = 2 ** read_legend(renderer, scene, size)[182]
    edge = np.isnan(renderer.lens_map(scene, size)[182, :, 0]).argmax()
    far, near = np.median(row[:40]), np.median(row[edge - 4 : edge - 1])
    assert near < far / 3 if mode == "grid" else near > 1.5 * far


def test_the_images_of_a_direction_are_listed_once_brightest_first(renderer):
    scene, size, star = load_scene(), (640, 360), np.array([-0.9, 0.4, 0]) / np.hypot(0.9, 0.4)
    images = renderer.images(scene, size, [star])
    assert len(images.star) == 2
    assert images.magnification[0] > 1 > images.magnification[1]
    assert renderer.trace(scene, pixel_looks(scene, size, images.pixel)).sky == pytest.approx(
        np.array([star] * 2), abs=1e-3
    )

"""bhtrace render: each kind of file, read back."""

import os
import sys

import numpy as np
import OpenEXR
import pytest
from PIL import Image

import bhtrace
from bhtrace import cli
from bhtrace.export import lens_file
from bhtrace.export.formats import FORMATS, STAMP

pytestmark = pytest.mark.usefixtures("exports_share_a_renderer")

SIZE = 65, 37
SETTINGS = {"sky.image": "grid", "disk.model": "blackbody", "camera.theta": 80, "film.exposure": 3}
PLAIN = ["grid", "--size", "65x37", *(word for item in SETTINGS.items() for word in ("--set", "{}={}".format(*item)))]
SCENE = bhtrace.load_scene("grid", SETTINGS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def render(*words):
    assert cli.main(["render", *words]) == 0


def test_a_png_reopens_as_its_scene_after_its_folder_has_moved(tmp_path):
    (tmp_path / "a").mkdir()
    Image.new("RGB", (64, 32), "teal").save("a/ciel d'été.png")
    render(*PLAIN, "-o", "a/first.PNG", "--set", "sky.image=a/ciel d'été.png")
    os.rename("a", "b")
    assert bhtrace.load_scene("b/first.PNG") == SCENE.updated({"sky.image": tmp_path / "b" / "ciel d'été.png"})
    render("b/first.PNG", "-o", "second.png", "--size", "65x37")
    assert np.array_equal(Image.open("second.png"), Image.open("b/first.PNG"))
    assert str(tmp_path).encode() not in (tmp_path / "second.png").read_bytes()


def test_any_other_png_is_explained(capsys):
    Image.new("RGB", (4, 4)).save("photo.png")
    assert cli.main(["render", "photo.png", "-o", "a.png"]) == 2
    assert "carries no scene" in capsys.readouterr().err


def test_jpeg_and_samples(renderer):
    render(*PLAIN, "-o", "a.jpg", "--samples", "4")
    with Image.open("a.jpg") as image:
        assert image.format == "JPEG"
        errors = [abs(np.asarray(image, int) - renderer.render(SCENE, SIZE, samples=n)).mean() for n in (4, 1)]
    assert errors[0] < min(3, errors[1])


def test_exr_holds_linear_light(renderer):
    render(*PLAIN, "-o", "a.exr")
    light = OpenEXR.File("a.exr").channels()["RGB"].pixels
    assert light.max() > 1 and np.array_equal(light, renderer.radiance(SCENE, SIZE))


def test_the_lens_map_holds_every_pixels_ray(renderer, monkeypatch):
    monkeypatch.setattr(lens_file, "_BAND", 700)
    render(*PLAIN, "-o", "a.npz")
    with np.load("a.npz", allow_pickle=False) as arrays:
        np.testing.assert_allclose(arrays["sky"], renderer.lens_map(SCENE, SIZE, "exact"), atol=2e-3)
        rays = renderer.trace(SCENE, arrays["look"][22])
        for name in "shift", "disk_r", "disk_shift", "disk_delay":
            np.testing.assert_allclose(arrays[name][22], getattr(rays, name), rtol=1e-3)
        assert np.isfinite(arrays["disk_phi"][22, :, 0]).any() and "blackbody" in str(arrays["scene"])


def test_a_domes_lens_map_is_empty_outside_its_circle():
    render(*PLAIN, "-o", "a.npz", "--set", "camera.projection=fisheye")
    with np.load("a.npz") as arrays:
        assert np.isfinite(arrays["look"][..., 0]).sum() == pytest.approx(np.pi * 18.5**2, rel=0.02)


def test_overlays_are_drawn_for_each_eye(renderer):
    both = {"camera.stereo": "side-by-side", "overlay.outline": True}
    render(
        *PLAIN,
        "--size",
        "400x200",
        "--set",
        "camera.stereo=side-by-side",
        "--set",
        "overlay.outline=true",
        "-o",
        "a.png",
    )
    marked = (np.asarray(Image.open("a.png")) != renderer.render(SCENE.updated(both), (400, 200))).any(axis=2)
    for half in np.split(marked[60:140], 2, axis=1):
        assert np.nonzero(half)[1].mean() == pytest.approx(100, abs=4)


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".exr"])
def test_a_frame_that_is_cut_short_loses_its_stamp(suffix, tmp_path):
    kind, path = FORMATS[suffix], tmp_path / f"a{suffix}"
    pixels = np.random.default_rng(1).integers(0, 255, (40, 40, 3)).astype("f4" if kind.linear else "u1")
    data = kind.encode(pixels, {STAMP: "abc"})
    for length, stamp in (len(data), "abc"), (len(data) - 99, None), (0, None):
        path.write_bytes(data[:length])
        assert kind.stamp_of(path) == stamp


def test_a_missing_extra_is_reported_before_rendering(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "OpenEXR", None)
    monkeypatch.delattr(bhtrace.Renderer, "capture")
    assert cli.main(["render", "-o", "a.exr"]) == 2
    assert "pip install OpenEXR" in capsys.readouterr().err and not os.listdir()

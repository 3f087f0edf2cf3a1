"""Skies as other tools save them: tagged panoramas, strips, folders of faces, and phones' formats."""

from pathlib import Path

import numpy as np
import OpenEXR
import pytest
from known_sky import assert_shows_the_world, faces, folder_of, panorama, world
from picture_files import eight_bits

from bhtrace.assets.images.colors import linear
from bhtrace.assets.images.pictures import read_picture
from bhtrace.assets.skies import read_sky

FAULTS = Path(__file__).parents[1] / "data" / "faults"


def xmp(**tags):
    elements = "".join(f"<GPano:{name}>{value}</GPano:{name}>" for name, value in tags.items())
    return f"<x><GPano:ProjectionType>equirectangular</GPano:ProjectionType>{elements}</x>".encode()


def test_a_cropped_sphere_is_placed_by_its_tags():
    whole = read_sky(FAULTS / "cropped-sphere.jpg", "auto").patches[0].picture.light()
    assert whole.shape == (128, 256, 4) and not whole[:36, :, :3].any()
    assert (whole[36:] == read_picture(FAULTS / "cropped-sphere.jpg").light()).all()


def test_a_resized_crop_may_run_over_the_side(tmp_path):
    tags = xmp(
        FullPanoWidthPixels=256, CroppedAreaImageWidthPixels=80, CroppedAreaLeftPixels=216, CroppedAreaTopPixels=20
    )
    path = eight_bits(tmp_path / "a.jpg", np.full((30, 40, 3), 255), xmp=tags)
    want = np.zeros((64, 128))
    want[10:40, :20] = want[10:40, 108:] = 1
    assert read_sky(path, "auto").patches[0].picture.light()[..., 0] == pytest.approx(want)


def test_pitch_and_roll_level_the_horizon(renderer, tmp_path):
    ahead, left, up = np.moveaxis(panorama() - 0.5, 2, 0)
    tilted = np.dstack([left, -up, ahead])  # The camera looks straight up, with its right side rolled down.
    tilted[..., 0] *= -1
    tags = xmp(PosePitchDegrees=90, PoseRollDegrees=90)
    path = eight_bits(tmp_path / "a.webp", np.rint(255 * world(tilted)), xmp=tags, lossless=True)
    assert_shows_the_world(renderer, path)


def test_openexr_says_what_it_is(renderer, tmp_path, caplog):
    s, t = np.meshgrid(*2 * [(2 * np.arange(32) + 1) / 32 - 1])
    one = np.ones_like(s)
    table = (one, -t, s), (-one, -t, -s), (s, one, -t), (s, -one, t), (-s, -t, one), (s, -t, -one)
    cube = np.vstack([world(np.dstack([z, x, y])) for x, y, z in table])
    for name, kind, values in ("a", OpenEXR.ENVMAP_CUBE, cube), ("b", OpenEXR.ENVMAP_LATLONG, panorama().repeat(2, 0)):
        OpenEXR.File({"envmap": kind}, {"RGB": linear(values).astype("f4")}).write(str(tmp_path / f"{name}.exr"))
        assert_shows_the_world(renderer, tmp_path / f"{name}.exr")
    assert not caplog.text


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4, 5), (4, 0, 5, 1, 2, 3), (1, 4, 0, 5, 2, 3), (5, 3, 4, 1, 0, 2)])
@pytest.mark.parametrize("stack", [np.hstack, np.vstack])
def test_a_strip_in_any_usual_order(renderer, tmp_path, order, stack):
    assert_shows_the_world(renderer, eight_bits(tmp_path / "a.png", stack([faces()[index] for index in order])))


def test_a_long_photograph_is_not_a_strip(tmp_path, caplog):
    ramp = np.linspace(0, 255, 192)[None, :, None] * np.ones((32, 1, 3))
    assert read_sky(eight_bits(tmp_path / "a.png", ramp), "auto").kind == "photo"
    assert "do not make a cube" in caplog.text


@pytest.mark.parametrize("name", ["strip-6x1.png", "faces-0-to-5", "faces-right1"])
def test_the_sample_cubes_are_smooth(name, caplog):
    sky = read_sky(FAULTS / name, "auto")
    assert sky.kind == "cube" and "do not meet" not in caplog.text
    right, front = (sky.patches[side].picture.light() for side in (0, 4))
    assert np.abs(front[:, -1] - right[:, 0]).max() < 0.06


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("sky{}", "right left up down front back"),
        ("sky{}", "rt lf up dn ft bk"),
        ("{}_2048", "px nx py ny pz nz"),
        ("back_yard_{}_4k", "right left top bottom front back"),
        ("pano_{}", "r l u d f b"),
        ("sky{}", "+x -x +y -y +z -z"),
        ("sky_{}", "xpos xneg ypos yneg zpos zneg"),
        ("sky{}", "1 2 3 4 5 6"),
        ("{}_sky", "00 01 02 03 04 05"),
    ],
)
def test_the_usual_namings(tmp_path, caplog, pattern, words):
    sky = read_sky(folder_of(tmp_path, " ".join(map(pattern.format, words.split()))), "auto")
    for patch, face in zip(sky.patches, faces(), strict=True):
        assert (patch.picture.cut((0, 0, 32, 32))[..., :3] == face).all()
    assert not caplog.text


def test_seams_that_no_order_mends_get_a_note(tmp_path, caplog):
    read_sky(folder_of(tmp_path, "0 1 2 3 4 5", [255 - faces()[0], *faces()[1:]]), "auto")
    assert "do not meet at 4 of" in caplog.text


def test_avif_and_heic_are_read_upright():
    assert read_picture(FAULTS / "photo.avif").light()[..., :3].any()
    for name in "turned.avif", "turned.heic":  # stored 64x32 with a red left half, and tagged to turn clockwise
        light = read_picture(FAULTS / name).light()
        assert light.shape == (64, 32, 4)
        assert light[[8, 56], 16, :3] == pytest.approx(np.array([[1, 0, 0], [0, 0, 1]]), abs=0.05)


def test_an_infinite_sun_is_clamped(caplog):
    light = read_picture(FAULTS / "sun-inf.exr").light()
    assert light.max() == 65504 and "clamped" in caplog.text

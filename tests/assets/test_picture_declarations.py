"""Pictures that declare their colors, their crop or their two eyes, and those that are plainly no panorama."""

import gzip
import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from known_sky import FLAT, SIZE, panorama
from picture_files import eight_bits, png16
from PIL import ExifTags, Image

import bhtrace
from bhtrace import cli
from bhtrace.assets.images.colors import linear, make_profile
from bhtrace.assets.images.pictures import read_picture
from bhtrace.assets.skies import read_sky
from bhtrace.errors import InputError
from bhtrace.storage import TEXTURES

FAULTS = Path(__file__).parents[1] / "data" / "faults"
BARS = linear(np.array([(255, 255, 255), (255, 0, 0), (0, 255, 0), (118, 118, 118)]) / 255)


def shown(path, layout="auto"):
    return read_sky(path, layout).patches[0].picture


@pytest.mark.parametrize("name", ["hdr-colors-a.avif", "hdr-colors-b.heic", "hdr-colors-d.heic"])
def test_the_samples_have_white_red_green_and_gray(name):
    picture = read_picture(FAULTS / name)
    light = picture.light()[32, 16::32, :3]  # Near white, one step of PQ in 10 bits is 1%.
    assert picture.deep and light == pytest.approx(BARS, rel=0.02, abs=0.005)


# From the tables of ITU-R BT.2408: the signals of 26, 203 and 1000 nits in PQ, and of 18% gray and white in HLG.
@pytest.mark.parametrize(
    ("transfer", "signals", "light"),
    [(16, (0.38, 0.58, 0.7518), (26 / 203, 1, 1000 / 203)), (18, (0.38, 0.75), (0.18, 1))],
)
@pytest.mark.parametrize("form", ["png", "narrow png", "profile", "avif 8", "avif 10", "avif 12"])
def test_hdr_keeps_its_highlights(tmp_path, form, transfer, signals, light):
    path, values = tmp_path / "picture", np.tile(np.repeat(signals, 16)[None, :, None], (16, 1, 3))
    if form == "profile":
        profile = make_profile("rgb", 2.2) + b"cicp\0\0\0\0" + bytes([9, transfer, 0, 1])
        eight_bits(path := tmp_path / "a.png", np.rint(255 * values), icc_profile=profile)
    elif "png" in form:
        stored = 65535 * values if form == "png" else 256 * (16 + 219 * values)
        png16(path, np.rint(stored), (b"cICP", bytes([9, transfer, 0, form == "png"])))
    else:
        bits = int(form.split()[1])
        stored = np.rint((2**bits - 1) * values).astype("u1" if bits == 8 else "u2")
        path.write_bytes(imagecodecs.avif_encode(stored, 100, bitspersample=bits, primaries=9, transfer=transfer))
    assert read_picture(path).light()[8, 8::16, :3] == pytest.approx(np.outer(light, [1, 1, 1]), rel=0.02)


def test_primaries_that_are_declared_without_a_profile(tmp_path):
    """sRGB's red, as Display P3 and Adobe RGB write it."""
    png16(tmp_path / "p3", np.array([[[0.9175, 0.2003, 0.1386]]]) * 65535, (b"cICP", bytes([12, 13, 0, 1])))
    points = struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)
    png16(
        tmp_path / "adobe", np.array([[[0.8586, 0, 0]]]) * 65535, (b"gAMA", struct.pack(">I", 45471)), (b"cHRM", points)
    )
    exif = Image.Exif()
    exif[ExifTags.IFD.Exif] = {ExifTags.IFD.Interop: {ExifTags.Interop.InteropIndex: "R03"}}
    eight_bits(tmp_path / "camera.jpg", np.full((8, 8, 3), (219, 0, 0)), exif=exif, quality=100)
    for name in "p3", "adobe", "camera.jpg":
        assert read_picture(tmp_path / name).light()[0, 0, :3] == pytest.approx((1, 0, 0), abs=0.015), name


def test_an_avifs_clean_aperture_crops_it(tmp_path):
    values = np.zeros((32, 64, 3), "u1")
    values[8:24, 40:60] = 255
    content = eight_bits(tmp_path / "a.avif", values, quality=100, icc_profile=make_profile("rgb", 2.2)).read_bytes()
    start = content.index(b"colrprof") - 4  # The aperture takes the place of the profile, so that nothing moves.
    length = int.from_bytes(content[start : start + 4])
    aperture = (struct.pack(">I4s8i", length, b"clap", 20, 1, 32, 2, 18, 1, 0, 1)).ljust(length, b"\0")
    content = content[:start] + aperture + content[start + length :]
    links = content.index(b"ipma") + 15
    marked = bytes(link | 128 for link in content[links : links + content[links - 1]])  # as essential, which it must be
    (tmp_path / "a.avif").write_bytes(content[:links] + marked + content[links + len(marked) :])
    light = read_picture(tmp_path / "a.avif").light()
    assert light.shape == (16, 20, 4) and light.min() > 0.95


def test_a_band_with_no_sizes_keeps_its_shape(caplog):
    whole = shown(FAULTS / "gpano-bare-a.jpg").light()
    assert whole.shape == (256, 512, 4) and not whole[:96, :, :3].any() and not whole[160:, :, :3].any()
    assert (whole[96:160] == read_picture(FAULTS / "gpano-bare-a.jpg").light()).all()
    assert "covers 360 by 45 degrees" in caplog.text


def test_the_stereo_samples(caplog):
    top = read_picture(FAULTS / "stereo-sky-a.jpg").light()[:128]
    assert np.array_equal(shown(FAULTS / "stereo-sky-a.jpg").light(), top) and "its top half is shown" in caplog.text
    shown(FAULTS / "stereo-sky-b.jpg")
    assert 'If it is a stereo panorama, set sky.layout to "top-bottom"' in caplog.text
    assert shown(FAULTS / "stereo-sky-b.jpg", "top-bottom").size == (512, 128)


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".exr"])
@pytest.mark.parametrize(
    ("stereo", "size", "eye"),
    [
        ("top-bottom", "96x96", (96, 48)),
        ("top-bottom", "128x64", (128, 32)),
        ("side-by-side", "192x48", (96, 48)),
        ("none", "96x72", (96, 72)),
    ],
)
def test_one_eye_of_our_own_panoramas_is_the_whole_sky(tmp_path, suffix, stereo, size, eye):
    path, options = tmp_path / f"a{suffix}", ["--set=camera.projection=equirect", f"--set=camera.stereo={stereo}"]
    assert cli.main(["render", "grid", *options, "--size", size, "--quality", "draft", "-o", str(path)]) == 0
    assert read_sky(path, "auto").kind == "panorama"
    assert np.array_equal(shown(path).light(), read_picture(path).light((0, 0, *eye)))


@pytest.mark.parametrize(("stack", "layout"), [(np.vstack, "top-bottom"), (np.hstack, "side-by-side")])
def test_an_untagged_pair_is_noticed_and_can_be_declared(tmp_path, caplog, stack, layout):
    path = eight_bits(tmp_path / "a.png", np.rint(255 * stack([panorama(), np.roll(panorama(), 1, axis=1)])))
    read_sky(path, "auto")
    assert f'"{layout}"' in caplog.text
    assert shown(path, layout).light()[..., :3] == pytest.approx(linear(panorama()), abs=0.005)


@pytest.mark.parametrize(
    ("name", "note"), [("oval-map-a.jpg", "an oval all-sky map"), ("two-fisheyes.jpg", "Stitch it")]
)
def test_the_samples_that_are_no_panorama(caplog, name, note):
    read_sky(FAULTS / name, "panorama")
    assert not caplog.text
    read_sky(FAULTS / name, "auto")
    assert note in caplog.text


@pytest.fixture(scope="module")
def milky_way():
    with Image.open(next(TEXTURES.glob("starmap*"))) as image:
        return np.asarray(image.convert("RGB").resize((800, 400), Image.Resampling.BOX))


X, Y = np.meshgrid(np.linspace(-1, 1, 800), np.linspace(-1, 1, 400))
OUTLINES = {
    "oval all-sky": [np.hypot(X, Y) < 1, np.hypot(X, Y) < 0.88, np.abs(X) < np.cos(np.pi / 2 * Y)],
    "two fisheye": [np.hypot(2 * np.abs(X) - 1, Y) < radius for radius in (0.93, 1.04)],
    "a fisheye": [np.hypot(2 * X, Y) < 1],
    "blank border": [np.maximum(np.abs(X), np.abs(Y)) < 0.9],
}


@pytest.mark.parametrize("ground", [0, 255])
@pytest.mark.parametrize("note", OUTLINES)
def test_a_shape_on_a_blank_ground_is_named(tmp_path, caplog, milky_way, note, ground):
    for inside in OUTLINES[note]:
        for picture in milky_way, 255 * panorama(800):
            caplog.clear()
            read_sky(eight_bits(tmp_path / "a.jpg", np.where(inside[..., None], picture, ground)), "auto")
            assert note in caplog.text


def test_true_panoramas_get_no_note(renderer, tmp_path, caplog, milky_way):
    stars = 255 * (np.random.default_rng(1).random((400, 800, 1)) < 0.01) * np.ones(3)
    checks = 255 * (((X + 1) * 18 // 1 + (Y + 1) * 9 // 1) % 2)[..., None] * np.ones(3)
    pictures = [milky_way, stars, checks, 0 * stars, milky_way * (np.abs(Y) < 0.6)[..., None], 255 * panorama()]
    for image in "grid", "nebula", "swatches":
        scene = bhtrace.load_scene(None, FLAT | {"sky.image": image, "camera.projection": "equirect"})
        pictures.append(renderer.render(scene, (4 * SIZE[0], 4 * SIZE[1]))[..., :3])
    for picture in pictures:
        read_sky(eight_bits(tmp_path / "a.png", picture), "auto")
    assert "look" not in caplog.text


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(("name", "kind"), [("fits-sky-a.fits", "a FITS file"), ("fits-sky-b.fits", "a HEALPix map")])
def test_fits_as_a_sky_says_what_to_export(tmp_path, name, kind, pack):
    (tmp_path / name).write_bytes(pack((FAULTS / name).read_bytes()))
    with pytest.raises(InputError, match=f"it is {kind}.*Export it as a PNG.*equirectangular"):
        read_sky(tmp_path / name, "auto")


@pytest.mark.parametrize(("name", "layout"), [("far-sky-a.jpg", "panorama"), ("far-sky-b.png", "cross")])
def test_the_far_sky_has_a_layout_of_its_own(renderer, caplog, name, layout):
    view = {"hole.kind": "wormhole", "camera.r": -10000, "camera.projection": "equirect", "wormhole.sky": FAULTS / name}
    guessed = renderer.render(bhtrace.load_scene(None, view | {"sky.layout": layout}), SIZE)
    assert "set wormhole.layout to" in caplog.text and "sky.layout" not in caplog.text
    caplog.clear()
    told = renderer.render(bhtrace.load_scene(None, view | {"wormhole.layout": layout}), SIZE)
    assert "is shown as" not in caplog.text
    assert (told[..., :3].max(axis=2) > 100).mean() > 0.9 > (guessed[..., :3].max(axis=2) > 100).mean()

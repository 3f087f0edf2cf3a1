"""Panoramas and stereo pairs say what they are, and a video that its codec cannot hold is refused with the limit."""

import re
import struct
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import av
import numpy as np
import pytest
from PIL import Image

from bhtrace import cli, load_scene
from bhtrace.errors import InputError
from bhtrace.export.formats import FORMATS, STAMP
from bhtrace.export.layout import FLAT, Layout
from bhtrace.export.video import H264, PRORES

pytestmark = pytest.mark.usefixtures("exports_share_a_renderer")

PANORAMA = ["grid", "--size", "64x64", "--set", "camera.projection=equirect", "--set", "camera.stereo=top-bottom"]
GPANO = "{http://ns.google.com/photos/1.0/panorama/}"
EQUIRECTANGULAR = 0  # FFmpeg's AVSphericalProjection
STEREO = {"mono": 0, "left-right": 1, "top-bottom": 2}  # FFmpeg's AVStereo3DType
FRAMES = np.random.default_rng(0).integers(0, 256, (3, 32, 64, 3), np.uint8)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def played(path):
    """The projection and the stereo layout that FFmpeg finds, or None for each that it does not, and the pixels."""
    with av.open(str(path)) as video:
        assert "comment" not in video.metadata
        frames = list(video.decode(video=0))
        found = {kind.name: struct.unpack_from("i", bytes(data))[0] for kind, data in frames[0].side_data.items()}
        return found.get("SPHERICAL"), found.get("STEREO3D"), [frame.to_ndarray(format="rgb24") for frame in frames]


@pytest.mark.parametrize("video", [H264, PRORES], ids=["mp4", "mov"])
@pytest.mark.parametrize("layout", [Layout(True, mode) for mode in STEREO] + [Layout(False, "left-right")], ids=str)
def test_tags_are_read_and_leave_the_frames_alone(video, layout):
    video.write(FRAMES, Path("flat"), (64, 32), Fraction(10))
    video.write(FRAMES, Path("tagged"), (64, 32), Fraction(10), layout)
    flat, tagged = played("flat"), played("tagged")
    assert flat[:2] == (None, None)
    assert tagged[:2] == (EQUIRECTANGULAR if layout.spherical else None, STEREO[layout.stereo])
    assert np.array_equal(flat[2], tagged[2])


@pytest.mark.parametrize("video", [H264, PRORES], ids=["mp4", "mov"])
def test_the_spherical_boxes_follow_the_codecs_own_and_precede_the_optional_ones(video):
    video.write(FRAMES, Path("tagged"), (64, 32), Fraction(10), Layout(True, "top-bottom"))
    description = Path("tagged").read_bytes().partition(b"stsd")[2].partition(b"stts")[0]
    kinds = re.findall(b"avcC|st3d|sv3d|colr|pasp|btrt|fiel", description)
    needed = [b"avcC"] * (video is H264) + [b"st3d", b"sv3d"]
    assert kinds[: len(needed)] == needed and b"colr" in kinds[len(needed) :]


def test_a_player_that_knows_only_version_1_finds_the_tags():
    H264.write(FRAMES, Path("new"), (64, 32), Fraction(10), Layout(True, "top-bottom"))
    Path("old").write_bytes(Path("new").read_bytes().replace(b"sv3d", b"free").replace(b"st3d", b"free"))
    assert played("old")[:2] == (EQUIRECTANGULAR, STEREO["top-bottom"])


def test_a_movie_is_tagged_from_its_scene():
    assert cli.main(["movie", *PANORAMA, "-o", "a.mp4", "--fps", "2", "--seconds", "1"]) == 0
    assert played("a.mp4")[:2] == (EQUIRECTANGULAR, STEREO["top-bottom"])


def test_a_lesson_that_changes_its_projection_is_not_tagged(capsys, caplog):
    Path("a.toml").write_text('scene = "grid"\n[[step]]\n[[step]]\ncamera.projection = "equirect"\n')
    assert cli.main(["movie", "a.toml", "-o", "a.mp4", "--size", "64x32", "--fps", "4", "--seconds", "1"]) == 0
    assert played("a.mp4")[:2] == (None, None)
    assert "no 360-degree or stereo tags" in capsys.readouterr().err + caplog.text


def test_a_jpeg_has_photo_sphere_tags_for_one_eye_and_its_stereo_layout():
    assert cli.main(["render", *PANORAMA, "-o", "a.jpg"]) == 0
    with Image.open("a.jpg") as image:
        tags = ElementTree.fromstring(image.info["xmp"])[0][0].attrib
        assert image.app["APP3"] == b"_JPSJPS_\0\4\0\4\3\1"
    assert tags[GPANO + "ProjectionType"] == "equirectangular"
    for area in "FullPano", "CroppedAreaImage":
        assert (tags[f"{GPANO}{area}WidthPixels"], tags[f"{GPANO}{area}HeightPixels"]) == ("64", "32")


@pytest.mark.parametrize("layout", [FLAT, Layout(True), Layout(False, "left-right")], ids=str)
def test_a_jpeg_has_only_the_tags_that_are_true_and_keeps_its_stamp(layout):
    data = FORMATS[".jpg"].encode(FRAMES[0], {STAMP: "abc"}, layout)
    assert (b"GPano" in data, b"_JPSJPS_" in data) == (layout.spherical, layout.stereo != "mono")
    Path("a.jpg").write_bytes(data)
    assert FORMATS[".jpg"].stamp_of(Path("a.jpg")) == "abc"


def test_an_anaglyph_dome_is_one_flat_picture():
    assert Layout.of(load_scene("grid").updated({"camera.projection": "fisheye", "camera.stereo": "anaglyph"})) == FLAT


@pytest.mark.parametrize(
    ("video", "size", "limit"),
    [
        (H264, (16386, 16), "16384 pixels wide"),
        (H264, (16, 16386), "16384 pixels tall"),
        (H264, (16384, 16384), "16128 pixels tall at that width"),
        (PRORES, (16384, 16130), "16128 pixels tall at that width"),
    ],
)
def test_a_size_beyond_the_codec_is_refused_with_the_limit(video, size, limit):
    with pytest.raises(InputError, match=f"at most {limit}"):
        video.check(size, Fraction(30))


def test_the_limit_is_the_encoders_own_and_comes_before_any_rendering(capsys):
    H264.check((16384, 16), Fraction(30))
    assert cli.main(["movie", "grid", "-o", "a.mp4", "--size", "16386x16"]) != 0
    assert "at most 16384 pixels wide" in capsys.readouterr().err
    assert not list(Path().iterdir())

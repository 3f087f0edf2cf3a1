"""A dome's manners, and the credits that each file carries."""

import av
import numpy as np
import OpenEXR
import pytest
from PIL import ExifTags, Image

from bhtrace import cli, load_scene, save_scene
from bhtrace.lessons.files import Caption
from bhtrace.moves.comfort import GENTLE_TURN, fastest_turn
from bhtrace.moves.shots import shot_of
from bhtrace.overlays.annotator import Annotator
from bhtrace.scene.schema import Keyframe

pytestmark = pytest.mark.usefixtures("exports_share_a_renderer")

DOME = {"camera.projection": "fisheye", "camera.tilt": 55}
SMALL = ["--size", "64x32"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_turn_of_an_orbit_is_measured_rightly():
    assert fastest_turn(shot_of(load_scene("grid", DOME), "orbit", 10, 0.5).at, 10).rate == pytest.approx(18, rel=1e-3)


@pytest.mark.parametrize(
    ("preset", "move", "seconds", "values"),
    [
        *(
            (preset, None, seconds, {})
            for preset in ("wormhole", "wormhole-tunnel", "classroom")
            for seconds in (None, 10)
        ),
        ("classroom", "fall", 10, {}),
        ("classroom", "fall", None, {"hole.spin": 0.99}),
        ("classroom", "coast", None, {"camera.motion": "orbit"}),
        ("orbiting-star", "ride", None, {}),
    ],
)
def test_built_in_moves_are_gentle_on_a_dome(preset, move, seconds, values):
    shot = shot_of(load_scene(preset, DOME | values), move, seconds)
    assert fastest_turn(shot.at, shot.seconds).rate < GENTLE_TURN + 0.5


def test_with_no_length_given_a_dome_still_gets_the_whole_move():
    orbit, passage = (shot_of(load_scene(preset, DOME), None, None) for preset in ("grid", "wormhole"))
    assert orbit.at(orbit.seconds).camera.phi - orbit.at(0).camera.phi == pytest.approx(360)
    assert passage.at(passage.seconds).camera.yaw == pytest.approx(180, abs=1)


@pytest.mark.parametrize(
    ("degrees", "projection", "warns"), [(90, "fisheye", 1), (15, "fisheye", 0), (90, "pinhole", 0)]
)
def test_fast_keyframes_are_warned_of_on_a_dome(caplog, degrees, projection, warns):
    frames = [Keyframe.of(0, {"camera.yaw": 0}), Keyframe.of(2, {"camera.yaw": degrees})]
    save_scene(load_scene("grid", {"camera.projection": projection}).with_keyframes(frames), "a.toml")
    assert cli.main(["movie", "a.toml", "-o", "a/", "--size", "16x16", "--fps", "1"]) == 0
    assert caplog.text.count("At 1 s the dome turns by 67 degrees a second") == warns == caplog.text.count("dizzy")


@pytest.mark.parametrize("size", [(700, 700), (900, 600)])
def test_captions_and_cards_are_inside_the_circle_and_level(renderer, size):
    white, (width, height) = np.full((*size[::-1], 3), 255, np.uint8), size
    y, x = np.ogrid[0.5 - height / 2 : height / 2, 0.5 - width / 2 : width / 2]
    radius, azimuth = np.hypot(x, y) / (height / 2), np.degrees(np.arctan2(x, y))
    caption, scene = Caption("I" * 70, "Title"), load_scene("grid", DOME)
    cards = scene.updated({"overlay.units": True, "overlay.scale": "auto"})
    covered = (Annotator(renderer).annotate(white, cards, caption) < 128).any(axis=2)
    assert covered.mean() > 0.04 and radius[covered].max() < 0.99 and abs(azimuth[covered]).max() < 80

    covered = (Annotator(renderer).annotate(white, scene, caption) < 128).any(axis=2)
    for middle in -40, 0, 40:  # The caption is at one height above the rim all along.
        radii = radius[covered & (abs(azimuth - middle) < 2)]
        assert (radii.min(), radii.max()) == pytest.approx((radius[covered].min(), radius[covered].max()), abs=0.012)


def credit_in(name):
    if name.endswith((".mp4", ".mov")):
        with av.open(name) as video:
            assert "comment" not in video.metadata and len(list(video.decode(video=0))) == 2
            return video.metadata["copyright"]
    if name.endswith(".exr"):
        return OpenEXR.File(name).header()["Copyright"]
    with Image.open(name) as image:
        exif = image.getexif().get(ExifTags.Base.Copyright)
        return exif or image.info.get("Copyright") or image.info["comment"].decode()


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.exr", "a.mp4", "a.mov", "a.gif", "360.mp4", "360.mov"])
def test_every_file_carries_its_credits_and_the_command_prints_them_once(capsys, name):
    command = ["render"] if name[-3:] in ("png", "jpg", "exr") else ["movie", "--fps", "2", "--seconds", "1"]
    panorama = ["--set", "camera.projection=equirect"] * name.startswith("360")
    assert cli.main([*command, "milky-way", "-o", name, *SMALL, *panorama]) == 0
    printed = capsys.readouterr()
    for words in "ESA/Gaia/DPAC", "CC BY-SA 3.0 IGO", "Hipparcos", "CC BY-NC 3.0 IGO":
        assert words in credit_in(name) and (printed.out + printed.err).count(words) == 1


def test_only_what_is_shown_is_credited(capsys):
    free = ["--set", "sky.image=nebula", "--set", "sky.stars=procedural"]
    assert cli.main(["render", "wormhole", "-o", "a.png", *SMALL, *free]) == 0
    assert credit_in("a.png") == "Rendered with bhtrace." and capsys.readouterr().out == "Wrote a.png\n"
    assert cli.main(["render", "wormhole", "-o", "a.png", *SMALL, *free, "--set", "wormhole.sky=starmap"]) == 0
    assert "Gaia" in credit_in("a.png") and "Hipparcos" not in credit_in("a.png")

"""Scene files, overrides, and what bad ones are told."""

import math
import shutil
import tomllib

import numpy as np
import pytest
from PIL import Image

from bhtrace import InputError, load_scene
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.files import DEFAULT_PRESET, presets
from bhtrace.scene.saving import save_scene


def write(folder, text):
    folder.mkdir(exist_ok=True)
    path = folder / "scene.toml"
    path.write_text(text, encoding="utf-8")
    return path


def refusal(*arguments):
    with pytest.raises(InputError) as caught:
        load_scene(*arguments)
    return str(caught.value)


def test_keys_left_out_take_their_plain_values(tmp_path):
    scene = load_scene(write(tmp_path, "[camera]\nphi = 15"))
    assert scene == load_scene(None, {"camera.phi": 15})
    assert (scene.hole.spin, scene.hole.lensing, scene.sky.image) == (0, True, "grid")
    assert (scene.camera.r, scene.camera.theta, scene.camera.motion, scene.camera.fov) == (20, 90, "hover", 90)


def test_overrides_win_over_the_file(tmp_path):
    scene = load_scene(write(tmp_path, "[camera]\nr = 8\nfov = 40"), {"camera.r": 30})
    assert (scene.camera.r, scene.camera.fov) == (30, 40)


def test_numpy_values_are_accepted():
    scene = load_scene(None, {"camera.r": np.float32(8), "sky.rotation": np.arange(3), "hole.lensing": np.False_})
    assert (scene.camera.r, scene.sky.rotation, scene.hole.lensing) == (8, (0, 1, 2), False)


def test_updating_leaves_the_original_alone():
    scene = Scene()
    assert (scene.updated({"camera.r": 5}).camera.r, scene.camera.r) == (5, 20)


@pytest.mark.parametrize("name", presets())
def test_a_preset_loads_from_any_folder(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_scene(name) != Scene()


def test_an_unknown_preset_gets_the_nearest():
    assert f"did you mean '{DEFAULT_PRESET}'" in refusal(DEFAULT_PRESET[:-1])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("camera.thta", "camera.theta"),
        ("camra.fov", "camera.fov"),
        ("camera.radius", "camera.r"),
        ("spin", "hole.spin"),
        ("camera.spin", "hole.spin"),
    ],
)
def test_an_unknown_key_gets_the_nearest(typed, meant, tmp_path):
    for message in refusal(None, {typed: 1}), refusal(write(tmp_path, f"{typed} = 1")):
        assert f"'{typed}'; did you mean '{meant}'" in message


@pytest.mark.parametrize(
    ("key", "value", "allowed"),
    [
        ("hole.spin", 1, "from -0.9999 to 0.9999"),
        ("camera.theta", -0.001, "from 0 to 180"),
        ("camera.r", 10001, "to 10000"),
        ("camera.r", "far", "a number"),
        ("camera.r", True, "a number"),
        ("camera.phi", math.nan, "a number"),
        ("camera.yaw", math.inf, "a number"),
        ("camera.motion", "fly", "hover, static, orbit, fall or custom"),
        ("camera.velocity", [0, 0], "three numbers"),
        ("sky.rotation", [0, 0, math.nan], "three numbers"),
        ("sky.seed", 1.5, "a whole number"),
        ("sky.image", 3, "or a path"),
        ("hole.lensing", "no", "true or false"),
    ],
)
def test_a_bad_value_gets_what_is_allowed(key, value, allowed):
    message = refusal(None, {key: value})
    assert message.startswith(f"{key} must be")
    assert allowed in message


@pytest.mark.parametrize("key", [key for key, setting in SETTINGS.items() if setting.low is not None])
def test_a_range_includes_its_ends_and_no_more(key):
    low, high = SETTINGS[key].low, SETTINGS[key].high
    for end, beyond in (low, low - 1), (high, high + 1):
        assert Scene().updated({"hole.kind": "wormhole", key: end}).get(key) == end  # which has every camera.r
        assert f"from {low:g} to {high:g}" in refusal(None, {key: beyond})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[camera]\nr = 8\ntheta = = 3\n", "line 3"),
        ("[sky]\nimage = grid\n", "line 2"),
        ("[hole]\nspin = 2\n", "hole.spin must be"),
        ("version = 2\n", "version is 2"),
        ('version = "1"\n', "without quotes"),
        ("time = .5\n", "a digit on each side"),
        ("[camera]\nfov = 50 degrees", "with no unit"),
        ("[camera]\nr: 5\n", "written with ="),
        ("{\\rtf1\\ansi time = 3}", "rich text"),
        ("[camera]\nr = 8\nR = 9\n", "once, whatever its letter case"),
        ('"Camera.R" = 8\ncamera.r = 9\n', "'camera.r' is given twice"),
        ('sky.image = " "', "sky.image must be"),
        ("[[keyframes]]\nseconds = 1", "did you mean 'keyframe'"),
        ("```toml\ntime = 3\n```\n", "backticks"),
        ('overlay.star = "a\\z"\n', "each backslash twice"),
        ("time = 1,5\n", "with a point"),
        ("camera = 3\n", "unknown key 'camera'"),
    ],
)
def test_a_broken_file_is_named_with_the_cause(text, cause, tmp_path):
    path = write(tmp_path, text)
    message = refusal(path)
    assert message.startswith(f"{path}: ")
    assert cause in message


def test_files_that_are_not_scenes_are_refused(tmp_path):
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    assert "not a PNG, or it is damaged" in refusal(tmp_path / "picture.png")
    Image.new("RGB", (2, 2)).save(tmp_path / "picture.png")
    assert "carries no scene" in refusal(tmp_path / "picture.png")
    assert "cannot be read" in refusal(tmp_path / "missing.toml")
    assert "cannot be read" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("assignment", "key", "value"),
    [
        ("camera.r=30", "camera.r", 30),
        (" hole.spin = -.5 ", "hole.spin", -0.5),
        ("sky.seed=7", "sky.seed", 7),
        ("hole.lensing=False", "hole.lensing", False),
        ("camera.motion=orbit", "camera.motion", "orbit"),
        ('camera.motion="orbit"', "camera.motion", "orbit"),
        ("sky.rotation=[1, 2, 3]", "sky.rotation", (1, 2, 3)),
        ("sky.rotation=( 1 2 −3 )", "sky.rotation", (1, 2, -3)),
        ("'Camera.R=30'", "camera.r", 30),
        ("Disk . Model=“Page Thorne”", "disk.model", "page-thorne"),
        ("overlay.false-color=SHIFT", "overlay.false_color", "shift"),
        ("sky.image=Nebula", "sky.image", "nebula"),
        ("sky.rotation=1,2,3e1", "sky.rotation", (1, 2, 30)),
    ],
)
def test_assignments_are_read_by_their_settings_kind(assignment, key, value):
    assert load_scene(None, parse_assignments([assignment])).get(key) == value


def test_the_last_assignment_wins_and_may_contain_an_equals_sign():
    assert parse_assignments(["sky.image=grid", "sky.image=a=b.png"]) == {"sky.image": "a=b.png"}


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("camera.r", "KEY=VALUE"),
        ("camera.r=", "camera.r must be a number"),
        ("camera.r=1,500", "decimals with a point"),
        ("disk.model=image", "disk.image must be"),
        ("camera.fvo=3", "did you mean 'camera.fov'"),
        ("sky.rotation=1,two,3", "three numbers"),
        ("hole.lensing=maybe", "true or false"),
    ],
)
def test_a_bad_assignment_is_explained(assignment, cause):
    with pytest.raises(InputError, match=cause):
        load_scene(None, parse_assignments([assignment]))


def test_a_path_is_relative_to_its_file_and_an_override_to_the_working_folder(tmp_path, monkeypatch):
    write(tmp_path / "scenes", '[sky]\nimage = "../skies/mine.png"')
    monkeypatch.chdir(tmp_path)
    assert load_scene("scenes/scene.toml").sky.image == str(tmp_path / "skies" / "mine.png")
    assert load_scene("scenes/scene.toml", {"sky.image": "other.png"}).sky.image == str(tmp_path / "other.png")
    assert load_scene("scenes/scene.toml", {"sky.image": "starmap"}).sky.image == "starmap"


def test_a_saved_scene_loads_unchanged(tmp_path):
    changes = {"hole.spin": 1 / 3, "camera.motion": "custom", "camera.velocity": (0.1, 0, -0.2), "sky.seed": 4}
    scene = load_scene(DEFAULT_PRESET, changes)
    save_scene(scene, tmp_path / "saved.toml")
    assert load_scene(tmp_path / "saved.toml") == scene
    assert tomllib.loads((tmp_path / "saved.toml").read_text(encoding="utf-8"))["version"] == 1
    assert [path.name for path in tmp_path.iterdir()] == ["saved.toml"]


@pytest.mark.parametrize("name", ["my sky é.png", "grid"])
def test_a_saved_scene_moves_with_its_pictures(name, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    save_scene(load_scene(None, {"sky.image": old / name}), old / "saved.toml")
    shutil.move(old, new)
    assert load_scene(new / "saved.toml").sky.image == str(new / name)


def test_saving_into_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        save_scene(Scene(), tmp_path / "missing" / "saved.toml")

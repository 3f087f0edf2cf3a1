"""Everything that a release offered still works. tests/data/README.md describes the files that each one saved."""

import inspect
import json
import pkgutil
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bhtrace
from bhtrace.cli import main
from bhtrace.export.timeline import scene_timeline
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.scene import SETTINGS
from bhtrace.web.address import SceneAddress
from bhtrace.web.navigation import Navigator

RELEASED = Path(__file__).resolve().parents[1] / "data" / "released"
RELEASES = ["9559601", "0c4c0b1"]
INTERFACES = {name: json.loads((RELEASED / name / "interface.json").read_text(encoding="utf-8")) for name in RELEASES}
LATEST = INTERFACES[RELEASES[-1]]

each_release = pytest.mark.parametrize("release", RELEASES)


def each_entry(part):
    entries = [(release, *entry) for release in RELEASES for entry in INTERFACES[release][part].items()]
    return [pytest.param(name, value, id=f"{release}-{name}") for release, name, value in entries]


def dotted(table, prefix=""):
    values = {}
    for key, value in table.items():
        values |= dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return values


def settings_of(scene, keys):
    """The scene's values, with lists in place of tuples, as TOML and JSON give them."""
    return json.loads(json.dumps({key: scene.get(key) for key in keys}))


@pytest.mark.parametrize(
    "name",
    [*(f"{release}/{name}.toml" for release in RELEASES for name in ("scene", "keyframes")), "0c4c0b1/wormhole.toml"],
)
def test_a_saved_scene_opens_whole_and_saves_again(name, tmp_path):
    table = tomllib.loads((RELEASED / name).read_text(encoding="utf-8"))
    saved = dotted({key: value for key, value in table.items() if key not in ("version", "keyframe")})
    scene = bhtrace.load_scene(RELEASED / name)
    assert settings_of(scene, saved) == saved and len(saved) > 50
    bhtrace.save_scene(scene, tmp_path / "a.toml")
    assert tomllib.loads((tmp_path / "a.toml").read_text(encoding="utf-8")).get("keyframe") == table.get("keyframe")


@each_release
def test_saved_keyframes_still_move_the_camera(release):
    timeline = scene_timeline(bhtrace.load_scene(RELEASED / release / "keyframes.toml"), None, None)
    assert timeline.seconds == 10
    assert [timeline.at(seconds)[0].camera.r for seconds in (0, 4)] == pytest.approx([60, 12])


@each_release
def test_a_released_lesson_keeps_its_steps(release):
    steps = read_lesson(RELEASED / release / "lesson.toml").steps
    captions, distances = zip(*INTERFACES[release]["lesson_steps"], strict=True)
    assert tuple(step.text for step in steps) == captions
    assert [step.scene.camera.r for step in steps] == pytest.approx(distances)


@each_release
def test_a_saved_png_opens_as_the_scene_that_it_shows(release, renderer):
    scene = bhtrace.load_scene(RELEASED / release / "picture.png")
    assert scene.hole.spin == 0.6
    with Image.open(RELEASED / release / "picture.png") as saved:
        difference = abs(renderer.render(scene, saved.size).astype(int) - np.asarray(saved.convert("RGB")))
    assert difference.mean() < 2


@pytest.mark.parametrize(("name", "released"), each_entry("calls"))
def test_a_function_takes_the_same_arguments_in_the_same_order(name, released):
    signature = inspect.signature(pkgutil.resolve_name(name))
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    assert [each.name for each in parameters[: len(released)]] == released
    assert all(each.default is not each.empty for each in parameters[len(released) :])


@pytest.mark.parametrize(("command", "flags"), each_entry("flags"))
def test_a_command_keeps_its_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(flags) <= set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out))


@each_release
def test_the_presets_and_lessons_open(release):
    assert set(INTERFACES[release]["presets"]) <= set(bhtrace.presets()) and set(INTERFACES[release]["lessons"]) <= set(
        lessons()
    )
    assert all(isinstance(bhtrace.load_scene(name), bhtrace.Scene) for name in INTERFACES[release]["presets"])
    assert all(read_lesson(name).steps for name in INTERFACES[release]["lessons"])


@each_release
def test_the_settings_keep_their_defaults_and_choices(release):
    scene = bhtrace.load_scene()
    assert settings_of(scene, INTERFACES[release]["defaults"]) == INTERFACES[release]["defaults"]
    for key, choices in INTERFACES[release]["choices"].items():
        assert [scene.updated({key: choice}).get(key) for choice in choices] == choices


@each_release
def test_the_released_manuals_examples_run(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec((RELEASED / release / "examples.txt").read_text(encoding="utf-8"), names)
    assert names["pixels"].shape == (360, 640, 3)  # from bhtrace.viewer.annotated
    assert names["crossing"].camera.r < names["halfway"].camera.r  # from bhtrace.physics.flight


def test_no_range_has_narrowed():
    for key, (low, high) in LATEST["ranges"].items():
        assert SETTINGS[key].low <= low and high <= SETTINGS[key].high, key


@pytest.fixture(scope="module")
def navigator():
    return Navigator(bhtrace.presets(), lessons(), bhtrace.load_scene, read_lesson, SceneAddress("classroom"))


def test_a_shared_address_opens_its_view(navigator):
    for address, settings in LATEST["scene_addresses"].items():
        state = navigator.opened(address)
        assert not state.message and settings_of(state.scene, settings) == settings, address
        assert address.startswith(f"#scene={navigator.scene_name(state)}") and state.paused == ("paused" in address)


@pytest.mark.parametrize("lesson", LATEST["lesson_addresses"])
def test_a_shared_address_opens_its_step_of_a_lesson(navigator, lesson):
    for address in LATEST["lesson_addresses"][lesson]:
        assert str(navigator.address(navigator.opened(address))) == address

"""Everything that the first release offered still works. tests/data/README.md describes the files that it saved."""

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

RELEASED = Path(__file__).resolve().parents[1] / "data" / "released"
INTERFACE = json.loads((RELEASED / "interface.json").read_text(encoding="utf-8"))


def dotted(table, prefix=""):
    values = {}
    for key, value in table.items():
        values |= dotted(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return values


def settings_of(scene, keys):
    """The scene's values, with lists in place of tuples, as TOML and JSON give them."""
    return json.loads(json.dumps({key: scene.get(key) for key in keys}))


@pytest.mark.parametrize("name", ["scene.toml", "keyframes.toml"])
def test_a_saved_scene_opens_whole_and_saves_again(name, tmp_path):
    table = tomllib.loads((RELEASED / name).read_text(encoding="utf-8"))
    saved = dotted({key: value for key, value in table.items() if key not in ("version", "keyframe")})
    scene = bhtrace.load_scene(RELEASED / name)
    assert settings_of(scene, saved) == saved and len(saved) > 50
    bhtrace.save_scene(scene, tmp_path / name)
    assert tomllib.loads((tmp_path / name).read_text(encoding="utf-8")).get("keyframe") == table.get("keyframe")


def test_saved_keyframes_still_move_the_camera():
    timeline = scene_timeline(bhtrace.load_scene(RELEASED / "keyframes.toml"), None, None)
    assert timeline.seconds == 10
    assert [timeline.at(seconds)[0].camera.r for seconds in (0, 4)] == pytest.approx([60, 12])


def test_a_released_lesson_keeps_its_steps():
    steps = read_lesson(RELEASED / "lesson.toml").steps
    captions, distances = zip(*INTERFACE["lesson_steps"], strict=True)
    assert tuple(step.text for step in steps) == captions
    assert [step.scene.camera.r for step in steps] == pytest.approx(distances)


def test_a_saved_png_opens_as_the_scene_that_it_shows(renderer):
    scene = bhtrace.load_scene(RELEASED / "picture.png")
    assert scene.hole.spin == 0.6
    with Image.open(RELEASED / "picture.png") as saved:
        difference = abs(renderer.render(scene, saved.size).astype(int) - np.asarray(saved.convert("RGB")))
    assert difference.mean() < 2


@pytest.mark.parametrize("name", INTERFACE["calls"])
def test_a_function_takes_the_same_arguments_in_the_same_order(name):
    signature = inspect.signature(pkgutil.resolve_name(name))
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    released = INTERFACE["calls"][name]
    assert [each.name for each in parameters[: len(released)]] == released
    assert all(each.default is not each.empty for each in parameters[len(released) :])


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(INTERFACE["flags"][command]) <= set(re.findall(r"--?[a-z][a-z-]*", capsys.readouterr().out))


def test_the_presets_and_lessons_open():
    assert set(INTERFACE["presets"]) <= set(bhtrace.presets()) and set(INTERFACE["lessons"]) <= set(lessons())
    assert all(isinstance(bhtrace.load_scene(name), bhtrace.Scene) for name in INTERFACE["presets"])
    assert all(read_lesson(name).steps for name in INTERFACE["lessons"])


def test_the_settings_keep_their_defaults_and_choices():
    scene = bhtrace.load_scene()
    assert settings_of(scene, INTERFACE["defaults"]) == INTERFACE["defaults"]
    for key, choices in INTERFACE["choices"].items():
        assert [scene.updated({key: choice}).get(key) for choice in choices] == choices


def test_the_released_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec((RELEASED / "examples.txt").read_text(encoding="utf-8"), names)
    assert names["pixels"].shape == (360, 640, 3)  # from bhtrace.viewer.annotated
    assert names["crossing"].camera.r < names["halfway"].camera.r  # from bhtrace.physics.flight

"""The page's address, and the states that it leads to and from. None of this needs a browser."""

from dataclasses import replace
from urllib.parse import quote

import numpy as np
import pytest
from keyboard import tried

from bhtrace import InputError, load_scene
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.files import presets
from bhtrace.scene.paths import is_path
from bhtrace.viewer.input.bindings import KEYS
from bhtrace.viewer.input.controls import KeyDown, KeyUp, advanced, handled
from bhtrace.viewer.state import documents
from bhtrace.viewer.state.lesson_editing import set_words
from bhtrace.web.address import LessonAddress, SceneAddress, addressed_scene, parse_address
from bhtrace.web.events import key_name
from bhtrace.web.navigation import Navigator

REFUSAL = "That address cannot be opened"


@pytest.fixture(scope="module")
def navigator():
    return Navigator(presets(), lessons(), load_scene, read_lesson, SceneAddress("classroom"))


def parsed(text):
    return parse_address(text, presets(), lessons(), "classroom")


def pressed(state, key):
    return advanced(handled(advanced(tried(handled, state, KeyDown(key)), 0.2), KeyUp(key)), 0.2)


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("#scene=grid&hole.spin=0.9", SceneAddress("grid", {"hole.spin": 0.9})),
        ("#lesson=shadow&step=3", LessonAddress("shadow", 3)),
        ("#lesson=shadow&step=3&answer=true", LessonAddress("shadow", 3, answer=True)),
        ("#lesson=shadow&step=3&quality=basic", LessonAddress("shadow", 3, quality="basic")),
        ("#scene=grid&circling=4", SceneAddress("grid", circling=4)),
        ("#scene=grid&quality=full", SceneAddress("grid", quality="full")),
        ("#scene=m87&sky.rotation=1,-2.5,3&paused=true", SceneAddress("m87", {"sky.rotation": [1, -2.5, 3]}, True)),
        ("#scene=grid&overlay.labels=shadow%3DA%26%C3%A9", SceneAddress("grid", {"overlay.labels": "shadow=A&é"})),
    ],
)
def test_an_address_is_read_and_written_the_same_way(text, address):
    assert parsed(text) == address
    assert str(address) == text


def test_an_address_that_is_typed_may_be_loose():
    assert parsed("#Lesson=Light%20Bends&") == LessonAddress("light-bends")
    assert parsed("#sky.image=Grid") == SceneAddress("classroom", {"sky.image": "grid"})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#scene=gird", "did you mean 'grid'"),
        ("#grid", "needs a value"),
        ("#scene=grid&scene=m87", "twice"),
        ("#scene=grid&hole.spn=1", "hole.spin"),
        ("#scene=grid&hole.spin=2", "from -0.9999 to 0.9999"),
        ("#scene=grid&camera.r=nan", "camera.r"),
        ("#scene=grid&camera.r=1", "horizon"),
        ("#scene=grid&disk.model=image", "disk.image"),
        ("#scene=grid&paused=maybe", "true or false"),
        ("#scene=grid&quality=best", "quality must be one of"),
        ("#step=3", "needs its lesson"),
        ("#lesson=shadow&step=0", "whole number"),
        ("#lesson=shadow&step=" + "9" * 5000, "whole number"),
        ("#lesson=shadow&step=99", "ends at step"),
        ("#lesson=shadow&hole.spin=0.5", "only a step"),
        ("#scene=%ff%00", "no scene"),
        ("#" + "&" * 9000, "characters"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_address_gives_its_cause_and_the_opening_scene(navigator, text, cause):
    state = navigator.opened(text)
    assert state.message.startswith(REFUSAL)
    assert cause in state.message
    assert state.scene == load_scene("classroom")
    assert state.teaching is None


def test_an_address_can_name_no_file(navigator, tmp_path):
    (own := tmp_path / "own.toml").write_text("version = 1")
    keys = ["scene", "lesson", *(key for key, setting in SETTINGS.items() if setting.path)]
    for path in (str(own), "../scenes/grid.toml", "..", "grid/../grid", "http://127.0.0.1/sky.png", "~", "C:\\a", ""):
        for key in keys:
            for text in (f"#{key}={path}", f"#{key.upper()}={quote(path, safe='')}", f"#{key}%3D{path}="):
                assert navigator.opened(text).message.startswith(REFUSAL), text


def test_no_setting_takes_a_path_or_a_url():
    for key in SETTINGS:
        for path in ("../sky.png", "/home/sky.png", "shadow=http://127.0.0.1/"):
            with pytest.raises(InputError):
                addressed_scene(Scene(), parsed(f"#{key}={path}").settings)


@pytest.mark.parametrize("name", ["grid", "classroom", "wormhole", "dropped-probe"])
def test_the_address_leads_back_to_the_view_after_any_keys(navigator, name):
    keys = ["UP", "LEFT", "Q", "W", "RIGHT_BRACKET", *"LZTXCOVI1234UFJ7"]
    state = navigator.opened(f"#scene={name}")
    for key in np.random.default_rng(len(name)).choice(keys, 25):
        state = pressed(state, str(key))
        address = str(navigator.address(state))
        again = navigator.opened(address)
        assert address.startswith(f"#scene={name}")
        assert not again.message
        for setting in SETTINGS:
            value = state.scene.get(setting)
            expected = pytest.approx(value, rel=1e-6) if isinstance(value, float | tuple) else value
            assert again.scene.get(setting) == expected, address


def test_each_press_of_a_lesson_has_its_own_address(navigator):
    state = navigator.opened("#lesson=shadow")
    for step in read_lesson("shadow").steps:
        again = navigator.opened(str(navigator.address(state)))
        assert again.teaching.step == state.teaching.step == step
        assert again.scene == step.scene
        state = handled(state, KeyDown("PAGE_DOWN"))


def test_what_the_panel_opens_is_named_in_the_address(navigator):
    state = navigator.opened("")
    assert str(navigator.address(documents.with_scene(state, "m87"))) == "#scene=m87"
    assert str(navigator.address(documents.with_lesson(state, "spin"))) == "#lesson=spin&step=1"


def test_a_users_own_picture_is_left_out_of_the_address(navigator):
    state = navigator.opened("#scene=grid")
    assert not navigator.omissions(state)
    own = {"sky.image": "/chosen/1/me.png", "disk.image": "/chosen/2/me.png", "disk.model": "image", "hole.spin": 0.5}
    state = replace(state, scene=state.scene.updated(own))
    assert is_path("sky.image", state.scene.sky.image)
    assert navigator.omissions(state) == "The link does not have your picture."
    assert str(navigator.address(state)) == "#scene=grid&hole.spin=0.5"


def test_an_edited_lesson_is_said_to_be_missing_from_the_link_and_after_a_reload(navigator):
    state = set_words(navigator.opened("#lesson=shadow"), "caption", "My own words")
    assert navigator.omissions(state).startswith("The link does not have your lesson.")
    again = navigator.opened(str(navigator.address(state)), navigator.memo(state))
    assert "The shadow and the photon sphere” is closed" in again.message and again.scene == state.scene


def test_the_address_carries_the_circling_speed(navigator):
    state = navigator.opened("#scene=grid")
    for _ in range(4):
        state = handled(state, KeyDown("R"))
        assert navigator.opened(str(navigator.address(state))).circling == state.circling
    assert "circling must be one of 0, 1, 2, 4" in navigator.opened("#circling=3").message


def test_home_is_where_it_was_before_a_reload(navigator):
    start = navigator.opened("#scene=grid&hole.spin=0.5")
    inside = advanced(handled(start, KeyDown("F")), 19)
    assert inside.scene.camera.r < 1.8
    again = navigator.opened(str(navigator.address(inside)), navigator.memo(inside))
    assert again.scene.camera.r < 1.8 and handled(again, KeyDown("HOME")).scene == start.scene
    shared = navigator.opened(str(navigator.address(inside)))
    assert handled(shared, KeyDown("HOME")).scene.updated({"time": 0}) == start.scene


def test_a_chosen_picture_comes_back_or_is_said_to_be_gone(navigator, tmp_path):
    (picture := tmp_path / "me.jpg").touch()
    for address in "#scene=grid", "#lesson=shadow&step=2":
        state = documents.with_sky(navigator.opened(address), picture)
        entry = str(navigator.address(state)), navigator.memo(state)
        assert navigator.opened(*entry).scene.sky.image == str(picture)
    picture.unlink()
    assert navigator.opened(*entry).message.startswith("me.jpg is gone")


def test_following_a_link_asks_before_it_loses_keyframes(navigator):
    state = navigator.opened("#scene=grid")
    assert navigator.followed(state, "#scene=m87").scene == load_scene("m87")
    asked = navigator.followed(handled(state, KeyDown("K")), "#scene=m87")
    assert asked.prompt
    assert asked.scene == state.scene


def test_every_bound_key_has_a_browsers_code():
    codes = [*(f"Key{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"), *(f"Digit{digit}" for digit in range(10))]
    codes += ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "BracketLeft", "BracketRight", "Minus", "Equal"]
    codes += ["Period", "Space", "Backspace", "Delete", "PageUp", "PageDown", "Home", "Tab", "Escape", "F5", "F11"]
    assert set(KEYS) <= set(map(key_name, codes))

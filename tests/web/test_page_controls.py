"""The page's own controls, its words for a device with no keys, and the webcam's place in the state."""

import json
import random
import re
from dataclasses import replace
from functools import partial

import pytest
from keyboard import press, tried

from bhtrace import InputError, load_scene, presets
from bhtrace.lessons.files import read_lesson
from bhtrace.viewer.input.controls import Wheel, advanced, handled
from bhtrace.viewer.state import documents, lesson_editing, webcam
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.state import WEBCAM, opening
from bhtrace.viewer.ui.guidance import DARKNESS_TEXTS, TOUCH_WAY_BACK, Bearings, darkness_text
from bhtrace.viewer.ui.laboratory_controls import instruction
from bhtrace.web import controls as page_controls
from bhtrace.web.controls import controls, used
from bhtrace.web.description import description

# A key's name, a mouse, the panel, or a setting as it is written in a file.
NOT_ON_A_PHONE = re.compile(
    r"\b([B-Z] [a-z]|Tab|Space|Backspace|Home|Escape|Page (Up|Down)|Up |[Cc]lick|keys?\b|panel|--set|[a-z]+\.[a-z]{2})"
)
BAR_KEYS = "L", "Z", "F", "SPACE", "PAGE_DOWN", "PAGE_UP"  # that the buttons which are always there stand for


def on_a_phone(source):
    return replace(opening(source), touch=True, message="")


@pytest.mark.parametrize("seed", range(4))
def test_no_message_on_a_phone_speaks_of_what_it_lacks(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # One of the controls saves a file.
    chance, heard = random.Random(seed), set()
    for name in "classroom", "gargantua", "wormhole", "dropped-probe":
        state = on_a_phone(load_scene(name))
        for _ in range(80):
            shown = [page_controls.shown(each, state) for group in controls(state, None).values() for each in group]
            json.dumps(shown)
            control = chance.choice(shown)
            if (kind := chance.random()) < 0.6:
                state = tried(used, state, None, control["name"], chance.randrange(len(control.get("options", "a"))))
            elif kind < 0.95:
                state = press(state, chance.choice(BAR_KEYS))
            else:
                state = handled(state, Wheel(chance.choice([-20, 20])))
            heard.add(state.message)
            state = tried(advanced, state, chance.choice([0.1, 5]))
            heard |= {state.message, instruction(state), description(state.scene, Bearings(), True)}
    heard |= {TOUCH_WAY_BACK, *(darkness_text(dark, touch=True) for dark in DARKNESS_TEXTS)}
    assert len(heard) > 60 and [words for words in heard if NOT_ON_A_PHONE.search(words)] == []


def test_a_keyboard_is_still_told_of_its_keys():
    assert NOT_ON_A_PHONE.search(used(opening(load_scene("grid")), None, "drop").message)
    assert not documents.with_lesson(on_a_phone(load_scene("grid")), "shadow").message


def test_a_value_between_the_options_is_shown_as_it_is():
    state = on_a_phone(load_scene("grid", {"hole.spin": 0.93, "hole.mass": 12345, "overlay.units": True}))
    shown = {each.name: each.shown(state) for each in controls(state, None)["settings"]}
    spin, mass = shown["hole.spin"], shown["hole.mass"]
    assert (spin["text"], spin["options"][spin["index"]]) == ("0.93", "0.95")
    assert mass["options"][mass["index"]] == "12,345 Suns"
    assert used(state, None, "hole.mass", mass["index"]) == used(state, None, "ride") == state


def test_the_description_says_what_is_in_the_picture():
    words = partial(description, bearings=Bearings(), touch=True)
    assert words(load_scene("classroom")) == (
        "A spinning black hole, seen from 13.5 Schwarzschild radii. Behind it: the Milky Way. The sky is bent into "
        "rings around its dark shadow. A disk of glowing gas circles it, and seems to arch over and under the shadow."
    )
    assert "black ball" in words(load_scene("grid", {"hole.lensing": False}))
    assert "(far side). Around it: a nebula. Through it: the Milky Way" in words(
        load_scene("wormhole", {"camera.r": -3})
    )


@pytest.mark.parametrize("name", presets())
def test_the_webcam_puts_back_what_it_changed(name):
    state = opening(load_scene(name))
    live = webcam.with_webcam(state, (1366, 590))
    assert webcam.shows_webcam(live) and live.scene.disk.model == live.scene.sky.stars == "none"
    assert webcam.without_webcam(live).scene == press(live, "Z").scene == press(live, "HOME").scene == state.scene


def test_the_webcam_puts_the_view_back_after_other_changes_too():
    state = opening(load_scene("classroom"))
    live = webcam.with_webcam(state, (1366, 590))
    assert webcam.without_webcam(edited(live, "camera.r", 100.0)).scene == state.scene
    assert edited(live, "hole.kind", "wormhole").scene == edited(state, "hole.kind", "wormhole").scene
    between = advanced(press(opening(read_lesson("light-bends")), *["PAGE_DOWN"] * 3), 0.3)
    after = advanced(webcam.without_webcam(advanced(webcam.with_webcam(between, (375, 540)), 0.3)), 9)
    assert between.teaching.transition and after.scene == advanced(between, 9).scene


def test_nothing_that_is_kept_names_the_webcam(tmp_path):
    live = used(webcam.with_webcam(opening(load_scene("grid")), (375, 540)), None, "hole.spin", 0)
    documents.saved(live, tmp_path / "a.toml")
    kept = load_scene(tmp_path / "a.toml"), lesson_editing.add_step(live).scene, press(live, "K").storyboard.views[-1]
    assert all((scene.sky.image, scene.hole.spin) == ("grid", -0.9999) for scene in kept) and WEBCAM not in live.skies
    lesson = press(webcam.with_webcam(opening(read_lesson("shadow")), (375, 540)), "PAGE_DOWN")
    assert not webcam.shows_webcam(advanced(lesson, 0.1))


def test_the_desktop_points_to_the_page_for_a_webcam():
    with pytest.raises(InputError, match="run bhtrace web"):
        load_scene(None, {"sky.image": "Webcam"})

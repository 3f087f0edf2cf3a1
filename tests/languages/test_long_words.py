"""In a pseudo-language with long words, no screen of the desktop's has English on it, or text that is cut off."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from pseudo_language import english_in, write_catalog
from screen_text import ScreenText, overlapping

from bhtrace import load_scene, presets
from bhtrace.experiments.definitions import EXPERIMENTS
from bhtrace.languages import ENGLISH, tr_in, using
from bhtrace.languages.catalogs import available_codes, find_language, language_names
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.teaching import play
from bhtrace.overlays.gui.backend import Gui
from bhtrace.viewer.input.bindings import KEYS, Act
from bhtrace.viewer.state import experimenting, lesson_editing, playback, throwing, timeline, unsaved
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import opening

PROJECTOR, LAPTOP = (1024, 768), (1280, 720)
SMALLEST_SHARE = 0.5  # of the size of the smallest English text on the same screen
CARDS = [
    ("classroom", {"overlay.units": True, "overlay.scale": "auto"}),
    ("grid", {"overlay.units": True, "overlay.scale": "planets", "hole.mass": 1.0, "camera.motion": "orbit"}),
    ("grid", {"overlay.units": True, "overlay.scale": "planets", "hole.mass": 6.5e9, "camera.motion": "fall"}),
    ("grid", {"overlay.units": True, "camera.motion": "fall", "camera.r": 1.5, "hole.mass": 3.7e-8}),
    ("grid", {"overlay.critical": True, "overlay.outline": True, "hole.spin": 0.999, "camera.r": 2.6}),
    ("grid", {"overlay.critical": True, "overlay.split": 0.5}),
    ("grid", {"overlay.star": "170,5"}),
    ("grid", {"camera.yaw": 180.0, "sky.image": "none", "disk.model": "swatches"}),
    *(("classroom", {"overlay.false_color": kind}) for kind in ("shift", "magnification", "order", "grid", "steps")),
    ("classroom", {"overlay.rays": True, "overlay.newton": True}),
    ("classroom", {"overlay.rays": True, "overlay.ray": (-1, -0.3, 0), "overlay.potential": True}),
    ("grid", {"overlay.laboratory": True, "overlay.newton": True, "hole.spin": 0.9}),
    ("grid", {"overlay.laboratory": True, "overlay.launch": (20, 10, 20), "overlay.potential": True}),
    ("orbiting-star", {"overlay.laboratory": True, "overlay.potential": True, "overlay.newton": True}),
    ("orbiting-star", {"overlay.clocks": True, "time": 900.0}),
    ("m87", {"overlay.visibility": True, "overlay.telescope": True, "radio.jet": 1.0}),
    ("wormhole", {"overlay.units": True, "overlay.rays": True, "overlay.critical": True}),
    ("wormhole-tunnel", {"overlay.laboratory": True, "overlay.ray": (-1, 0, 0.1), "camera.r": 50.0}),
]


@pytest.fixture(scope="module")
def pseudo(tmp_path_factory):
    return find_language(str(write_catalog(tmp_path_factory.mktemp("language") / "zxx.po")))


@pytest.fixture
def screen(renderer, monkeypatch):
    with closing(Gui(renderer.device)) as gui:
        yield ScreenText(renderer, gui, monkeypatch)


@pytest.fixture
def faults(screen, pseudo):
    """Compares the screen of the state that `make` gives with the same screen in English."""

    def faults(make, size=PROJECTOR, frames=1, language=pseudo, allowed=()):
        with using(ENGLISH):
            english, crowded = screen.draw(make(), size, frames), len(overlapping(screen.marks))
            plain = len([each for each in screen.marks if any(map(str.isalpha, each.text))])
        with using(language):
            texts = screen.draw(make(), size, frames)
        found = [f"cut: {each}" for each in texts if each.is_cut or "…" in each.text[-1:]]
        if language is pseudo:
            found += [f"English: {each.text}" for each in texts if english_in(each.text) and each.text not in allowed]
        if len(pairs := overlapping(screen.marks)) > crowded:
            found.append(f"overlapping: {pairs}")
        if len([each for each in screen.marks if any(map(str.isalpha, each.text))]) < plain:
            found.append("a text is left out")
        least = SMALLEST_SHARE * min(each.size for each in english)
        return found + [f"tiny: {each}" for each in texts if each.size < least]

    return faults


def lesson_screens(name):
    """For each step as it ends, a function that gives its state."""
    lesson = read_lesson(name)
    schedule = play(lesson)
    for entry, end in zip(schedule.entries, schedule.ends, strict=True):
        scene = schedule.at(end - 0.01)[0]
        yield lambda entry=entry, scene=scene: replace(opening(lesson), teaching=entry, scene=scene, message="")


@pytest.mark.parametrize("name", lessons())
def test_every_screen_of_a_lesson(name, faults):
    assert [(step, fault) for step, make in enumerate(lesson_screens(name)) for fault in faults(make, frames=2)] == []


@pytest.mark.thorough
@pytest.mark.parametrize("code", available_codes()[1:])
def test_every_screen_of_every_lesson_in_a_shipped_language(code, faults, caplog):
    language = find_language(code)
    screens = ((name, step, make) for name in lessons() for step, make in enumerate(lesson_screens(name)))
    found = [(name, step, fault) for name, step, make in screens for fault in faults(make, LAPTOP, 2, language)]
    assert found == [] and not caplog.text


def test_a_long_label_keeps_clear_of_a_stars_mark(screen):
    make = next(make for make in lesson_screens("light-bends") if make().scene.overlay.star)
    for code in available_codes():
        with using(find_language(code)):
            texts = {each.text: each for each in screen.draw(make(), PROJECTOR)}
            label, badge = texts[tr_in("label", "Black hole")], texts["0"]
        assert not overlapping(
            [label, replace(badge, box=tuple(np.add(badge.box, np.repeat([-1, 1], 2) * badge.size)))]
        )


@pytest.mark.parametrize(("preset", "values"), CARDS)
def test_every_card(preset, values, faults):
    for size in PROJECTOR, LAPTOP:
        assert faults(lambda: replace(opening(load_scene(preset, values)), message=""), size, 3) == []


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_experiment_with_a_full_table(name, faults):
    def measured():
        state = experimenting.choose(opening(load_scene("grid")), name)
        for index in range(12):
            state = attempt(experimenting.slid(state, index / 11), experimenting.record)
        return replace(state, scene=state.scene.updated({"overlay.newton": True, "overlay.einstein": True}))

    assert faults(measured, frames=3) == []


@pytest.mark.parametrize("tab", ["View", "Teach", "Bodies", "Overlays", "Movie", "All"])
def test_every_tab(tab, screen, faults):
    def editing():
        state = lesson_editing.open_editor(opening(read_lesson("light-bends")))
        return replace(lesson_editing.go_to_step(state, 1), document=replace(state.document, path=None))

    def filming():
        state = timeline.add_keyframe(timeline.add_keyframe(opening(load_scene("classroom"))))
        return timeline.seek(state, 0.0)

    makers = [
        *(lambda preset=preset: opening(load_scene(preset)) for preset in ("classroom", "m87", "wormhole")),
        lambda: throwing.drop_probe(opening(load_scene("grid"))),
        lambda: playback.toggle_fall(opening(load_scene("grid"))),
        editing,
        filming,
    ]
    screen.screen._panel._tab = next(title for title in screen.screen._panel._tabs if title == tab)
    for make in makers:
        assert faults(lambda make=make: replace(make(), panel=True, message=""), LAPTOP, 3) == []
        assert len(screen.controls) > 18


def test_the_keys_the_languages_and_the_question_before_quitting(screen, faults):
    def start():
        return replace(opening(load_scene("grid")), message="")

    assert faults(lambda: replace(start(), help=True)) == []
    assert faults(lambda: unsaved.ask_to_quit(replace(timeline.add_keyframe(start()), message="")), frames=3) == []
    screen.screen._panel._choose_language(start())
    assert faults(lambda: replace(start(), panel=True), frames=3, allowed=language_names().values()) == []
    assert set(language_names().values()) <= {each.text for each in screen.controls}


@pytest.mark.parametrize("touch", [False, True])
def test_the_answer_to_every_key(touch, pseudo):
    answers = set()
    with using(pseudo):
        for preset in presets():
            for effect in (effect for effect in KEYS.values() if isinstance(effect, Act)):
                state = replace(opening(load_scene(preset)), touch=touch)
                for _ in range(3):
                    state = attempt(state, effect.action)
                    answers |= {state.message, state.falling.status(state.scene) if state.falling else ""}
    assert len(answers) > 80 and [answer for answer in answers if english_in(answer)] == []

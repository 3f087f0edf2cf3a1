"""A change that is refused leaves the viewer open, with the user's work in it."""

import random
from functools import partial

import pytest
import xvfb
from keyboard import paused, press, tried
from teacher import SPY, Teacher

from bhtrace import InputError, load_scene
from bhtrace.scene import SETTINGS
from bhtrace.viewer.input.bindings import KEYS
from bhtrace.viewer.input.controls import Wheel, advanced, handled
from bhtrace.viewer.state import documents, edits, lesson_editing, unsaved
from bhtrace.viewer.state.rollback import attempt, halted, reverted
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.readout import readout_rows

# The viewer of spy.py, whose clock refuses to run once the hole spins.
STUCK_CLOCK = f"""
import runpy
from bhtrace import InputError
from bhtrace.viewer.state import clock

def run_clock(state, seconds, original=clock.run_clock):
    if state.scene.hole.spin and not state.paused:
        raise InputError("the clock is stuck")
    return original(state, seconds)

clock.run_clock = run_clock
runpy.run_path({str(SPY)!r})
"""


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_a_frame_that_is_refused_pauses_the_viewer_and_keeps_unsaved_work(tmp_path):
    with xvfb.desktop() as desktop, desktop.python(["-c", STUCK_CLOCK, "grid", "--size", "480x300"], tmp_path) as app:
        teacher = Teacher(app, tmp_path)
        app.press("k", "bracketright")
        app.until(lambda: "stuck" in teacher.look()["message"], "the refusal is shown")
        assert teacher.scene() == teacher.scene()
        app.press("Escape")
        assert teacher.look()["asking"] == ["keyframes"]


def frames(state, count=5):
    for _ in range(count):
        state = attempt(state, partial(advanced, seconds=0.1), otherwise=halted)
    return state


def test_a_huge_angle_does_not_stop_the_camera():
    close = frames(handled(frames(edits.typed(paused(), "camera.yaw", "1e308")), Wheel(30)), 20)
    state = frames(handled(frames(press(close, "W"), 15), Wheel(-1)), 15)
    assert state.scene.camera.r > close.scene.camera.r and "yaw" not in state.message


@pytest.mark.parametrize("seed", range(8))
def test_no_extreme_number_gets_past_the_guard(seed):
    chance = random.Random(seed)
    state = opening(load_scene(chance.choice(["classroom", "orbiting-star", "wormhole"])))
    numbers = [setting for setting in SETTINGS.values() if setting.kind in ("number", "vector")]
    for _ in range(120):
        setting = chance.choice([each for each in numbers if each.high is None or chance.random() < 0.2])
        extremes = [1e308, -1e308, 5e-324, 0, setting.low or 0, setting.high or 0]
        text = ", ".join(repr(chance.choice(extremes)) for _ in range(3 if setting.kind == "vector" else 1))
        state = frames(tried(edits.typed, state, setting.key, text), 1)
        state = frames(press(handled(state, Wheel(chance.choice([-30, 0, 30]))), chance.choice([*KEYS])), 2)
        assert "nan" not in str(readout_rows(state, 60))


def test_a_sky_that_cannot_be_read_is_dropped_from_the_choices():
    good = paused()
    wanted = press(good, "Z")
    assert wanted.scene.sky.image not in reverted(wanted, good.scene, InputError("damaged")).skies


def test_an_answered_question_goes_away_even_if_what_it_held_back_is_refused(tmp_path):
    (tmp_path / "a.toml").write_text('[[step]]\ncaption = "One"')
    asked = documents.opened(lesson_editing.add_step(paused()), tmp_path / "a.toml")
    (tmp_path / "a.toml").unlink()
    state = unsaved.resolved(asked)
    assert asked.prompt and not state.prompt and "a.toml" in state.message and state.document == asked.document

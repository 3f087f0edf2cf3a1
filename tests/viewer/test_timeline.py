"""The Movie tab's timeline: what it does to the keyframes, and that it plays what `bhtrace movie` renders."""

import random
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import xvfb
from keyboard import hold, paused, press, tried, wait
from PIL import Image
from teacher import SPY, Teacher

from bhtrace import cli, load_scene
from bhtrace.export.timeline import scene_timeline
from bhtrace.scene import Scene, keyframes
from bhtrace.scene.schema import Keyframe
from bhtrace.viewer.state import documents, timeline
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.state.storyboard import Storyboard

undo, redo = (partial(timeline.step_history, step=step) for step in (Storyboard.undone, Storyboard.redone))
needs_window = pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")


def three_keyframes():
    state = press(paused({"disk.model": "blackbody"}), "K")
    return press(edited(press(edited(state, "camera.r", 6.0), "K"), "camera.phi", 40.0), "K")


def times(state):
    return [keyframe.seconds for keyframe in state.storyboard.keyframes]


def assert_shows_the_movie(state, folder):
    documents.saved(state, folder / "shot.toml")
    assert state.scene == scene_timeline(load_scene(folder / "shot.toml"), None, None).at(state.playhead.seconds)[0]


def test_it_plays_the_movie_stops_at_the_end_and_plays_again(tmp_path):
    state = timeline.toggle_playing(three_keyframes())
    for _ in range(5):
        assert_shows_the_movie(state := wait(state, 1), tmp_path)
    state = wait(state, 3)
    assert state.paused and state.playhead.seconds == 6
    assert wait(press(state, "SPACE"), 0.5).playhead.seconds == pytest.approx(0.5)


def test_update_changes_one_keyframe_and_playing_keeps_other_changes_for_the_whole_shot():
    state = edited(edited(timeline.seek(three_keyframes(), 3), "camera.theta", 60.0), "hole.spin", 0.5)
    updated, played = timeline.update_keyframe(state), timeline.seek(state, 6)
    at = [timeline.seek(updated, seconds).scene for seconds in (0, 3, 6)]
    assert [(scene.camera.theta, scene.hole.spin) for scene in at] == [(90, 0), (60, 0.5), (90, 0)]
    assert timeline.seek(played, 0).scene.hole.spin == 0.5 and timeline.seek(played, 3).scene.camera.theta == 90


@pytest.mark.parametrize(
    ("at", "text", "words"),
    [
        (3, "6", "already"),
        (3, "-1", "above 0"),
        (3, "soon", "number"),
        (3, "1e99", "at most"),
        (0, "1", "first"),
        (1, "2", "Go to"),
    ],
)
def test_a_bad_time_is_refused_with_its_cause(at, text, words):
    state = tried(timeline.retime_keyframe, timeline.seek(three_keyframes(), at), text)
    assert times(state) == [0, 3, 6] and words in state.message


def test_retiming_deleting_and_undoing():
    first = timeline.seek(three_keyframes(), 3)
    moved = timeline.retime_keyframe(first, "7,5")
    assert times(moved) == [0, 6, 7.5] and moved.playhead.keyframe == 2 and moved.scene.camera.phi == 0
    shorter = timeline.delete_keyframe(timeline.seek(moved, 0))
    assert times(shorter) == [0, 1.5] and shorter.scene.camera.phi == 40
    assert undo(undo(shorter)).storyboard.keyframes == first.storyboard.keyframes
    assert times(redo(undo(undo(shorter)))) == [0, 6, 7.5]
    assert "no change" in tried(redo, shorter).message


def test_a_track_that_starts_from_the_scenes_own_value_does_not_follow_the_view():
    scene = Scene().with_keyframes([Keyframe.of(4, {"camera.phi": 90})])
    state = wait(opening(scene), 2)
    assert state.scene.camera.phi > 1 and keyframes.values_at(timeline.shot_scene(state), 0) == {"camera.phi": 0}
    assert timeline.shot_scene(opening(scene)) == scene


@pytest.mark.parametrize("seed", range(6))
def test_after_any_edits_the_preview_is_the_movie(seed, tmp_path):
    rng, state = random.Random(seed), three_keyframes()
    moves = [
        *(timeline.add_keyframe, timeline.remove_last, timeline.update_keyframe, timeline.delete_keyframe, undo, redo),
        *(timeline.toggle_playing, timeline.leave, partial(wait, seconds=0.4)),
        lambda state: timeline.seek(state, rng.choice(times(state) or [0])),
        lambda state: timeline.retime_keyframe(state, str(rng.randint(1, 12))),
        lambda state: hold(replace(state, paused=True), rng.choice(["UP", "LEFT", "A"]), 0.2),
        lambda state: press(state, rng.choice(["F", "HOME", "X", "C", "SPACE"])),
    ]
    for _ in range(40):
        state = tried(rng.choice(moves), state)
        if len(times(state)) > 1 and (shown := tried(timeline.seek, state, rng.uniform(0, 6))).playhead:
            if shown.playhead.source.keyframes == shown.storyboard.keyframes:
                assert_shows_the_movie(shown, tmp_path)
            else:
                assert timeline.shot_scene(shown).keyframes == shown.playhead.source.keyframes


@needs_window
def test_a_shot_is_built_retimed_played_and_rendered_with_real_clicks(tmp_path, monkeypatch, exports_share_a_renderer):
    arguments = [str(SPY), "swatch-disk", "--size", "900x700", "--set", "sky.image=swatches"]
    with xvfb.desktop((1280, 800)) as desktop, desktop.python(arguments, tmp_path, {"SPY_NO_HINTS": "1"}) as app:
        teacher = Teacher(app, tmp_path)

        def render_as(name):
            teacher.click("Render...")
            teacher.look()
            desktop.xdotool("type", name)
            app.press("Return")

        app.press("space", "Tab")
        teacher.click("Movie", "Add this view")
        for key in "Up", "Left":
            app.press(*[key] * 8)
            app.until(lambda: teacher.scene() == teacher.scene(), "the camera rests")
            teacher.click("Add this view")
        teacher.click("6 s")
        teacher.enter("Seconds", "2")
        teacher.click("3 s", "Delete", "Undo", "3 s")
        teacher.enter("Seconds", "1")
        assert teacher.look()["keyframes"] == [0, 1, 2]

        teacher.click("0 s", "Play")
        played = [(teacher.scene(), teacher.report["playhead"])]
        while not teacher.report["paused"]:
            played.append((teacher.scene(), teacher.report["playhead"]))
        assert played[-1][1] == 2
        teacher.click("timeline", along=0.3)
        frame = round(30 * teacher.look()["playhead"])
        app.press("P")
        app.until(lambda: list(tmp_path.glob("bhtrace-*.png")), "the screenshot is saved")
        teacher.click("Save...", "Save")

        teacher.enter("Size", "1600x900")
        render_as("long.png")
        app.until(lambda: re.match("Rendering: [1-9].* of 60", teacher.look()["rendering"] or ""), "it shows progress")
        teacher.click("Cancel")
        app.until(lambda: "Cancelled" in teacher.look()["message"], "it is cancelled")
        assert 0 < len(list(tmp_path.glob("long-*.png"))) == len(list(tmp_path.glob("*long*"))) < 60
        teacher.enter("Size", "96x54")
        teacher.enter("Frames a second", "3")
        render_as("button.png")
        app.until(lambda: "Wrote" in teacher.look()["message"], "the movie is done")

    monkeypatch.chdir(tmp_path)
    movie = scene_timeline(load_scene("scene-1.toml"), None, None)
    assert all(scene == movie.at(seconds)[0] for scene, seconds in played)
    assert cli.main(["movie", "scene-1.toml", "-o", "command.png", "--size", "96x54", "--fps", "3"]) == 0
    for index in range(6):
        assert np.array_equal(*(np.asarray(Image.open(f"{name}-{index:05}.png")) for name in ("button", "command")))
    seen = np.asarray(Image.open("bhtrace-001.png"))[..., :3]
    options = ["--size", "{1}x{0}".format(*seen.shape), "--frames", f"{frame}:{frame + 1}", "--samples", "16"]
    assert 15 <= frame <= 21 and cli.main(["movie", "scene-1.toml", "-o", "full.png", *options]) == 0
    assert abs(seen - np.asarray(Image.open(f"full-{frame:05}.png"), float)).mean() < 0.5

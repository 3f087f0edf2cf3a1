"""Dropping a probe, riding on it and playing its clock: without a window, and once with real keys."""

import numpy as np
import pytest
import xvfb
from keyboard import paused, press, wait
from teacher import viewer

from bhtrace import load_scene
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.cards.clocks import clocks_card, rate_text
from bhtrace.physics.bodies.seen_body import sighting, time_on_board
from bhtrace.physics.camera.view import look_pixels
from bhtrace.physics.lensing.visibility import darkness
from bhtrace.physics.units import seconds
from bhtrace.viewer.frame.warmup import one_key_away
from bhtrace.viewer.input.controls import advanced
from bhtrace.viewer.state import documents, lesson_editing, throwing
from bhtrace.viewer.state.clock import is_resting, timekeeper
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.readout import readout_rows

SIZE = 160, 90


@pytest.mark.parametrize(
    ("preset", "values", "least"),
    [("classroom", {}, 15), ("m87", {}, 15), ("grid", {"camera.r": 10000}, 15), ("grid", {"camera.r": 3}, 5)],
)
def test_a_drop_stays_in_view_and_takes_tens_of_seconds_at_most(preset, values, least):
    start = wait(opening(load_scene(preset, values)), 1)
    state, elapsed = press(start, "J"), 0.0
    assert state.scene.time == start.scene.time == state.scene.body.start
    while (seen := sighting(state.scene)).rate > 0.02:
        pixel = look_pixels(state.scene, SIZE, seen.look)
        assert ((pixel > 0) & (pixel < SIZE)).all()
        state, elapsed = advanced(state, 0.25), elapsed + 0.25
        assert elapsed < 60
    assert elapsed > least
    assert state.scene.camera.phi == start.scene.camera.phi


def test_a_distant_hole_is_zoomed_in_on_or_else_the_probe_is_labelled():
    start = paused({"camera.r": 600})
    zoomed = press(start, "J")
    assert zoomed.scene.camera.fov < 6 and "zoomed" in zoomed.message and not zoomed.scene.overlay.labels
    assert press(zoomed, "J", "M").scene == start.scene
    for values in {"camera.yaw": 20}, {"camera.projection": "fisheye"}:
        scene = press(paused({"camera.r": 600} | values), "J").scene
        assert (scene.camera.fov, scene.overlay.labels) == (90, "body = Probe")


def test_removing_the_probe_and_home_undo_what_the_drop_changed():
    start = paused()
    dropped = press(start, "J")
    assert (dropped.scene.light.shift, dropped.circling, dropped.paused) == ("color", 0, False)
    assert "Frequency shifts" in dropped.message
    for key in "M", "HOME":
        after = press(dropped, "J", "G", key)
        assert (after.scene, after.circling, after.body_clock) == (start.scene, start.circling, start.body_clock)
    assert press(dropped, "C", "M").scene.light.shift == "full"


def test_a_body_pauses_slows_rewinds_and_starts_again():
    state = wait(press(paused(), "J"), 2)
    assert not is_resting(state)
    assert wait(press(state, "SPACE"), 1).scene == state.scene
    full, slow = (advanced(each, 0.1).scene.time - state.scene.time for each in (state, press(state, "G")))
    assert slow == pytest.approx(full / 4)
    rewound = wait(press(state, "BACKSPACE"), 3)
    assert is_resting(rewound) and rewound.scene.time == 0
    assert "rewound" in str(readout_rows(rewound, 60))
    assert wait(press(rewound, "BACKSPACE"), 1).scene.time > 0
    for again in press(state, "J"), throwing.restart_body(state):
        assert again.scene.body.start == again.scene.time == state.scene.time


def test_rewinding_hurries_through_the_time_after_the_probe_has_faded():
    state = press(paused(), "J")
    late = press(opening(state.scene.updated({"time": 2000.0})), "BACKSPACE")
    assert sighting(wait(late, 8, rate=10).scene).rate > 1e-4


def test_n_rides_on_the_probe_and_goes_back():
    state = wait(press(paused({"hole.spin": 0.8, "camera.theta": 60}), "J"), 2)
    riding = wait(press(state, "N"), 2)
    assert riding.scene.camera.r < state.scene.body.r
    assert clocks_card(riding.scene).rows[0].rows[0].label == "On board the probe"
    assert press(riding, "N").scene == state.scene
    assert press(riding, "M").scene.camera == press(riding, "J").scene.camera == state.scene.camera


@pytest.mark.parametrize("spin", [0, 0.6, -0.9, 0.9999])
def test_at_the_end_of_a_plunge_only_the_rider_is_on_board(spin):
    state = wait(press(opening(load_scene("classroom", {"hole.spin": spin})), "J"), 3)
    for key in "NF":
        flight = press(state, key).falling
        for share in np.linspace(0.5, 1, 11):
            scene = flight.seek_share(share).applied(state.scene)
            assert (time_on_board(scene) is not None) == (key == "N")


def test_y_keeps_an_orbit_where_f_falls():
    start = paused({"camera.motion": "orbit"})
    coasting = wait(press(start, "Y"), 2)
    assert coasting.scene.camera.r == pytest.approx(20)
    assert coasting.scene.camera.phi != start.scene.camera.phi
    assert press(coasting, "Y").scene == start.scene


@pytest.mark.parametrize(
    ("values", "keys", "reason"),
    [
        ({}, "N", "nothing to ride on"),
        ({"camera.motion": "orbit", "camera.drift": (0.9, 0.9, 0)}, "O", "slower than light"),
        ({}, "M", "no body"),
        ({}, "FJ", "falling camera"),
        ({}, "JFN", "flight of its own"),
        ({}, "JLN", "deflection off"),
        ({}, "LY", "deflection off"),
        ({"camera.motion": "fall", "camera.r": 1.5}, "J", "Inside the horizon"),
        ({"camera.r": 2.00001}, "J", "too close to the horizon"),
    ],
)
def test_what_cannot_be_done_says_why(values, keys, reason):
    before = press(paused(values), *keys[:-1])
    after = press(before, keys[-1])
    assert reason in after.message
    assert after.scene == before.scene


def test_a_drop_is_saved_and_can_become_a_step_of_a_lesson(tmp_path):
    state = wait(press(wait(opening(load_scene("classroom")), 1), "J"), 2)
    reopened = documents.opened(documents.saved(state, tmp_path / "a.toml"), tmp_path / "a.toml")
    assert (reopened.scene, reopened.drop, reopened.circling) == (state.scene, None, 1)
    step = wait(lesson_editing.add_step(state), 1)
    assert sighting(step.scene).proper_time == pytest.approx(sighting(state.scene).proper_time, abs=0.05)


def test_a_probe_falls_in_a_lesson_until_the_next_step():
    state = wait(press(opening(read_lesson(lessons()[0])), "J"), 2)
    assert sighting(state.scene).proper_time > 0
    assert wait(press(state, "PAGE_DOWN"), 4).scene.body.model == "none"


def test_warming_up_includes_a_probe():
    assert any(scene.body.model == "probe" for scene in one_key_away(paused()))


def test_a_body_alone_is_not_a_dark_picture():
    scene = press(paused({"sky.image": "none", "camera.yaw": 120}), "J").scene
    assert darkness(scene, SIZE) is None
    assert darkness(scene.updated({"time": 500.0}), SIZE) == "empty space"


def test_the_card_gives_both_clocks_in_real_units():
    """From the axis, a circular orbit's clock runs at sqrt(1 - 3/r) and a hovering one at sqrt(1 - 2/r)."""
    scene = load_scene(None, {"body.model": "star", "body.r": 6, "camera.theta": 0, "camera.r": 10, "time": 200})
    dials, _, words = clocks_card(scene).rows
    ours, theirs = (float(dial.digits) for dial in dials.rows)
    assert {dial.unit for dial in dials.rows} == {"minutes"}
    assert ours * 60 == pytest.approx(seconds(sighting(scene).elapsed * 0.8**0.5, scene.hole.mass), abs=3)
    assert theirs / ours == pytest.approx((0.5 / 0.8) ** 0.5, abs=0.002)
    assert words.text == "It ticks at 79% of our rate."
    assert [rate_text(rate) for rate in (0.01, 1e-9)] == [
        "It ticks 100 times slower.",
        "Its clock seems to stand still.",
    ]


def test_the_label_is_pinned_on_the_rendered_body_and_the_card_is_drawn(renderer):
    values = {"sky.image": "none", "hole.spin": 0.9, "camera.theta": 70, "body.model": "star", "body.phi": 80}
    scene, size = load_scene(None, values), (320, 180)
    picture = renderer.render(scene, size)
    x, y = look_pixels(scene, size, sighting(scene).look).astype(int)
    assert picture[y, x].max() > 150
    for overlay in {"overlay.clocks": True}, {"overlay.labels": "body"}:
        assert xvfb.difference(Annotator(renderer).annotate(picture, scene.updated(overlay)), picture) > 0.002


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_real_keys_drop_and_remove_a_probe(tmp_path):
    def probe_shows() -> bool:
        return bool(np.mean(app.grab()[80:130, 140:215].max(axis=-1) > 60) > 0.1)

    with xvfb.desktop() as desktop, desktop.python(viewer({"sky.image": "none"}), tmp_path) as app:
        app.until(lambda: app.grab().any(), "the first frame")
        app.press("j", "space")
        app.until(probe_shows, "the probe shows")
        app.press("m")
        app.until(lambda: not probe_shows(), "the probe is gone")
        assert app.quit() == (0, "")


def test_a_lesson_hands_the_clock_to_a_dropped_probe_once_its_step_has_come_to_rest():
    lesson = opening(read_lesson("shadow"))
    state = press(lesson, "PAGE_DOWN", "PAGE_DOWN", "PAGE_DOWN", "J")
    keepers = [timekeeper(each) for each in (paused(), lesson, state, wait(state, 5), press(paused(), "F"))]
    assert [keeper.name for keeper in keepers] == ["DISK", "LESSON", "LESSON", "BODY", "FLIGHT"]

"""The viewer's controls, which need neither a window nor OpenGL."""

import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keyboard import hold, paused, press, presses, tried, wait
from PIL import Image

from bhtrace import load_scene
from bhtrace.errors import InputError
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import azimuth_turn
from bhtrace.physics.constraints import CLEARANCE
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.spacetimes import kerr
from bhtrace.scene import Scene
from bhtrace.scene.files import presets
from bhtrace.viewer.frame.screenshots import save_screenshot
from bhtrace.viewer.input.bindings import KEYS, help_rows
from bhtrace.viewer.input.controls import Drag, FocusLost, KeyDown, KeyUp, Wheel, advanced, handled
from bhtrace.viewer.state.clock import is_resting
from bhtrace.viewer.state.rollback import reverted
from bhtrace.viewer.state.state import expire_message, opening
from bhtrace.viewer.ui.readout import FrameRate, readout_rows


@pytest.mark.parametrize(
    ("key", "setting", "sign"),
    [
        ("W", "camera.pitch", 1),
        ("S", "camera.pitch", -1),
        ("A", "camera.yaw", -1),
        ("D", "camera.yaw", 1),
        ("UP", "camera.r", -1),
        ("DOWN", "camera.r", 1),
        ("LEFT", "camera.phi", -1),
        ("RIGHT", "camera.phi", 1),
        ("Q", "camera.theta", -1),
        ("E", "camera.theta", 1),
    ],
)
def test_a_movement_key_changes_its_own_setting_alike_at_any_frame_rate(key, setting, sign):
    start = paused({"camera.phi": 180, "camera.auto_frame": False})
    slow, fast = hold(start, key, 1, rate=5), hold(start, key, 1, rate=144)
    assert (slow.scene.get(setting) - start.scene.get(setting)) * sign > 1
    assert slow.scene.get(setting) == pytest.approx(fast.scene.get(setting), rel=1e-9)
    assert slow.scene.updated({setting: start.scene.get(setting)}) == start.scene
    assert is_resting(slow) and is_resting(fast)


def test_movement_eases_in_and_out():
    state, steps = handled(paused(), KeyDown("RIGHT")), []
    for frame in range(40):
        before = state = handled(state, KeyUp("RIGHT")) if frame == 20 else state
        state = advanced(state, 1 / 60)
        steps.append(state.scene.camera.phi - before.scene.camera.phi)
    assert all(np.diff(steps[:20]) > 0) and all(np.diff(steps[20:]) < 0)
    assert steps[0] < steps[19] / 2 and 0 < steps[-1] < steps[19] / 10


def test_a_tap_between_two_frames_still_moves():
    assert wait(press(paused(), "UP"), 1).scene.camera.r < 19.9


def test_opposite_keys_cancel():
    state = wait(handled(handled(paused(), KeyDown("Q")), KeyDown("E")), 1)
    assert state.scene.camera.theta == 90


def test_losing_focus_lets_go_of_the_keys():
    state = wait(handled(paused(), KeyDown("D")), 0.5)
    assert not is_resting(state)
    assert is_resting(wait(handled(state, FocusLost()), 1))


def test_the_mouse_moves_the_camera():
    start = paused({"camera.phi": 180})
    camera = wait(handled(start, Drag(0.25, 0.1)), 2).scene.camera
    assert (camera.phi, camera.theta) == pytest.approx((135, 72))
    camera = wait(handled(start, Drag(0.5, 0.1, looking=True)), 2).scene.camera
    assert (camera.yaw, camera.pitch) == pytest.approx((-45, 9))
    assert wait(handled(start, Wheel(1)), 2).scene.camera.r < 20 < wait(handled(start, Wheel(-1)), 2).scene.camera.r


@pytest.mark.parametrize(
    ("motion", "limit", "word"),
    [
        ("hover", kerr.horizons(0.9)[0], "horizon"),
        ("static", 2, "ergosphere"),
        ("orbit", kerr.photon_orbit(0.9), "photon orbit"),
        ("fall", kerr.horizons(0.9)[1], "inner horizon"),
    ],
)
def test_the_approach_stops_at_the_limit_and_says_why(motion, limit, word):
    state = hold(paused({"hole.spin": 0.9, "camera.motion": motion}), "UP", 10)
    assert state.scene.camera.r == pytest.approx(limit + CLEARANCE)
    assert word in state.message
    assert hold(state, "DOWN", 0.2).scene.camera.r > limit + 2 * CLEARANCE


@pytest.mark.parametrize(
    ("key", "setting", "end", "word"),
    [
        ("DOWN", "camera.r", 10000, "far"),
        ("Q", "camera.theta", 0, "above"),
        ("E", "camera.theta", 180, "below"),
        ("W", "camera.pitch", 90, "up"),
        ("S", "camera.pitch", -90, "down"),
    ],
)
def test_other_movement_stops_with_a_word(key, setting, end, word):
    state = hold(paused(), key, 10)
    assert state.scene.get(setting) == end and word in state.message


def test_a_scene_that_starts_very_close_is_not_pushed_away():
    state = hold(hold(press(paused({"camera.r": 2.001}), "L", "Z"), "UP", 1), "Q", 1)
    assert state.scene.camera.r == 2.001


def test_spin_theta_and_motion_move_the_camera_out_when_they_must():
    slower = press(paused({"hole.spin": 0.999, "camera.r": 1.1}), "LEFT_BRACKET")
    assert slower.scene.camera.r == pytest.approx(kerr.horizons(0.99)[0] + CLEARANCE) and "horizon" in slower.message
    lower = hold(paused({"hole.spin": 0.9, "camera.r": 1.6, "camera.theta": 0, "camera.motion": "static"}), "E", 2.5)
    assert lower.scene.camera.r > 2 and "ergosphere" in lower.message
    orbiting = press(paused({"camera.r": 2.5}), "O", "O")
    assert orbiting.scene.camera.r == pytest.approx(3 + CLEARANCE) and "photon orbit" in orbiting.message


def test_changing_motion_keeps_the_camera_in_its_place():
    start = paused({"hole.spin": 0.9, "camera.r": 3, "camera.phi": 40})
    states = presses(start, "O", 4)
    assert [state.scene.camera.motion for state in states] == ["static", "orbit", "fall", "hover"]
    assert abs(states[2].scene.camera.phi - 40) > 10
    for state in states:
        np.testing.assert_allclose(azimuth_turn(state.scene), azimuth_turn(start.scene), atol=1e-12)


@pytest.mark.parametrize(("speed", "offered"), [(0.5, True), (0.0, False), (2.0, False)])
def test_custom_motion_is_offered_only_with_a_usable_velocity(speed, offered):
    states = presses(paused({"camera.velocity": (0, 0, speed)}), "O", 5)
    assert ("custom" in [state.scene.camera.motion for state in states]) == offered


def test_spin_steps_through_exactly_zero_to_its_limits():
    states = presses(paused({"hole.spin": 0.25}), "LEFT_BRACKET", 20)
    assert [state.scene.hole.spin for state in states[:4]] == [0.2, 0.1, 0, -0.1]
    assert states[-1].scene.hole.spin == -0.9999 and "No faster" in states[-1].message
    assert presses(states[-1], "RIGHT_BRACKET", 30)[-1].scene.hole.spin == 0.9999


def test_a_key_that_stays_down_repeats_spin_but_not_a_toggle():
    state = paused()
    assert handled(state, KeyDown("L", repeat=True)) == state
    assert handled(state, KeyDown("RIGHT_BRACKET", repeat=True)).scene.hole.spin == 0.1


def test_skies_cycle_and_include_the_users_own():
    skies = [state.scene.sky.image for state in presses(paused({"sky.image": "mine.png"}), "Z", 5)]
    assert skies == ["nebula", "starmap", "grid", "swatches", "mine.png"]


def test_a_sky_that_cannot_be_drawn_is_passed_over():
    good = paused({"sky.image": "nebula"})
    state = reverted(press(good, "Z"), good.scene, InputError("starmap is damaged"))
    assert (state.scene, state.message) == (good.scene, "starmap is damaged")
    assert press(state, "Z").scene.sky.image == "grid"


@pytest.mark.parametrize(("picture", "extra"), [("none", []), ("mine.png", ["image"])])
def test_disks_cycle_and_include_a_picture_only_if_there_is_one(picture, extra):
    want = ["swatches", *extra, "blackbody", "page-thorne", "volume", "radio-ring", "radio-flow", "none"]
    assert [state.scene.disk.model for state in presses(paused({"disk.image": picture}), "X", len(want))] == want


@pytest.mark.parametrize("preset", presets())
def test_a_round_of_disks_gives_the_scene_back(preset):
    start = opening(load_scene(preset))
    assert presses(start, "X", len(start.disks))[-1].scene == start.scene


def test_a_screen_with_nothing_on_it_says_why():
    assert "no sky" in press(paused({"disk.model": "radio-flow", "sky.image": "none"}), "X").message


def test_paint_is_not_burnt_out_by_the_settings_of_gas():
    scenes = {state.scene.disk.model: state.scene for state in presses(opening(load_scene("m87")), "X", 7)}
    assert (scenes["swatches"].disk.brightness, scenes["swatches"].film.saturation) == (1, 1)
    assert scenes["page-thorne"] == load_scene("m87", {"disk.model": "page-thorne", "disk.inner": "isco"})


def test_a_scene_without_gas_borrows_a_look_but_keeps_its_own_choices():
    scene = press(paused({"disk.temperature": 9000, "film.exposure": 2}), "X", "X").scene
    assert (scene.disk.temperature, scene.film.exposure) == (9000, 2)
    assert scene.film.bloom > 0


def test_a_disk_that_cannot_be_drawn_is_passed_over():
    good = press(paused({"disk.image": "gone.png"}), "X")
    state = reverted(press(good, "X"), good.scene, InputError("gone.png is missing"))
    assert press(state, "X").scene.disk.model == "blackbody"


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({"disk.outer": 5}, "X"),
        ({"disk.inner": 1000}, "X"),
        ({"disk.model": "blackbody", "disk.outer": 6.2}, "LEFT_BRACKET"),
    ],
)
def test_a_disk_with_no_room_is_given_some(values, key):
    state = press(paused(values), key)
    assert disk_radii(state.scene) == (kerr.isco(state.scene.hole.spin), 20) and "no room" in state.message


def test_shifts_step_from_none_through_color_to_full():
    assert [state.scene.light.shift for state in presses(paused(), "C", 3)] == ["color", "full", "none"]


def test_exposure_steps_by_half_stops_to_its_limits():
    start = paused({"film.exposure": -0.3})
    assert press(start, "EQUAL").scene.film.exposure == 0.2
    assert press(start, "EQUAL", "MINUS").scene == start.scene
    assert handled(start, KeyDown("MINUS", repeat=True)).message == "Exposure -0.8 stops"
    assert presses(start, "MINUS", 70)[-1].scene.film.exposure == -30


def test_the_clock_runs_only_while_a_disk_shows():
    still = replace(opening(Scene()), circling=0)
    assert is_resting(still) and wait(still, 1).scene.time == 0
    turning = press(still, "X")
    assert not is_resting(turning) and wait(turning, 1).scene.time > 0
    assert is_resting(press(turning, "SPACE"))


def test_circling_and_the_clock_run_until_paused():
    start = opening(Scene().updated({"disk.model": "blackbody"}))
    scenes = [wait(state, 1).scene for state in [start, *presses(start, "R", 3)]]
    assert [scene.camera.phi for scene in scenes] == pytest.approx([3, 6, 12, 0])
    assert [scene.time for scene in scenes] == pytest.approx([8] * 4)
    assert wait(press(start, "SPACE"), 1).scene == start.scene
    assert wait(opening(start.scene.updated({"time": 1e9})), 1).scene.time == 1e9


def test_home_restores_the_scene_and_stops_the_glide():
    start = paused({"hole.spin": 0.5})
    moved = press(hold(start, "UP", 1), "L", "Z", "O", "LEFT_BRACKET", "D")
    assert not moved.scene.hole.lensing
    assert wait(press(moved, "HOME"), 1).scene == start.scene


def test_window_keys_leave_requests_and_other_keys_do_nothing():
    assert press(paused(), "F11", "P", "ESCAPE").requests == ("fullscreen", "screenshot", "quit")
    assert press(paused(), "SEMICOLON", "UNKNOWN") == paused()


def test_a_message_goes_away():
    state = press(paused(), "L")
    assert "Deflection off" in expire_message(state, 2).message
    assert expire_message(state, 10).message == ""


EVENTS = st.one_of(
    st.builds(KeyDown, st.sampled_from([*KEYS, "O", "O", "LEFT_BRACKET"]), st.booleans()),
    st.builds(KeyUp, st.sampled_from(list(KEYS))),
    st.builds(Drag, st.floats(-2, 2), st.floats(-2, 2), st.booleans()),
    st.builds(Wheel, st.sampled_from([-1e4, -5, 1, 100, 1e4])),
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from([-0.9999, 0, 0.1, 0.9999]), st.lists(st.tuples(EVENTS, st.floats(0, 0.25)), min_size=40))
def test_no_input_makes_a_camera_or_disk_that_cannot_exist(spin, script):
    values = {"hole.spin": spin, "camera.r": 2.01, "camera.velocity": (0.3, 0, 0.4), "disk.outer": 5.8}
    state = opening(Scene().updated(values))
    for event, seconds in script:
        state = advanced(tried(handled, state, event), seconds)
        assert np.isfinite(observer_of(state.scene).ray_matrix()).all()
        assert state.scene.disk.model == "none" or np.less(*disk_radii(state.scene))
        assert "nan" not in str(readout_rows(state, 60))


def test_the_readout_gives_textbook_figures():
    rows = readout_rows(opening(Scene().updated({"camera.r": 6, "camera.motion": "orbit"})), 59.8)
    assert [value for _, value in rows] == [
        "3.00 horizon radii",
        "r = 6.00 GM/c²",
        "0",
        "50.0% of light's speed",
        "60 a second",
    ]
    assert dict(readout_rows(paused({"camera.r": 1, "camera.motion": "fall"}), None))["Speed"] == "inside the horizon"


def test_the_frame_rate_is_an_average():
    rate = FrameRate()
    for seconds in [0.01, 0.03] * 40:
        rate.count(seconds)
    assert math.isclose(rate.value, 50, rel_tol=0.03)


def test_the_help_follows_the_keyboard_layout():
    assert ("Z  Q  S  D", "Look around") in help_rows({"W": "Z", "A": "Q"})


def test_the_docs_list_every_key():
    page = (Path(__file__).parents[2] / "docs" / "controls.md").read_text(encoding="utf-8")
    for keys, _ in help_rows({}):
        assert f"| {' '.join(keys.split())} |" in page


def test_the_controls_load_no_window_library():
    code = "import sys, bhtrace.viewer.input.controls; print({'glfw', 'moderngl_window'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


PIXELS = np.full((4, 6, 3), 90, np.uint8)


def test_screenshots_never_overwrite(tmp_path):
    (tmp_path / "bhtrace-002.png").write_text("mine")
    paths = [save_screenshot(PIXELS, Scene(), [tmp_path]) for _ in range(2)]
    assert [path.name for path in paths] == ["bhtrace-001.png", "bhtrace-003.png"]
    assert (tmp_path / "bhtrace-002.png").read_text() == "mine"
    np.testing.assert_array_equal(Image.open(paths[1]), PIXELS)


def test_screenshots_fall_back_on_the_next_folder(tmp_path):
    assert save_screenshot(PIXELS, Scene(), [tmp_path / "gone", tmp_path]).parent == tmp_path
    with pytest.raises(InputError, match=r"not saved.*gone"):
        save_screenshot(PIXELS, Scene(), [tmp_path / "gone"])


def test_the_stars_come_with_the_milky_way_and_t_toggles_them():
    state = opening(load_scene("nebula"))
    seen = []
    for key in "ZTTZT":
        state = handled(state, KeyDown(key))
        seen.append(state.scene.sky.stars)
    assert seen == ["hipparcos", "none", "hipparcos", "none", "hipparcos"]


def test_the_users_own_stars_stay_through_z_and_come_back_with_t():
    state = opening(load_scene("nebula", {"sky.stars": "mine.csv"}))
    for key in "ZZTT":
        state = handled(state, KeyDown(key))
    assert state.scene.sky.stars.endswith("mine.csv")

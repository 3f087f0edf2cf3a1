"""Falls, orbits, lessons, edits and the mouse's gestures, with no window."""

import math
import random
import re
import threading
from dataclasses import replace
from logging import getLogger

import numpy as np
import pytest
from keyboard import hold, paused, press, presses, tried, wait
from PIL import Image

from bhtrace import load_scene
from bhtrace.errors import InputError
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.moves.flight import DISK_SPEED
from bhtrace.overlays.cards.units import readings
from bhtrace.overlays.panes import Pane, framed
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import film_scale, look_pixels, pixel_looks
from bhtrace.physics.disk import disk_radii
from bhtrace.scene import SETTINGS, Scene, keyframes
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.saving import save_picture
from bhtrace.viewer.frame.warmup import one_key_away, stand_in
from bhtrace.viewer.input.bindings import KEYS
from bhtrace.viewer.input.controls import Divide, Drag, Wheel, advanced, handled
from bhtrace.viewer.input.gestures import Click, Gesture
from bhtrace.viewer.state import documents, edits
from bhtrace.viewer.state.clock import at_shutters_close, is_resting
from bhtrace.viewer.state.playback import scrubbed, toggle_pacing
from bhtrace.viewer.state.rollback import reverted
from bhtrace.viewer.state.state import expire_message, opening
from bhtrace.viewer.ui.notices import listening
from bhtrace.viewer.ui.panel.scales import Scale, in_effect, scale_of, written
from bhtrace.viewer.ui.readout import readout_rows


def test_a_fall_ends_inside_with_a_reason_and_f_goes_back():
    start = paused({"hole.spin": 0.9, "camera.r": 8})
    end = wait(press(start, "F"), 22)
    assert is_resting(end) and end.scene.camera.r < 1 and "inner horizon" in end.falling.status(end.scene)
    assert press(end, "F").scene == start.scene
    assert wait(press(end, "BACKSPACE"), 22).scene.camera.r == 8


def test_a_key_in_the_same_frame_as_f_does_not_end_the_fall():
    assert wait(press(paused(), "F", "U"), 1).scene.camera.r < 20


def test_a_fall_pauses_and_slows():
    start = wait(press(paused(), "F"), 2)
    assert wait(press(start, "SPACE"), 1).scene == start.scene
    full, slow = (wait(state, 1).falling.share - start.falling.share for state in (start, press(start, "G")))
    assert slow == pytest.approx(full / 4)
    steady = toggle_pacing(start)
    assert np.diff([wait(steady, seconds).falling.tau for seconds in (0, 1, 2)], 2) == pytest.approx(0, abs=1e-9)
    assert [state.falling.speed for state in presses(start, "G", 5)][-2:] == [1 / 256, 1]


def test_steering_looks_around_in_a_fall_and_a_change_of_spin_ends_it():
    falling = wait(press(paused(), "F"), 1)
    for state in hold(falling, "RIGHT", 1), hold(falling, "D", 1), wait(handled(falling, Drag(-0.3, 0)), 2):
        assert state.falling and state.scene.camera.yaw > 20
    assert hold(falling, "UP", 1).falling.tau > wait(falling, 2).falling.tau
    assert wait(press(falling, "RIGHT_BRACKET"), 1).falling is None


def test_an_orbit_keeps_keplers_pace_with_the_disk():
    scene = wait(opening(Scene().updated({"camera.r": 9, "camera.motion": "orbit", "disk.model": "swatches"})), 2).scene
    assert scene.time == pytest.approx(2 * DISK_SPEED)
    assert math.radians(scene.camera.phi) == pytest.approx(scene.time / 27)


def test_stars_trail_by_as_far_as_circling_goes_in_half_the_shutters_time():
    state = opening(Scene().updated({"stars.shutter": 2 * DISK_SPEED}))
    assert at_shutters_close(state, state.scene).camera.phi == pytest.approx(wait(state, 1).scene.camera.phi)
    assert at_shutters_close(press(state, "SPACE"), state.scene) is None


def test_escape_closes_one_thing_at_a_time():
    states = presses(press(opening(read_lesson(lessons()[0])), "TAB"), "ESCAPE", 4)
    assert [(state.panel, bool(state.teaching), state.requests) for state in states] == [
        (False, True, ()),
        (False, True, ()),
        (False, False, ()),
        (False, False, ("quit",)),
    ]
    assert press(paused(), "H", "ESCAPE") == replace(paused(), message_seconds=0)


def test_a_clickers_play_button_never_closes_a_lesson():
    lesson = opening(read_lesson(lessons()[0]))
    assert press(lesson, *["F5", "ESCAPE"] * 3).teaching
    assert press(expire_message(press(lesson, "ESCAPE"), 10), "ESCAPE").teaching


@pytest.mark.parametrize(("model", "resting"), [("swatches", True), ("blackbody", False)])
def test_a_lesson_with_a_painted_disk_rests_so_that_it_is_refined(model, resting):
    state = edits.edited(opening(read_lesson("disk")), "disk.model", model)
    assert is_resting(state) == (wait(state, 1).scene == state.scene) == resting


def test_a_blank_screen_stops_time_until_any_key():
    start = opening(Scene())
    blank = wait(press(start, "B"), 1)
    assert is_resting(blank) and press(blank, "ESCAPE") == start


@pytest.mark.parametrize("name", lessons())
def test_page_down_reaches_each_step_wherever_the_teacher_has_flown(name):
    lesson = read_lesson(name)
    state = opening(lesson)
    for step in lesson.steps[1:]:
        state = wait(press(hold(state, "DOWN", 0.2, rate=5), "PAGE_DOWN"), step.seconds + 0.5, rate=2)
        assert state.teaching.caption.text == step.text and state.scene.hole == step.scene.hole
        assert step.action or state.scene.camera == step.scene.camera
    assert "last step" in press(state, "PAGE_DOWN").message


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("camera.r", "1", "horizon"),
        ("camera.r", "nan", "a number"),
        ("camera.fov", "200", "pinhole"),
        ("disk.outer", "3", "disk"),
        ("sky.rotation", "1, 2", "three numbers"),
    ],
)
def test_an_impossible_value_is_refused(key, text, cause):
    state = tried(edits.typed, paused(), key, text)
    assert state.scene == paused().scene and cause in state.message


@pytest.mark.parametrize("key", SETTINGS)
def test_a_box_reads_back_what_it_shows_and_a_slider_stays_in_range(key):
    setting = SETTINGS[key]
    assert Scene().updated(parse_assignments([f"{key}={written(setting.default)}"])) == Scene()
    for scene in Scene(), Scene().updated({"hole.kind": "wormhole"}):
        if setting.kind == "number" and (scale := scale_of(in_effect(key, scene)[0])):
            for place in 0.02, 0.3, 0.97:
                scene.updated({key: scale.value(place)})
                assert scale.place(scale.value(place)) == pytest.approx(place, abs=0.01)


def random_edit(state, chance):
    setting = SETTINGS[chance.choice([key for key in SETTINGS if key.startswith(("hole", "camera", "disk", "body"))])]
    if setting.kind == "switch" or (setting.names and (setting.kind == "name" or chance.random() < 0.3)):
        return tried(edits.edited, state, setting.key, chance.choice(setting.names or [True, False]))
    scale = scale_of(setting) or Scale(-100, 100)  # A time has no slider, and is typed.
    parts = [scale.value(chance.uniform(-0.2, 1.2)) for _ in range(3)]
    return tried(edits.edited, state, setting.key, parts if setting.kind == "vector" else parts[0])


@pytest.mark.parametrize("seed", range(12))
def test_no_mix_of_keys_edits_falls_and_lessons_makes_a_scene_that_cannot_exist(seed):
    chance = random.Random(seed)
    state = opening(read_lesson(chance.choice(lessons())) if seed % 2 else Scene())
    for _ in range(200):
        before, key = state.scene, chance.choice([*KEYS, *["F", "PAGE_DOWN", "O"] * 4])
        match chance.choice(["key", "key", "edit", "edit", "wheel", "scrub"]):
            case "key":
                state = press(state, key)
            case "edit":
                state = random_edit(state, chance)
            case "wheel":
                state = handled(state, Wheel(chance.choice([-20, 3, 100])))
            case "scrub" if state.falling:
                state = scrubbed(state, chance.uniform(0, 1.2))
        state = advanced(state, chance.choice([0, 0.02, 0.25]))
        for scene in state.scene, stand_in(before, state.scene), *(one_key_away(state) if key == "H" else ()):
            assert np.isfinite(observer_of(scene).ray_matrix()).all()
            assert film_scale(scene, (1, 1))[0] > 0
            assert scene.disk.model == "none" or np.less(*disk_radii(scene))
        words = (
            readout_rows(state, 60),
            {row.label: row.text for row in readings(state.scene)},
            state.falling and state.falling.status(state.scene),
        )
        assert not re.search(r"\bnan\b", str(words))


def test_a_scene_that_fails_to_load_takes_back_all_that_it_changed(tmp_path):
    (tmp_path / "a.toml").write_text('[sky]\nimage = "gone.png"')
    start = opening(read_lesson(lessons()[0]))
    state = reverted(documents.opened(start, tmp_path / "a.toml"), start.scene, InputError("gone"))
    assert (state.scene, state.home, state.teaching) == (start.scene, start.home, start.teaching)


def test_keyframes_outlast_home_falls_and_lessons_and_are_saved(tmp_path):
    state = press(edits.edited(press(paused(), "K"), "camera.r", 9.0), "K")
    state = press(edits.edited(state, "hole.spin", 0.5), "K", "DELETE", "K", "HOME", "F")
    state = wait(press(documents.with_lesson(press(wait(state, 2), "F"), lessons()[0]), "PAGE_DOWN", "PAGE_DOWN"), 1)
    documents.saved(state, tmp_path / "movie.toml")
    saved = load_scene(tmp_path / "movie.toml")
    views = [keyframes.values_at(saved, keyframe.seconds) for keyframe in saved.keyframes]
    assert [(view["camera.r"], view["hole.spin"]) for view in views] == [(20, 0), (9, 0), (9, 0.5)]

    reopened = documents.opened(paused(), tmp_path / "movie.toml")
    assert [len(state.storyboard.keyframes) for state in presses(press(reopened, "HOME"), "DELETE", 4)] == [2, 1, 0, 0]


@pytest.mark.parametrize("projection", ["pinhole", "equirect"])
def test_a_png_opens_as_its_scene_but_a_dropped_panorama_is_a_sky(tmp_path, projection):
    scene, path = Scene().updated({"camera.r": 9, "camera.projection": projection}), tmp_path / "a.png"
    save_picture(np.zeros((4, 8, 3), np.uint8), path, scene)
    as_sky = Scene().updated({"sky.image": path})
    assert documents.opened(paused(), path).scene == scene
    assert documents.dropped(paused(), path).scene == (as_sky if projection == "equirect" else scene)
    Image.new("RGB", (8, 4)).save(path)
    assert documents.opened(paused(), path).scene == as_sky


def test_a_dropped_fits_file_is_a_catalog(tmp_path):
    assert documents.dropped(paused(), tmp_path / "a.fits").scene.sky.stars == str(tmp_path / "a.fits")


def test_the_users_skies_stay_in_the_cycle_whatever_is_opened(tmp_path):
    (tmp_path / "a.toml").write_text('[sky]\nimage = "a.jpg"')
    state = edits.typed(paused(), "sky.image", str(tmp_path / "b.jpg"))
    state = documents.dropped(documents.dropped(state, tmp_path / "a.toml"), tmp_path)
    state = documents.with_lesson(documents.with_scene(state, "gargantua"), lessons()[0])
    skies = {state.scene.sky.image for state in presses(state, "Z", 7)}
    assert skies == {
        "nebula",
        "starmap",
        "grid",
        "swatches",
        *(str(tmp_path / name) for name in ("a.jpg", "b.jpg", "")),
    }


def test_the_field_of_view_follows_the_projection():
    dome = paused({"camera.projection": "fisheye", "camera.fov": 220})
    flat = edits.edited(dome, "camera.projection", "pinhole")
    assert flat.scene == Scene() and "90 degrees" in flat.message
    for state, ends in (dome, (180, 360)), (flat, (1, 179)):
        scale = scale_of(in_effect("camera.fov", state.scene)[0])
        assert tuple(edits.edited(state, "camera.fov", scale.value(end)).scene.camera.fov for end in (0, 1)) == ends


def test_a_lesson_leads_back_from_the_widest_dome():
    state = edits.edited(opening(read_lesson("falling-in")), "camera.projection", "fisheye")
    state = press(edits.edited(state, "camera.fov", 360.0), "PAGE_DOWN")
    for _ in range(30):
        state = advanced(state, 0.1)
        assert film_scale(state.scene, (1, 1))[0] > 0
    assert state.scene.camera == state.teaching.step.scene.camera


@pytest.mark.parametrize(("projection", "size"), [("equirect", (800, 400)), ("fisheye", (400, 400))])
def test_the_sky_follows_a_right_drag_in_a_panorama_or_dome(projection, size):
    state = paused({"camera.projection": projection})
    look = pixel_looks(state.scene, size, np.divide(size, 2))
    turned = wait(handled(state, Drag(0.2, 0, looking=True)), 2).scene
    assert look_pixels(turned, size, look) == pytest.approx((0.7 * size[0], 200))


@pytest.mark.parametrize(
    ("projection", "stereo", "pane"),
    [
        ("pinhole", "side-by-side", Pane((1280, 720))),
        ("equirect", "anaglyph", Pane((1280, 640), (0, 40))),
        ("equirect", "top-bottom", Pane((720, 720), (280, 0))),
        ("fisheye", "side-by-side", Pane((1280, 640), (0, 40))),
    ],
)
def test_a_panorama_or_dome_keeps_its_shape(projection, stereo, pane):
    scene = Scene().updated({"camera.projection": projection, "camera.stereo": stereo})
    assert framed(scene, (1280, 720)) == pane and framed(scene, (1, 1)).size == (1, 1)


def test_a_click_may_slip_and_a_drag_is_never_a_click():
    gesture = Gesture(0, (100, 100), Pane((1000, 500)), split=0)
    assert gesture.moved((102, 101)) is None and gesture.released() == Click((100, 100))
    assert gesture.moved((150, 100)) == Drag(0.05, 0)
    assert gesture.moved((100, 100)) and gesture.released() is None
    assert Gesture(0, (705, 9), Pane((1000, 500), (200, 0)), split=0.5).moved((1000, 9)) == Divide(0.8)
    assert 0 < handled(paused(), Divide(-3)).scene.overlay.split < 0.05


def test_warnings_come_from_any_thread():
    with listening() as notices:
        thread = threading.Thread(target=getLogger("bhtrace").warning, args=("%s: odd", "100%s.csv"))
        thread.start()
        thread.join()
        assert (notices.taken(), notices.taken()) == (["100%s.csv: odd"], [])

"""The viewer and movies never leave their audience lost in the dark."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest
import xvfb

from bhtrace import load_scene
from bhtrace.export.timeline import lesson_timeline, scene_timeline
from bhtrace.lessons.files import read_lesson
from bhtrace.moves.framing import VIEW_KEYS, framed
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import inward_angles, look_pixels
from bhtrace.physics.lensing.visibility import darkness, direction_to_hole
from bhtrace.scene.schema import Keyframe
from bhtrace.viewer.input.controls import Drag, KeyDown, KeyUp, advanced, handled
from bhtrace.viewer.state.state import opening

SIZE = 160, 90
STEERING_KEYS = "W", "A", "S", "D", "UP", "DOWN", "LEFT", "RIGHT", "Q", "E"


def edge_in_view(scene):
    pixels = look_pixels(scene, SIZE, shadow.outline(observer_of(scene), 256))
    return ((pixels >= 0) & (pixels <= SIZE)).all(axis=1).any()


def lit_share(pixels):
    return (pixels.max(axis=-1) > 24).mean()


def view(scene):
    return [scene.get(key) for key in VIEW_KEYS]


def run(state, seconds, rate=10):
    """Each frame's state."""
    return [state := advanced(state, 1 / rate) for _ in range(round(seconds * rate))]


def holding(state, key, seconds):
    states = run(handled(state, KeyDown(key)), seconds)
    return states + run(handled(states[-1], KeyUp(key)), 3)


@pytest.mark.parametrize("key", [*STEERING_KEYS, "F"])
def test_no_held_key_and_no_moment_of_a_fall_leaves_the_opening_scene_dark(renderer, key):
    states = holding(opening(load_scene("classroom")), key, 20 if key == "F" else 8)
    for state in states[:: 6 if key in ("F", "UP") else 22]:
        assert lit_share(renderer.render(state.scene, SIZE, "draft")) > 0.005, state.scene.camera


@pytest.mark.parametrize("seed", range(6))
def test_the_edge_stays_in_view_from_any_start_and_the_view_comes_back(seed):
    random = np.random.default_rng(seed)
    values = {"hole.spin": random.uniform(-0.999, 0.999), "camera.theta": random.uniform(0, 180), "camera.r": 40.0}
    values |= {"camera.fov": random.uniform(25, 110), "camera.roll": random.uniform(-30, 30)}
    values |= {"camera.aim": ["inward", "shadow"][seed % 2], "camera.motion": ["hover", "static", "orbit"][seed % 3]}
    start = opening(load_scene(None, values))
    inward = holding(start, "UP", 8)
    assert inward[-1].scene.camera.r < 4.1
    assert all(edge_in_view(state.scene) for state in inward[::3] + holding(start, "F", 21)[::5])
    assert view(holding(inward[-1], "DOWN", 8)[-1].scene) == view(start.scene)


def test_a_scene_opens_as_it_was_written_and_framing_can_be_turned_off():
    close = opening(load_scene(None, {"camera.r": 3}))
    assert view(run(close, 2)[-1].scene) == view(close.scene)
    fixed = opening(load_scene(None, {"camera.auto_frame": False}))
    assert view(holding(fixed, "UP", 6)[-1].scene) == view(fixed.scene)


def test_steering_takes_the_view_over_for_the_rest_of_a_fall():
    falling = run(handled(opening(load_scene("classroom")), KeyDown("F")), 14)[-1]
    steered = run(handled(falling, Drag(0.1, 0.0)), 2)[-1]
    assert view(falling.scene) != view(falling.home)
    assert view(run(steered, 6)[-1].scene) == view(steered.scene)


@pytest.mark.parametrize("name", ["gargantua", "classroom", "grid"])
def test_a_movie_of_a_fall_keeps_the_edge_without_a_jolt(name):
    show = scene_timeline(load_scene(name), "fall", 12)
    scenes = [show.at(frame / 30)[0] for frame in range(361)]
    assert scenes[0].camera.fov == load_scene(name).camera.fov
    assert all(map(edge_in_view, scenes[::5]))
    # The shadow itself grows and drifts ever faster at the end, and the view may follow it. Any more is a jolt.
    cones = [shadow.cone(observer_of(scene)) for scene in scenes]
    growth = abs(np.diff([(radius, *inward_angles(center)) for center, radius in cones], 2, axis=0)).sum(axis=1)
    assert (abs(np.diff([view(scene) for scene in scenes], 2, axis=0)).max(axis=1) < 0.05 + 3 * growth).all()


def test_keyframes_that_steer_are_obeyed_and_those_that_only_approach_are_helped():
    def last_frame(end):
        keyframes = Keyframe.of(0, {"camera.r": 20, "camera.pitch": 0}), Keyframe.of(3, end)
        return scene_timeline(load_scene(None).with_keyframes(keyframes), None, None).at(3)[0]

    assert edge_in_view(last_frame({"camera.r": 2.5, "camera.pitch": 0}))
    assert view(last_frame({"camera.r": 2.5, "camera.pitch": 5})) == [90, 0, 5]


def test_a_lessons_fall_keeps_the_edge_from_step_to_step(tmp_path):
    steps = '[[step]]\naction = "fall"\nto = 3\n[[step]]\ncaption = "Wait"\n[[step]]\naction = "fall"'
    (tmp_path / "fall.toml").write_text(f'scene = "gargantua"\n{steps}')
    show = lesson_timeline(read_lesson(tmp_path / "fall.toml"), None)
    scenes = [show.at(seconds)[0] for seconds in np.arange(0, show.seconds, 0.2)]
    assert all(map(edge_in_view, scenes))
    assert abs(np.diff([scene.camera.fov for scene in scenes])).max() < 6


@pytest.mark.parametrize(("yaw", "pitch"), list(itertools.product((-170, -70, 0, 40, 100), (-50, 0, 30))))
def test_a_camera_at_the_horizon_finds_the_sky_whichever_way_it_faces(yaw, pitch):
    assert edge_in_view(framed(load_scene(None, {"camera.r": 2.02, "camera.yaw": yaw, "camera.pitch": pitch})))


@pytest.mark.parametrize(
    ("values", "heading"),
    [
        ({"camera.yaw": 80}, (-1, 0)),
        ({"camera.yaw": -150}, (1, 0)),
        ({"camera.pitch": 60}, (0, 1)),
        ({"camera.pitch": 60, "camera.roll": 90}, (1, 0)),
        ({"camera.yaw": 50}, None),
        ({"camera.r": 2.2}, None),
        ({"camera.yaw": 180, "camera.projection": "equirect"}, None),
    ],
)
def test_the_arrow_points_to_a_hole_that_is_off_the_screen(values, heading):
    found = direction_to_hole(load_scene(None, values), SIZE)
    assert found is None if heading is None else np.allclose(found, heading, atol=1e-6)


@pytest.mark.parametrize(
    ("preset", "values", "reason"),
    [
        ("gargantua", {}, None),
        ("gargantua", {"camera.pitch": 40}, "empty space"),
        ("gargantua", {"camera.yaw": 24}, None),
        ("gargantua", {"camera.r": 3}, "all shadow"),
        ("gargantua", {"camera.r": 14, "camera.fov": 15, "camera.pitch": -10}, None),
        ("gargantua", {"disk.model": "none"}, "no light"),
        ("inside-the-disk", {"sky.image": "none", "sky.stars": "none", "camera.yaw": 90}, None),
        ("grid", {"camera.r": 2.3}, "all shadow"),
        ("grid", {"film.exposure": -20}, "underexposed"),
        ("grid", {"camera.motion": "fall", "camera.r": 1, "hole.lensing": False}, "inside the ball"),
    ],
)
def test_a_reason_is_given_exactly_when_the_rendered_picture_is_black(renderer, preset, values, reason):
    scene = load_scene(preset, values)
    assert darkness(scene, SIZE) == reason
    assert (lit_share(renderer.render(scene, SIZE)) == 0) == bool(reason)


def test_each_hint_goes_once_its_key_is_used():
    state = replace(opening(load_scene(None)), paused=True)
    for count, key in enumerate(("L", "Z", "LEFT", "J", "F", "TAB")):
        assert len(state.hints) == 6 - count
        state = handled(state, KeyDown(key))
    assert state.hints == ()


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_the_real_window_keeps_its_light_under_held_keys_and_through_a_fall(tmp_path):
    """The viewer's clock is made to run faster, so that each key reaches its limit soon."""
    program = """
from bhtrace import cli
from bhtrace.viewer import app
advance = app.advanced
def hurried(state, seconds, loading):
    state = advance(state, 4 * seconds, loading)
    if state.falling and state.falling.ended:
        print("ended", flush=True)
    return state
app.advanced = hurried
cli.main(["--size", "400x300"])
"""

    def picture():
        """The part that the readout, messages and hints never cover."""
        return app.grab()[105:215, 70:330]

    def watch(until):
        while not until():
            assert lit_share(picture()) > 0.003
            time.sleep(0.05)

    with xvfb.desktop() as desktop, desktop.python(["-c", program], tmp_path) as app:
        app.until(lambda: lit_share(picture()) > 0.3, "the opening scene shows")
        for key in ("w", "a", "s", "d", "Up", "Down", "Left", "Right", "q", "e"):
            end = time.monotonic() + (2.5 if key == "Up" else 0.8)
            with app.holding(key):
                watch(lambda end=end: time.monotonic() > end)
            app.press("Home")
        app.press("f")
        end = time.monotonic() + xvfb.PATIENCE
        watch(lambda: "ended" in app.output or time.monotonic() > end)
        assert "ended" in app.output

"""The panel, dropped files, falls and lessons in a real window, worked with real clicks."""

import itertools
import os
import random
import shutil
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
import xvfb
from PIL import Image
from teacher import SPY, Teacher

from bhtrace import cli, load_scene
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.scene import SETTINGS
from bhtrace.viewer.input.bindings import KEYS

pytestmark = pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")

NO_HINTS = {"SPY_NO_HINTS": "1"}
LESSON = """
title = "100%s ## sure"
[[step]]
caption = "One"
camera.r = 15
[[step]]
question = "Two?"
caption = "Two."
seconds = 0.2
camera.r = 9
"""


@pytest.fixture(scope="module")
def desktop():
    with xvfb.desktop((1280, 800)) as screen:
        yield screen


@contextmanager
def teaching(desktop, folder, *arguments, size="640x480", environment=None):
    with desktop.python([str(SPY), *arguments, "--size", size], folder, environment or {}) as app:
        yield Teacher(app, folder)
        assert app.process.poll() is None and "Traceback" not in app.output, app.output


def test_a_scene_made_and_saved_with_clicks_renders_to_the_same_picture(desktop, tmp_path):
    with teaching(desktop, tmp_path, "grid", "--set", "camera.auto_frame=false", environment=NO_HINTS) as teacher:
        teacher.click("Panel", "Pause", "Reset", "Presets")
        start = teacher.scene()
        teacher.click("hole.spin slider", along=0.85)
        teacher.enter("camera.r", "12.5")
        teacher.click("static")
        made = teacher.scene()
        assert 0.6 < made.hole.spin < 0.85
        assert made == start.updated({"hole.spin": made.hole.spin, "camera.r": 12.5, "camera.motion": "static"})

        for text, cause in ("1.5", "too close"), ("wasd-x", "must be a number"):
            teacher.enter("camera.r", text)
            assert teacher.scene() == made and cause in teacher.report["message"]
        teacher.click("swatches")  # scrolls down to it
        made = teacher.scene()
        assert made.camera.r == 12.5 and "swatches" in (made.sky.image, made.disk.model)

        (tmp_path / "mine.toml").write_text("precious")
        teacher.click("Save...", "mine.toml", "Save", "Keep it")
        teacher.look()
        assert (tmp_path / "mine.toml").read_text() == "precious"
        teacher.click("Save", "Replace", "Picture", "Hide")
        assert "Saved" in teacher.look()["message"] and load_scene(tmp_path / "mine.toml") == made
        teacher.click("Panel", "Save...")
        teacher.look()
        teacher.app.press("Return")
        teacher.app.until((tmp_path / "scene-1.toml").exists, "Enter saves under the offered name")
        teacher.click("Hide")
        teacher.look()

        assert (
            cli.main(["render", str(tmp_path / "mine.toml"), "-o", str(tmp_path / "a.png"), "--size", "640x480"]) == 0
        )
        rendered, shot = (np.asarray(Image.open(tmp_path / name), int) for name in ("a.png", "bhtrace-001.png"))
        assert np.abs(rendered - shot).mean() < 1.5  # the viewer has more samples in a pixel
        assert np.abs(rendered - teacher.app.grab())[150:].mean() < 1.5

        teacher.app.press("l")
        teacher.click("Panel", "Open...", "mine.toml")
        assert teacher.scene() == made


def test_every_setting_has_a_control(desktop, tmp_path):
    with teaching(desktop, tmp_path, "grid", size="480x800") as teacher:
        teacher.app.press("space", "Tab")
        teacher.click("Text -", "Text -", "All")
        for section, keys in itertools.groupby(SETTINGS, lambda key: key.partition(".")[0]):
            teacher.click(section.capitalize())
            labels = set(teacher.look()["controls"])
            if section in ("camera", "radio", "overlay"):  # It is taller than the window, so scroll down and back up.
                for button in *[5] * 8, *[4] * 9:
                    teacher.app.click((teacher.app.area[2] - 60, teacher.app.area[3] - 30), button)
                    labels |= set(teacher.look()["controls"])
            for key in keys:
                title = SETTINGS[key].label
                assert {key, title} & labels or set(SETTINGS[key].names or [None]) <= labels, key
            teacher.click(section.capitalize())


def test_a_lesson_by_clicker_and_mouse(desktop, tmp_path):
    (tmp_path / "mine.toml").write_text(LESSON)
    with teaching(desktop, tmp_path, "lesson", "mine.toml") as teacher:
        app = teacher.app
        app.press("Next", "Escape", "Next")
        app.until(lambda: teacher.scene().camera.r == 9, "the transition ends")
        assert teacher.report["step"] == 2
        app.press("Down")
        app.until(lambda: teacher.scene().camera.r > 9, "the teacher flies")

        app.press("period")
        assert teacher.look()["blank"] and not app.grab().any()
        app.press("Prior")
        assert (teacher.look()["step"], app.grab().any()) == (2, True)

        teacher.click("Previous", "Panel", "Teach", "Previous", "Next")
        assert teacher.look()["step"] == 1
        teacher.click("Fall from here")
        teacher.click("fall", along=0.99)
        assert teacher.scene().camera.r < 2 and teacher.report["fall"] > 0.95
        app.click((app.area[2] - 60, app.area[3] - 30), button=4)  # The first lesson has scrolled under the tabs.
        teacher.click(read_lesson(lessons()[0]).title)
        assert teacher.look()["step"] == 0 and teacher.report["fall"] is None
        assert teacher.scene().camera.r == read_lesson(lessons()[0]).steps[0].scene.camera.r


def test_the_divider_clicks_and_dropped_files(desktop, tmp_path, renderer):
    files = {
        "broken.png": "not a picture",
        "broken.csv": "a,b\n1,2\n",
        "broken.toml": "[camera]\nr = 1",
        "lost-sky.toml": '[camera]\nr = 7\n[sky]\nimage = "gone.png"',
        "lost-star.toml": '[camera]\nr = 7\n[overlay]\nstar = "No such star"',
        "stars.csv": "ra,dec,mag\n170,5,1\n200,oops,2\n100,3,2\n",
        "lesson.toml": LESSON,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    Image.new("RGB", (64, 32), "teal").save(tmp_path / "sky.png")
    with teaching(desktop, tmp_path, "grid", size="480x320") as teacher:
        teacher.app.press("space", "v")
        start = teacher.scene()
        teacher.app.drag((241, 200), (120, 200))
        assert teacher.scene() == start.updated({"overlay.split": 0.25})
        teacher.app.click((400, 160))
        picked = teacher.scene()
        assert picked.overlay.rays and picked.overlay.ray[2] > 0.3 and picked.camera == start.camera
        teacher.app.press("p")
        teacher.look()
        shot, bare = np.asarray(Image.open(tmp_path / "bhtrace-001.png")), renderer.render(picked, (480, 320))
        assert xvfb.difference(shot[:, 119:121], bare[:, 119:121]) > 0.9, "the divider is in the screenshot"

        for name, cause in zip(files, ["broken.png", "broken.csv", "too close", "gone.png"], strict=False):
            assert cause in teacher.drop(name) and teacher.scene() == picked, name
        assert "skipped 1 row" in teacher.drop("stars.csv")
        teacher.drop("sky.png")
        assert [Path(name).name for name in (teacher.scene().sky.image, teacher.scene().sky.stars)] == [
            "sky.png",
            "stars.csv",
        ]
        teacher.drop("lost-star.toml")
        teacher.drop("lesson.toml")
        assert teacher.report["step"] == 0


def test_a_dome_with_keyframes_is_saved_square_and_reopens(desktop, tmp_path, renderer):
    with teaching(desktop, tmp_path, "grid", size="480x360", environment=NO_HINTS) as teacher:
        teacher.app.press("space", "Home", "k")
        teacher.click("Panel", "Movie", "fisheye")
        teacher.click("camera.fov slider", along=0.5)
        teacher.click("Add this view", "Add this view", "Remove the last", "Hide")
        dome = teacher.scene()
        assert 250 < dome.camera.fov < 290
        teacher.app.press("p")
        teacher.look()
        saved, window = load_scene(tmp_path / "bhtrace-001.png"), teacher.app.grab()
        assert len(saved.keyframes) == 2 and saved.with_keyframes(()) == dome
        shot = np.asarray(Image.open(tmp_path / "bhtrace-001.png"), int)
        assert np.abs(shot - renderer.render(dome, (360, 360), samples=16)).mean() < 0.5
        assert xvfb.difference(window[150:, 60:420], shot[150:]) == 0 and not window[150:, :60].any()

        teacher.app.press("Home")
        teacher.drop("bhtrace-001.png")
        assert teacher.scene() == dome
        teacher.app.click((300, 200))
        assert teacher.scene().overlay.ray == pytest.approx(pixel_looks(dome, (360, 360), np.array([240, 200])))


def test_a_folder_can_be_chosen_as_the_sky(desktop, tmp_path):
    (tmp_path / "cube").mkdir()
    for face in "px", "nx", "py", "ny", "pz", "nz":
        Image.new("RGB", (8, 8), "teal").save(tmp_path / "cube" / f"{face}.png")
    with teaching(desktop, tmp_path, "grid", size="480x600") as teacher:
        teacher.app.press("space", "Tab")
        teacher.click("All", "Sky", "File...", "cube/", "Use this folder as six cube faces")
        assert teacher.scene().sky.image == str(tmp_path / "cube"), teacher.report["message"]


def test_on_a_hidpi_screen_the_picture_fills_the_window_and_clicks_land(desktop, tmp_path, renderer):
    with teaching(desktop, tmp_path, "grid", environment=NO_HINTS | {"SPY_HIDPI": "2"}) as teacher:
        teacher.app.press("space")
        scene = teacher.scene()
        picture = renderer.render(scene, (640, 480)).astype(int)
        assert np.abs(picture - teacher.app.grab())[220:].mean() < 1.5
        _, top, _, bottom = teacher.report["controls"]["Panel"]
        assert bottom - top > 18, "at a scale of 1 the button is 16 pixels high"
        teacher.app.click((500, 400))
        assert teacher.scene().overlay.ray == pytest.approx(pixel_looks(scene, (640, 480), np.array([500, 400])))
        teacher.click("Panel")
        assert teacher.look()["panel"]


@pytest.mark.skipif(not shutil.which("setxkbmap"), reason="needs setxkbmap")
def test_on_azerty_keys_go_by_position_and_shortcuts_by_letter(tmp_path):
    with xvfb.desktop() as screen:
        screen.xdotool("key", "shift")  # the server takes on the map of the keyboard that was last used
        subprocess.run(["setxkbmap", "fr"], env=screen.environment, check=True)
        with teaching(screen, tmp_path, "grid", size="480x600") as teacher:
            teacher.app.press("space", "Home", "z", "q", "w")
            teacher.app.until(
                lambda: teacher.scene().camera.pitch > 0 > teacher.scene().camera.yaw, "it looks up and left"
            )
            assert teacher.scene().sky.image == "swatches"
            assert ["Z  Q  S  D", "Look around"] in teacher.report["keys"]
            teacher.click("Panel", "Presets", "camera.r")
            teacher.app.press("End", "ctrl+a", "7", "Return")
            assert teacher.scene().camera.r == 7


@pytest.mark.parametrize("size", ["1280x720", "1024x768"])
def test_nothing_overlaps(desktop, tmp_path, size):
    with teaching(desktop, tmp_path, "lesson", lessons()[0], size=size) as teacher:
        for keys in ("space", "v", "i", "u", "1"), ("Tab", "o"), ("f", "space"), ("h", "c"):
            teacher.app.press(*keys)
            plates = [box for box in teacher.look()["plates"] if box[2] > box[0]]
            assert len(plates) >= 3
            assert np.min(plates) >= 0 and (np.max(plates, axis=0)[2:] <= teacher.app.area[2:]).all()
            for a, b in itertools.combinations(plates, 2):
                assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1]), (keys, a, b)


X_NAMES = {"LEFT_BRACKET": "bracketleft", "RIGHT_BRACKET": "bracketright", "BACKSPACE": "BackSpace"}
X_NAMES |= {"PAGE_UP": "Prior", "PAGE_DOWN": "Next"} | {
    name: name.lower() for name in ("MINUS", "EQUAL", "PERIOD", "SPACE")
}


def random_act(teacher, chance):
    app, xdotool = teacher.app, teacher.app.desktop.xdotool
    width, height = app.area[2:]
    here, there = ((chance.randrange(width), chance.randrange(height)) for _ in range(2))
    key = chance.choice([*KEYS, "TAB", "F", "PAGE_DOWN", "PAGE_DOWN"])
    key = X_NAMES.get(key, key.lower() if len(key) == 1 else key.title())
    controls = sorted(teacher.report["controls"].values())
    acts = {"key": 9, "hold": 2, "click": 2, "control": 9, "drag": 3, "wheel": 3, "type": 1, "lens": 1}
    match chance.choices(list(acts), list(acts.values()))[0]:
        case "lens":  # random clicks seldom get this far into the panel
            lens = (f'{key} = "{chance.choice(SETTINGS[key].names)}"' for key in ("camera.projection", "camera.stereo"))
            (teacher.folder / "lens.toml").write_text("\n".join(lens))
            teacher.drop("lens.toml")
        case "key":
            app.press(key)
        case "hold":
            with app.holding(key):
                teacher.look()
        case "control" if controls:
            left, top, right, bottom = chance.choice(controls)
            app.click((round(chance.uniform(left, right)), round((top + bottom) / 2)))
        case "click":
            app.click(here, chance.choice([1, 1, 2, 3]))
        case "drag":
            app.drag(here, there, chance.choice([1, 3]))
        case "wheel":
            xdotool(
                "mousemove",
                "--window",
                app.window,
                *here,
                "click",
                "--repeat",
                4,
                "--delay",
                1,
                chance.choice([4, 5, 5]),
            )
        case "type":
            xdotool(
                "type",
                "--delay",
                1,
                "--",
                chance.choice(["0", "-1", "1e9", "2.0001", "0.9999", "1,0,0", "x"]) + "\r",
            )


@pytest.mark.skipif(not xvfb.HAS_WINDOW_MANAGER, reason="needs openbox")
def test_random_input_raises_nothing_and_shows_no_nan(tmp_path):
    """Rounds of random acts, each with a resize and a minimized window. BHTRACE_SOAK=300 goes on for five minutes."""
    chance, end = random.Random(int(os.environ.get("BHTRACE_SEED", 1))), time.monotonic()
    end += float(os.environ.get("BHTRACE_SOAK", 0))
    (tmp_path / "stay").touch()
    (tmp_path / "throat.toml").write_text('hole.kind = "wormhole"\nwormhole.sky = "swatches"\ncamera.r = 0.1')
    with (
        xvfb.desktop((640, 400), window_manager=True) as screen,
        teaching(screen, tmp_path, "grid", size="480x300") as teacher,
    ):
        app = teacher.app
        for rounds in itertools.count(1):
            if rounds % 2 == 0:
                teacher.drop("throat.toml")
            for _ in range(20):
                teacher.look()
                random_act(teacher, chance)
            screen.xdotool("windowsize", app.window, *chance.choice([(1, 1), (7, 300), (400, 9), (161, 97)]))
            app.press("Tab", "f")
            teacher.look()
            screen.xdotool("windowminimize", "--sync", app.window)
            screen.xdotool("windowsize", app.window, chance.randrange(300, 600), chance.randrange(200, 360))
            screen.xdotool("windowactivate", "--sync", app.window)
            if rounds >= 2 and time.monotonic() > end:
                break
        frames = teacher.look()["frames"]
        print(f"{rounds} rounds of 20 acts, {frames} frames")
        assert frames > 10

"""The viewer in a real window, worked with real keys."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xvfb
from PIL import Image
from teacher import SIZE, viewer
from xvfb import App, difference

pytestmark = pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")

CLEAR = np.s_[120:210]  # the rows between the readout and the messages

# The viewer on the default scene, with a renderer that cannot draw one of the skies.
DAMAGED_SKY = """
from bhtrace.errors import InputError
from bhtrace.gpu.renderer import Renderer

def prepare(self, scene, load=Renderer.prepare):
    if scene.sky.image == "nebula":
        print("refused", flush=True)
        raise InputError("cannot read 100%s##%n \\udcff é.png")
    return load(self, scene)

Renderer.prepare = prepare
"""

# A sky that never finishes loading.
ENDLESS_SKY = """
import itertools
from bhtrace.gpu.renderer import Renderer

def prepare(self, scene, load=Renderer.prepare):
    return load(self, scene) if scene.sky.image == "grid" else (None for _ in itertools.count())

Renderer.prepare = prepare
"""

# For tests of the window itself, in which warming up would only take time.
NO_WARM_UP = """
from bhtrace.viewer.frame.warmup import WarmUp

WarmUp.pending, WarmUp.work = lambda *_: False, lambda *_: None
"""


@pytest.fixture(scope="module")
def desktop():
    with xvfb.desktop() as screen:
        yield screen


def screenshot(app: App, folder: Path) -> np.ndarray:
    """Press P and read the new file. The viewer has then dealt with every key before it."""
    path = folder / f"bhtrace-{len(list(folder.glob('bhtrace-*.png'))) + 1:03}.png"
    app.press("p")
    app.until(lambda: path.exists() and path.stat().st_size, "the screenshot is saved")
    return np.asarray(Image.open(path))


def shows(app: App, picture: np.ndarray) -> bool:
    return difference(app.grab()[CLEAR], picture[CLEAR]) < 0.002


def until_it_shows(app: App, picture: np.ndarray) -> None:
    app.until(lambda: shows(app, picture), "the window shows the picture")


def until_it_leaves(app: App, picture: np.ndarray) -> None:
    app.until(lambda: difference(app.grab()[CLEAR], picture[CLEAR]) > 0.05, "the picture changes")


def paused_at_home(app: App, folder: Path) -> np.ndarray:
    app.press("space", "Home")
    home = screenshot(app, folder)
    until_it_shows(app, home)
    return home


def processor_seconds(app: App) -> float:
    fields = Path(f"/proc/{app.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


@pytest.mark.parametrize("environment", [{}, xvfb.GL_41], ids=["native", "gl-4.1"])
def test_keys_and_the_mouse_change_the_picture(desktop, tmp_path, environment):
    with desktop.python(viewer({"hole.spin": 0.6, "camera.theta": 70}), tmp_path, environment) as app:
        app.until(lambda: app.grab()[CLEAR].std() > 5, "the first frame")
        until_it_leaves(app, app.grab())  # it opens circling
        home = paused_at_home(app, tmp_path)
        assert home.shape == (SIZE[1], SIZE[0], 3)
        assert difference(app.grab()[:100, :200], home[:100, :200]) > 0.2, "the readout is on the screen alone"

        for key in "l", "z", "h":
            app.press(key)
            until_it_leaves(app, home)
            app.press("h" if key == "h" else "Home")
            until_it_shows(app, home)
        for key in "Up", "d":
            with app.holding(key):
                until_it_leaves(app, home)
            app.press("Home")
            until_it_shows(app, home)
        for gesture in lambda: app.drag((200, 150), (260, 180)), lambda: app.click((200, 150), button=4):
            gesture()
            until_it_leaves(app, home)
            app.press("Home")
            until_it_shows(app, home)
        assert app.quit() == (0, "")


def test_a_disk_turns_until_paused_and_its_keys_change_the_picture(desktop, tmp_path):
    settings = {"disk.model": "swatches", "sky.image": "none", "camera.theta": 60}
    with desktop.python(viewer(settings, prelude=NO_WARM_UP), tmp_path) as app:
        app.press("r", "r", "r")  # no circling
        until_it_leaves(app, screenshot(app, tmp_path))
        home = paused_at_home(app, tmp_path)
        for key in "x", "c", "minus", "equal":
            app.press(key)
            assert difference(screenshot(app, tmp_path), home) > 0.05, key
            app.press("Home")
        until_it_shows(app, home)
        assert app.quit() == (0, "")


def test_a_paused_viewer_rests_and_still_follows_its_size(desktop, tmp_path):
    with desktop.python(viewer(), tmp_path) as app:
        paused_at_home(app, tmp_path)

        def idle() -> bool:
            before = processor_seconds(app)
            time.sleep(0.5)
            return processor_seconds(app) - before < 0.025

        app.until(idle, "the viewer rests")
        for size in (1, 1), (640, 400):
            desktop.xdotool("windowsize", "--sync", app.window, *size)
            picture = screenshot(app, tmp_path)
            assert picture.shape[1::-1] == size
        until_it_shows(app, picture)
        assert app.quit() == (0, "")


def test_a_scene_that_cannot_be_drawn_leaves_the_last_good_one(desktop, tmp_path):
    with desktop.python(viewer({"sky.image": "swatches"}, prelude=DAMAGED_SKY), tmp_path) as app:
        home = paused_at_home(app, tmp_path)
        app.until(lambda: app.output, "the sky is refused ahead of time")
        app.press("z")
        app.until(lambda: app.output.count("refused") == 2, "the sky is refused")
        assert difference(screenshot(app, tmp_path), home) == 0
        assert app.quit() == (0, "refused\n" * 2)


def test_the_camera_moves_while_a_sky_loads(desktop, tmp_path):
    with desktop.python(viewer(prelude=ENDLESS_SKY), tmp_path) as app:
        home = paused_at_home(app, tmp_path)
        app.press("z")
        with app.holding("d"):
            until_it_leaves(app, home)
        assert app.grab()[CLEAR].std() > 5, "the old sky is still there"
        assert app.quit() == (0, "")


@pytest.mark.skipif(not xvfb.HAS_WINDOW_MANAGER, reason="needs openbox")
def test_fullscreen_and_minimizing(tmp_path):
    with xvfb.desktop((640, 400), window_manager=True) as desktop:  # noqa: SIM117
        with desktop.python(viewer(fullscreen=True, prelude=NO_WARM_UP), tmp_path) as app:
            app.until(lambda: app.area == (0, 0, *desktop.size), "it starts in fullscreen")
            home = paused_at_home(app, tmp_path)
            for size in SIZE, desktop.size:
                app.press("F11")
                app.until(lambda size=size: app.area[2:] == size, f"the window is {size}")
            until_it_shows(app, home)
            desktop.xdotool("windowminimize", "--sync", app.window)

            def comes_back():
                """It asks each time, since the viewer's own request to minimize can overtake a request this early."""
                desktop.xdotool("windowactivate", app.window)
                return shows(app, home)

            app.until(comes_back, "the window shows the picture again")
            app.focus()
            assert app.quit() == (0, "")


def test_without_a_display_the_error_is_one_for_users():
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    environment["XDG_SESSION_TYPE"] = "x11"
    done = subprocess.run([sys.executable, *viewer()], env=environment, capture_output=True, text=True, timeout=60)
    assert "GraphicsError" in done.stderr and "Warning" not in done.stderr

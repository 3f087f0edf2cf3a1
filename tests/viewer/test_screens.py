"""The window on one screen, on mirrored or extended ones, and at Wayland's scales."""

from types import SimpleNamespace

import glfw
import pytest
import xvfb

from bhtrace.viewer.window import Window

FULLSCREEN = """
from bhtrace.viewer.window import open_window
window, before = open_window((160, 100), True), None
while True:
    window.events(0.05)
    if before != (before := window.pixels):
        print(before, flush=True)
"""


@pytest.mark.parametrize(
    ("positions", "minimizes"), [([(0, 0)], True), ([(0, 0), (0, 0)], True), ([(0, 0), (1920, 0)], False)]
)
def test_fullscreen_gives_way_unless_there_is_another_screen_to_work_on(monkeypatch, positions, minimizes):
    minimized = []
    monkeypatch.setattr(glfw, "get_monitors", lambda: range(len(positions)))
    monkeypatch.setattr(glfw, "get_monitor_pos", positions.__getitem__)
    states = {"focused": glfw.FOCUSED, "minimized": glfw.ICONIFIED}
    monkeypatch.setattr(glfw, "get_window_attrib", lambda window, name: states.get(window) == name)
    monkeypatch.setattr(glfw, "iconify_window", minimized.append)
    for name in "windowed", "focused", "minimized", "left":
        Window._give_way(SimpleNamespace(_window=name, fullscreen=name != "windowed"))
    assert minimized == ["left"] * minimizes


@pytest.mark.parametrize(
    ("platform", "size"), [(glfw.PLATFORM_WAYLAND, (864, 486)), (glfw.PLATFORM_WIN32, (1280, 720))]
)
def test_the_window_fits_a_screen_at_scale_2(monkeypatch, platform, size):
    answers = {
        "get_platform": platform,
        "get_primary_monitor": "screen",
        "get_monitor_workarea": (0, 0, 1920, 1080),
        "get_monitor_content_scale": (2.0, 2.0),
        "get_window_size": (1280, 720),
    }
    for name, answer in answers.items():
        monkeypatch.setattr(glfw, name, lambda *arguments, answer=answer: answer)
    window = SimpleNamespace(_window=None, size=(1280, 720))
    Window.fit_on_screen(window)
    assert window.size == size


@pytest.mark.skipif(not (xvfb.AVAILABLE and xvfb.HAS_WINDOW_MANAGER), reason="needs Xvfb, xdotool and openbox")
def test_alt_tab_brings_another_window_forward(tmp_path):
    (tmp_path / "slides").mkdir()
    slides = FULLSCREEN.replace("True), None", "False), None")
    with (
        xvfb.desktop((320, 200), window_manager=True) as desktop,
        desktop.python(["-c", slides], tmp_path / "slides") as other,
    ):
        desktop.xdotool("set_window", "--name", "slides", other.window)
        with desktop.python(["-c", FULLSCREEN], tmp_path) as app:
            app.until(lambda: app.output.endswith("(320, 200)\n"), "it fills the screen")
            app.press("alt+Tab")
            app.until(lambda: app.output.endswith("None\n"), "it is minimized")
            desktop.xdotool("windowactivate", app.window)
            app.until(lambda: app.output.endswith("(320, 200)\n"), "it fills the screen again")

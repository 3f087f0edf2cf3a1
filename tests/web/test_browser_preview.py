"""A first visit on a slow network: the preview within one megabyte, and then the viewer within twelve."""

import json

import pytest
from browsers import HAS_CHROMIUM, TEST_SITE, built_site, chromium, hosting
from pictures import levels_apart
from tab import Tab

import bhtrace

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

SIZE = (480, 320)
OPENING = bhtrace.load_scene("classroom")
# Gives the tests the page's preview, and holds its clock so that its pictures can be compared.
HOLD_PREVIEW = """
const {Preview} = await import("./preview.js"), advance = Preview.prototype.advance;
await new Promise((resolve) => {
  Preview.prototype.advance = function (seconds) {
    this.speeds = {};
    resolve(window.preview = this);
    advance.call(this, seconds);
  };
});
"""


def pose(tab):
    """The scene that the preview should be showing, once it has drawn all that it has been asked for."""
    tab.until(lambda: not tab.script("return preview.answering"), "the preview has answered")
    moved, camera = json.loads(tab.script("return preview.pose()")), OPENING.camera
    changes = {"camera.phi": (camera.phi + moved["phi"]) % 360, "camera.theta": camera.theta + moved["theta"]}
    return OPENING.updated(changes | {"time": OPENING.time + moved["time"], "hole.lensing": moved["lensing"]})


def test_the_preview_plays_within_1_mb_and_the_viewer_takes_over_within_12(renderer):
    def assert_shown(scene):
        found = tab.canvas()
        assert levels_apart(found, renderer.render(scene, found.shape[1::-1], "basic")) < 2

    with hosting(built_site(*TEST_SITE)) as host, chromium(SIZE) as browser:
        tab, host.budget = Tab(browser, host), 1e6
        tab.visit(host.url)
        tab.shows_picture("preview")
        start = tab.canvas()
        tab.until(lambda: levels_apart(tab.canvas(), start) > 0.5, "the scene moves")
        tab.script(HOLD_PREVIEW)
        assert_shown(bent := pose(tab))

        tab.press("l")
        assert_shown(straight := pose(tab))
        assert bent.hole.lensing and not straight.hole.lensing
        tab.drag((200, 100), (290, 130))
        assert_shown(dragged := pose(tab))
        assert abs(dragged.camera.phi - bent.camera.phi) > 10 and dragged.camera.theta < bent.camera.theta - 3
        tab.click("#deflection")
        assert_shown(last := pose(tab))
        assert last.hole.lensing and tab.state == "loading"

        tab.press("l")
        tab.script("matchMedia = (query) => ({matches: query.includes('reduced-motion'), addEventListener() {}})")
        host.budget = 12e6  # as sent by a host that compresses nothing itself
        tab.until(lambda: tab.state == "ready", "the viewer is ready")
        tab.shows_picture("basic")
        assert not tab.setting("hole.lensing")
        for key in "camera.phi", "camera.theta":
            assert tab.setting(key) == pytest.approx(last.get(key), abs=0.2)
        tab.press("l")
        tab.wait_for("scene.hole.lensing")

        tab.press(" ")  # A moving view may stay basic, if that is much faster on this machine.
        host.budget = 20e6
        tab.shows_picture("full")
        tab.wait_for("session.viewer.screen.has_gui")
        assert {"imgui", "starmap"} <= {path.name.split("-")[0] for path in host.held}
        assert (tab.errors(), host.not_found) == ([], [])


def test_a_link_to_another_scene_is_previewed_without_the_disk(renderer):
    with hosting(built_site(*TEST_SITE)) as host, chromium(SIZE) as browser:
        tab, host.budget = Tab(browser, host), 1e6
        tab.visit(f"{host.url}#scene=wormhole")
        tab.shows_picture("preview")
        tab.script(HOLD_PREVIEW)
        found, scene = tab.canvas(), pose(tab).updated({"disk.model": "none"})
        assert levels_apart(found, renderer.render(scene, found.shape[1::-1], "basic")) < 2

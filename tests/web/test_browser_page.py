"""The page in Chromium, with real keys, mouse and touches. Starting Python is slow, so the tests share one tab."""

import itertools

import numpy as np
import pytest
from browsers import HAS_CHROMIUM, TEST_SITE, Keys, built_site, chromium, hosting
from pictures import levels_apart
from PIL import Image
from tab import Tab
from xvfb import difference

import bhtrace
from bhtrace.checks import CHECKS
from bhtrace.lessons.files import read_lesson

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

WINDOW, PHONE = (480, 320), (360, 640)
STILL = "#scene=grid&paused=true"
BUTTONS = ("#previous", "#deflection", "#sky", "#fall", "#next", "#share")
# Records what the page shows while it loads.
WATCH_LOADING = """
window.loading = [];
new MutationObserver(() => loading.push(document.querySelector("#progress").value))
  .observe(document, {subtree: true, attributeFilter: ["value"]});
"""


@pytest.fixture(scope="module")
def first_visit():
    """The tab, with the progress that it had shown by the time that the opening scene first moved."""
    with hosting(built_site(*TEST_SITE)) as host, chromium(WINDOW) as browser:
        assert browser.open(host.url, WATCH_LOADING) == "ready", browser.text("body")
        tab = Tab(browser, host)
        tab.wait_for("scene.camera.phi != state.home.camera.phi")
        yield tab, browser.script("return loading")


@pytest.fixture
def tab(first_visit):
    """Whatever a test does, the page may report no error, and may ask for nothing from outside the site's folder."""
    tab = first_visit[0]
    yield tab
    tab.host.failing, tab.host.offline = "", False
    tab.emulate(WINDOW)
    assert tab.errors() == []
    own = tab.host.url, "data:", "blob:"
    assert ([url for url in tab.requests() if not url.startswith(own)], tab.host.not_found) == ([], [])


@pytest.fixture
def still(tab):
    tab.follow(STILL)
    tab.wait_for("scene.sky.image == 'grid'")
    return tab


def test_the_opening_scene_moves_after_a_progress_bar(first_visit, tab):
    fractions = [fraction for fraction in first_visit[1] if fraction]
    assert len(set(fractions)) > 2 and fractions == sorted(fractions)
    assert tab.setting("sky.image") == bhtrace.load_scene("classroom").sky.image
    picture = tab.canvas()
    assert (picture.max(axis=2) > 150).mean() > 0.02, "the disk glows"


def test_the_demo_with_keys_and_mouse(still):
    tab, bent = still, still.view()
    tab.press("l")
    tab.wait_for("not scene.hole.lensing")
    assert difference(tab.view(), bent) > 0.2
    tab.click("#deflection")
    tab.wait_for("scene.hole.lensing")
    assert difference(tab.view(), bent) < 0.01

    with tab.holding(Keys.ARROW_UP):
        tab.wait_for("scene.camera.r < 21.5")
    tab.wait_for("is_resting(state)")
    near = tab.setting("camera.r")
    tab.scroll((240, 150), 300)
    tab.wait_for(f"scene.camera.r > {near}")
    tab.drag((200, 150), (260, 180))
    tab.wait_for("scene.camera.phi != 45 and scene.camera.theta != 85")
    tab.press("z")
    tab.wait_for("scene.sky.image != 'grid'")

    tab.press("u")
    tab.shows("#cards", "Horizon radius")
    tab.press("u", "f")
    tab.until(lambda: tab.script("return fall.textContent") == "Go back", "the button has changed")
    tab.wait_for("scene.camera.r < state.falling.fall.scene.camera.r")
    assert tab.text("#status")
    tab.press("f", Keys.HOME)
    tab.wait_for("not state.falling and scene.camera.r == 22")


def test_a_lesson_goes_on_and_back_and_its_words_stay_text(tab):
    lesson = read_lesson(TEST_SITE[1])
    tab.follow("#lesson=markup")
    for index, step in enumerate(lesson.steps):
        if index:
            tab.press(Keys.PAGE_DOWN)
        tab.shows("#caption", step.text)
        assert tab.script("return document.querySelector('#lesson-title').textContent") == lesson.title
        assert tab.script("return document.querySelectorAll('#caption *, #lesson-title *').length") == 0
    tab.wait_for("scene.overlay.rays and scene.hole.lensing")
    tab.until(lambda: tab.script("return location.hash") == "#lesson=markup&step=3", "the address has the step")
    tab.click("#previous")
    tab.shows("#caption", lesson.steps[-2].text)
    tab.click("#open-explore")
    tab.click('[data-name="hole.spin"] input')
    tab.press(Keys.PAGE_DOWN)  # A clicker works whichever control has the focus.
    tab.shows("#caption", lesson.steps[-1].text)
    tab.click("#open-explore")
    assert tab.script("return window.ran") is None


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("#scene=grid&hole.spin=7", "hole.spin"),
        ("#scene=grid&sky.image=../picture.png", "sky.image"),
        ("#lesson=<img src=x onerror=window.ran=1>", "<img"),
    ],
)
def test_a_bad_link_gets_a_message_and_the_opening_scene(still, address, cause):
    still.follow(address)
    still.shows("#message", cause)
    assert still.python("session.address()").startswith("#scene=classroom")
    assert (still.state, still.script("return window.ran")) == ("ready", None)


def test_a_phone_has_large_buttons_and_follows_fingers(still):
    tab = still
    tab.emulate(PHONE, touch=True)
    tab.wait_for(f"session.window.pixels[0] == {PHONE[0]}")
    tab.touch([(150, 300), (180, 310), (220, 330)])
    tab.wait_for("scene.camera.phi != 45 and scene.camera.r == 22")
    tab.touch([(160, 300), (130, 300), (100, 300)], [(200, 300), (230, 300), (260, 300)])
    tab.wait_for("scene.camera.r < 20")
    tab.tap("#deflection")
    tab.wait_for("not scene.hole.lensing")
    tab.tap("#sky")
    tab.wait_for("scene.sky.image != 'grid'")

    tab.follow("#lesson=markup")
    tab.shows("#caption", "light goes straight")
    boxes = [tab.box(selector) for selector in (*BUTTONS, "#caption")]
    assert all(min(box["width"], box["height"]) >= 44 for box in boxes[:-1])
    assert all(
        0 <= box["left"] < box["right"] <= PHONE[0] and 0 <= box["top"] < box["bottom"] <= PHONE[1] for box in boxes
    )
    for a, b in itertools.combinations(boxes, 2):
        width = min(a["right"], b["right"]) - max(a["left"], b["left"])
        height = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(width, height) < 1, f"{a} overlaps {b}"
    assert tab.script("return [document.documentElement.scrollWidth, visualViewport.scale]") == [PHONE[0], 1]
    tab.tap("#next")
    tab.shows("#caption", "What will bending do?")
    tab.tap("#previous")
    tab.shows("#caption", "light goes straight")


@pytest.mark.parametrize("size", [(320, 568), (400, 300), (480, 320), (568, 320), (700, 500), (900, 600), (1150, 650)])
def test_the_bars_fit_any_window(still, size):
    still.emulate(size)
    boxes = still.script(
        "return [...document.querySelectorAll('nav button')].map((each) => each.getBoundingClientRect())"
    )
    assert all(box["left"] >= 0 and box["right"] <= size[0] and box["bottom"] <= size[1] for box in boxes)


def test_a_chosen_picture_becomes_the_sky_and_a_damaged_one_is_refused(still, tmp_path):
    Image.new("RGB", (128, 64), (0, 200, 0)).save(tmp_path / "green.png")
    (tmp_path / "damaged.png").write_bytes((tmp_path / "green.png").read_bytes()[:40])
    chooser = still.driver.find_element("css selector", "#picture")
    chooser.send_keys(str(tmp_path / "damaged.png"))
    still.shows("#message", "damaged.png")
    still.wait_for("state.scene.sky.image == 'grid'")
    chooser.send_keys(str(tmp_path / "green.png"))
    still.wait_for("scene.sky.image.endswith('green.png')")
    red, green, blue = np.median(still.view(), axis=(0, 1))
    assert green > 100 + max(red, blue)


def test_p_downloads_a_screenshot_that_opens_as_a_scene(still):
    shown = still.view()
    still.press("p")
    (path,) = still.until(lambda: list(still.downloads.glob("*.png")), "a picture has been downloaded")
    with Image.open(path) as picture:
        assert difference(np.asarray(picture.convert("RGB")), shown) < 0.02
    assert bhtrace.load_scene(path).camera == bhtrace.load_scene("grid").camera


def test_a_lost_context_is_explained_and_the_same_view_comes_back(still):
    still.press("l")
    still.wait_for("not scene.hole.lensing")
    before = still.view()
    still.script("window.loser = bhtrace.webgl.gl.getExtension('WEBGL_lose_context'); loser.loseContext()")
    still.shows("#notice", "graphics")
    still.script("loser.restoreContext()")
    still.until(lambda: still.state == "ready", "the picture is back")
    assert difference(still.view(), before) < 0.01
    still.press("l")
    still.wait_for("scene.hole.lensing")


def test_the_menu_chooses_the_basic_picture_and_the_address_keeps_it(still):
    full = still.view()
    for kind, ending in ("basic", "&quality=basic"), ("full", ""):
        still.click("#open-menu")
        still.click("#basic")
        still.shows_picture(kind)
        assert levels_apart(still.view(), full) < 2
        assert still.python("session.address()") == STILL + ending


def test_the_device_check_gives_a_report_to_copy(still):
    still.devtools("Browser.grantPermissions", permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
    before = still.view()
    still.click("#open-menu")
    still.click("#menu .check-device")
    still.shows("#copy-report", "Copy the report")
    still.click("#copy-report")
    still.shows("#copy-report", "Copied")
    report = dict(line.split(": ", 1) for line in still.script("return navigator.clipboard.readText()").splitlines())
    assert "llvmpipe" in report["Driver"] and "varying vectors" in report["Limits"] and report["Picture"] == "full"
    assert [name for name in CHECKS if not report[name].startswith("ok")] == ["Volume"]  # which is not checked
    still.press(Keys.ESCAPE)
    still.press("l", "l")
    assert difference(still.view(), before) < 0.01


def test_a_shared_link_opens_the_same_view_on_a_second_visit_with_no_network(still):
    tab = still
    tab.devtools("Browser.grantPermissions", permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
    tab.drag((200, 150), (250, 170))
    tab.press("1")
    tab.wait_for("scene.camera.phi != 45 and scene.overlay.outline")
    shared = tab.view()
    tab.click("#share")
    tab.shows("#message", "Copied")
    link = tab.script("return navigator.clipboard.readText()")
    assert link.startswith(f"{tab.host.url}#scene=grid&")

    tab.script("await navigator.serviceWorker.ready")
    tab.devtools("Network.clearBrowserCache")
    tab.host.offline = True
    assert tab.open(link) == "ready", tab.text("body")
    assert difference(tab.view(), shared) < 0.01


@pytest.fixture
def stranger(tab):
    """The tab, for a page that will not start, and a host that it has never visited. These tests come last."""
    with hosting(built_site(*TEST_SITE)) as host:
        yield tab, host
    tab.requests()


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("HTMLCanvasElement.prototype.getContext = () => null", "WebGL2"),
        ("WebGL2RenderingContext.prototype.getExtension = () => null", "floating-point"),
    ],
    ids=["no WebGL2", "no float targets"],
)
def test_a_browser_that_cannot_draw_is_told_so_before_any_large_download(stranger, script, words):
    tab, host = stranger
    assert tab.open(host.url, script) == "error"
    assert words in tab.text("#problem") and host.bytes_sent() < 500_000
    tab.until(lambda: tab.script("return poster.naturalWidth"), "the poster is shown")


@pytest.mark.parametrize("failing", ["page.js", "site.json", "assets/wasm"])
def test_a_failed_download_is_explained_and_can_be_tried_again(stranger, failing):
    tab, host = stranger
    host.failing = failing
    assert tab.open(host.url + STILL) == "error"
    assert any(words in tab.text("#problem") for words in ("connection", "missing"))
    assert all("503" in error for error in tab.errors())
    host.failing, host.sent = "", []
    tab.click("#retry")
    tab.until(lambda: any(failing in path.as_posix() for path in host.sent), "the file is asked for again")
    tab.driver.get("about:blank")

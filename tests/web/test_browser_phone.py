"""All that a class does, by touch on an upright phone with a fake webcam. The tests share one tab."""

import math

import numpy as np
import pytest
from accessibility import violations
from browsers import HAS_CHROMIUM, TEST_SITE, built_site, chromium, hosting
from PIL import Image
from selenium.webdriver.support.select import Select
from tab import Tab

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

PHONE = 375, 667
STILL = "#scene=grid&circling=0&quality=basic"
# Records each stream that the page is given.
WATCH_CAMERA = """
window.streams = [];
const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = async (wishes) => {
  if (window.noCamera) throw new DOMException("", "NotFoundError");
  return streams[streams.push(await ask(wishes)) - 1];
};
"""
SMALLEST_TEXT = """
const texts = [...document.querySelectorAll("#words *")].filter((each) => each.offsetWidth > 1 && each.textContent);
return Math.min(...texts.map((each) => parseFloat(getComputedStyle(each).fontSize)));
"""


def write_video(path):
    """Its left half is red. Its right half is green for a second, and then blue for a second."""
    with path.open("wb") as file:
        file.write(b"YUV4MPEG2 W64 H48 F2:1 Ip A1:1 C420jpeg\n")
        for color in "lime", "lime", "blue", "blue":
            frame = Image.new("RGB", (64, 48), color)
            frame.paste("red", (0, 0, 32, 48))
            luma, *chroma = frame.convert("YCbCr").split()
            file.write(b"FRAME\n" + luma.tobytes() + b"".join(plane.reduce(2).tobytes() for plane in chroma))


@pytest.fixture(scope="module")
def phone(tmp_path_factory):
    write_video(video := tmp_path_factory.mktemp("camera") / "video.y4m")
    flags = "--use-fake-device-for-media-stream", f"--use-file-for-fake-video-capture={video}"
    with hosting(built_site(*TEST_SITE)) as host, chromium(PHONE, flags) as browser:
        browser.emulate(PHONE, touch=True)
        assert browser.open(host.url + STILL, WATCH_CAMERA) == "ready", browser.text("body")
        yield Tab(browser, host)


@pytest.fixture
def tab(phone):
    phone.follow(STILL)
    phone.wait_for("scene == state.home and scene.sky.image == 'grid' and session.viewer.screen.has_gui")
    yield phone
    phone.emulate(PHONE, touch=True)
    if not phone.script("return explore.hidden"):
        phone.reach("#open-explore")
    assert phone.errors() == []
    assert [url for url in phone.requests() if not url.startswith((phone.host.url, "data:", "blob:"))] == []


def is_sound(tab):
    """Whether the screen can be read, by eye and by a screen reader."""
    assert [each for each in violations(tab) if each[0] in ("serious", "critical")] == []
    assert tab.script(SMALLEST_TEXT) >= 12 and tab.script("return document.documentElement.scrollWidth") == PHONE[0]
    return True


def middle(box):
    return (box["left"] + box["right"]) / 2, (box["top"] + box["bottom"]) / 2


def choose(tab, key, words):
    """A phone shows a list's options in a window of its own, which no test can touch."""
    selector = f'[data-name="{key}"] select'
    tab.until(lambda: tab.script("return document.querySelector(arguments[0])", selector), selector)
    assert tab.box(selector)["height"] >= 44
    Select(tab.driver.find_element("css selector", selector)).select_by_visible_text(words)


def test_the_first_screen_is_calm_and_is_described(tab):
    shown = tab.script(
        "return [...document.querySelectorAll('button')].filter((each) => each.offsetWidth).map((each) => each.id)"
    )
    bars = "previous deflection sky fall next open-menu open-explore pause share fullscreen"
    assert shown == bars.split() and is_sound(tab)
    assert "A black hole, seen from 11.0 horizon radii. Behind it: a grid." in tab.script(
        "return description.textContent"
    )
    tab.reach("#open-menu")
    assert is_sound(tab)
    tab.reach('#menu [data-key="KeyH"]')
    tab.shows("#help", "Pinch")
    assert "PgDn" not in tab.text("#help") and is_sound(tab)
    tab.reach("#close-help")
    tab.wait_for("not state.help")


def test_spin_the_disk_and_real_units(tab):
    tab.reach("#open-explore")
    slider = tab.box('[data-name="hole.spin"] input')
    assert slider["height"] >= 44
    x, y = middle(slider)
    tab.touch([(x + step * (slider["right"] - x) / 4, y) for step in range(5)])
    tab.wait_for("scene.hole.spin == 0.9999")
    choose(tab, "disk.model", "Colored swatches")
    tab.wait_for("scene.disk.model == 'swatches'")
    assert is_sound(tab)
    tab.use("units")
    tab.shows("#cards", "Sagittarius A*")
    assert tab.box("#view")["bottom"] <= tab.box("#cards")["top"] and is_sound(tab)
    tab.reach("#open-explore")
    choose(tab, "hole.mass", "10 Suns")
    tab.shows("#cards", "10 Suns")
    tab.use("home")
    tab.wait_for("scene == state.home")


def test_a_probe_is_dropped_slowed_rewound_ridden_and_removed(tab):
    tab.use("drop", explore=True)
    tab.shows("#cards", "Probe, as seen")
    assert tab.python("session.state.message") in ("", "Probe dropped\nFrequency shifts now change color")
    tab.use("slow")
    tab.shows('[data-name="slow"]', "1/4 speed")
    assert is_sound(tab)
    tab.use("rewind")
    tab.wait_for("state.body_clock.stopped(scene)")
    tab.use("ride")
    tab.shows("#status", "on the probe's clock")
    tab.shows("#cards", "On board the probe")
    tab.use("slow")
    tab.wait_for("state.falling.speed == 1 / 4")
    assert is_sound(tab)
    tab.use("ride")
    tab.use("remove")
    tab.wait_for("scene.body.model == 'none'")


def test_a_finger_moves_the_split_views_divider(tab):
    tab.use("split", explore=True)
    tab.wait_for("scene.overlay.split == 0.5")
    tab.touch([(PHONE[0] / 2 + 20, 300), (250, 300), (300, 300)])
    tab.wait_for(f"abs(scene.overlay.split - 300 / {PHONE[0]}) < 0.01 and scene.camera == state.home.camera")


def test_the_laboratory(tab):
    tab.use("open-laboratory", explore=True)
    tab.shows("#cards", "A beam of light")
    tab.wait_for("session.viewer.screen.laboratory")
    x, y = middle(tab.box("#diagram"))
    tab.touch([(x - 140, y - 90), (x - 110, y - 90), (x - 80, y - 90)])
    tab.shows("#cards", "Bent by")
    tab.use("Newton")
    tab.shows("#cards", "Newton's path")
    reach = tab.setting("overlay.reach")
    tab.use("Zoom +")
    tab.wait_for(f"scene.overlay.reach < {reach}")
    tab.use("Zoom -")
    tab.wait_for(f"abs(scene.overlay.reach - {reach}) < 1e-6")
    tab.use("Fit")
    tab.use("Throw body")
    tab.shows("#instruction", "where the body starts")
    tab.touch([(x - 120, y), (x - 120, y + 30), (x - 120, y + 60)])
    tab.shows("#cards", "Starting speed")
    tab.use("slow")
    assert is_sound(tab)
    tab.use("Aim light")
    tab.wait_for("scene.overlay.subject == 'light'")
    tab.use("Leave")
    tab.wait_for("not scene.overlay.laboratory")


def test_a_long_caption_leaves_the_picture_and_the_diagram_their_room(tab):
    tab.follow("#lesson=markup&step=3")
    tab.shows("#cards", "Photon orbit")
    tab.python(
        "from bhtrace.viewer.state.lesson_editing import set_words\n"
        "session.viewer.apply(lambda state: set_words(state, 'caption', 'A long caption goes on. ' * 41))"
    )
    tab.shows("#caption", "goes on")
    assert is_sound(tab)
    for size in PHONE, (320, 568), (667, 375):
        tab.emulate(size, touch=True)
        tab.wait_for(f"abs(session.window.pixels[0] - {tab.box('#canvas')['width']}) < 1")
        diagram, free, caption = map(tab.box, ("#diagram", "#free", "#lesson"))
        assert min(diagram["width"], diagram["height"], free["height"]) > 100 and diagram["bottom"] <= caption["top"]
        assert tab.script("return caption.scrollHeight > caption.clientHeight")
    tab.python("from dataclasses import replace; session.viewer.apply(lambda state: replace(state, document=None))")


def test_a_wide_window_keeps_the_probe_of_the_clocks_lesson_in_view(tab):
    tab.emulate((1366, 650))
    tab.follow("#lesson=clocks")
    tab.wait_for("scene.body.model == 'probe' and session.viewer.screen.drawn.view.size[0] == 1366")
    top = tab.python(
        "from bhtrace.physics.bodies.seen_body import sighting\n"
        "from bhtrace.physics.camera.view import look_pixels\n"
        "drawn = session.viewer.screen.drawn\n"
        "float(look_pixels(drawn.scene, drawn.view.size, sighting(drawn.scene).look)[1])"
    )
    assert tab.box("#free")["top"] < top < tab.box("#free")["bottom"]


def test_the_readout_says_which_side_of_the_wormhole_it_is_on(tab):
    tab.follow("#scene=grid&hole.spin=0&hole.kind=wormhole&wormhole.sky=grid&camera.r=-3")
    tab.shows("#readout", "far side")


def test_a_probe_waits_for_its_sky(tab):
    tab.python("session.viewer.scheduler.renderer.stages.shading.placeholders.clear()")  # or a small sky would stand in
    tab.host.budget = 0
    tab.follow("#scene=dropped-probe&sky.stars=none")
    tab.shows("#message", "loading")
    assert (tab.setting("time"), tab.text("#cards")) == (0, "") and "a grid" in tab.script(
        "return description.textContent"
    )
    tab.host.budget = math.inf
    tab.shows("#cards", "Probe, as seen")


def cameras_on(tab):
    return tab.script("return streams.filter((stream) => stream.active).length")


def start_webcam(tab):
    if tab.script("return explore.hidden"):
        tab.reach("#open-explore")
    tab.reach("#webcam")


def allow_camera(tab, setting):
    tab.devtools("Browser.setPermission", permission={"name": "camera"}, setting=setting)


def test_the_webcam_is_a_mirrored_live_sky_that_stops_with_one_tap(tab):
    def sides():
        """The strongest of red, green and blue, to the left and the right of the middle."""
        picture = tab.canvas()
        return ["rgb"[np.argmax(picture[len(picture) // 2, x])] for x in (60, PHONE[0] - 60)]

    allow_camera(tab, "granted")
    before, sent = tab.python("session.address()"), len(tab.host.sent)
    tab.reach("#deflection")
    start_webcam(tab)
    tab.shows("#stop-webcam", "Webcam is on")
    for color in "gbg":
        tab.until(lambda color=color: sides() == [color, "r"], "the mirrored video is shown")
    assert is_sound(tab) and cameras_on(tab) == 1
    tab.reach("#deflection")
    tab.wait_for("scene.hole.lensing")
    assert tab.python("session.address()") == before and "webcam" in tab.python("session.omissions()")
    tab.reach("#stop-webcam")
    tab.wait_for("scene == state.home")
    assert (cameras_on(tab), tab.text("#stop-webcam"), len(tab.host.sent)) == (0, "", sent)


@pytest.mark.parametrize("way", ["another tab", "Sky", "a link"])
def test_the_webcam_stops_when_it_is_out_of_sight(tab, way):
    allow_camera(tab, "granted")
    start_webcam(tab)
    tab.wait_for("state.webcam")
    if way == "another tab":
        own = tab.driver.current_window_handle
        tab.driver.switch_to.new_window("tab")
        tab.driver.close()
        tab.driver.switch_to.window(own)
        tab.shows("#message", "stopped when the page was hidden")
    elif way == "Sky":
        tab.reach("#sky")
    else:
        tab.follow("#lesson=markup")
    tab.wait_for("scene.sky.image == 'grid'")
    assert (cameras_on(tab), tab.text("#stop-webcam")) == (0, "")


def test_no_address_starts_the_webcam_and_a_refusal_is_explained(tab):
    asked = tab.script("return streams.length")
    for address in "#scene=grid&sky.image=webcam", "#scene=grid&sky.image=/live/Webcam", "#scene=grid&webcam=true":
        tab.follow(address)
        assert "cannot be opened" in tab.python("session.state.message")
    tab.follow(STILL)
    allow_camera(tab, "denied")
    start_webcam(tab)
    tab.shows("#message", "was not allowed")
    tab.script("window.noCamera = true")
    start_webcam(tab)
    tab.shows("#message", "No webcam was found")
    assert tab.script("window.noCamera = false; return streams.length") == asked and not tab.text("#stop-webcam")

"""That a page loses nothing of the user's, through saving, reloading, going back and failed downloads."""

import zipfile

import numpy as np
import pytest
from accessibility import violations
from browsers import HAS_CHROMIUM, TEST_SITE, Keys, built_site, chromium, hosting
from PIL import Image
from radio_files import write_fits, write_visibilities
from tab import Tab

import bhtrace
from bhtrace.lessons.files import read_lesson
from bhtrace.scene.saving import save_picture

pytestmark = [
    pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb"),
    pytest.mark.thorough,  # Each reload starts Python again.
]

PHONE, LAPTOP = (375, 667), (700, 500)
STILL = "#scene=grid&circling=0&quality=basic"
ADD_STEP = """
from bhtrace.viewer.state import lesson_editing
from dataclasses import replace
session.viewer.apply(lambda state: replace(lesson_editing.add_step(state), panel=True))
"""
# As a click on "Save as..." does, this asks for the few frames that the name's box needs to take the cursor.
OPEN_SAVE_AS = "session.viewer.apply(session.viewer.screen._panel._save_lesson); session.viewer.screen.touch()"


@pytest.fixture(scope="module")
def phone():
    """Its first visit is to a scene that needs no large file, and the Milky Way never arrives."""
    with hosting(built_site(*TEST_SITE)) as host, chromium(PHONE) as browser:
        host.failing = "assets/starmap"
        browser.emulate(PHONE, touch=True)
        assert browser.open(host.url + STILL) == "ready", browser.text("body")
        browser.devtools("Browser.grantPermissions", permissions=["clipboardReadWrite", "clipboardSanitizedWrite"])
        yield Tab(browser, host)


@pytest.fixture
def tab(phone):
    phone.emulate(PHONE, touch=True)
    phone.follow(STILL)
    phone.wait_for("scene == state.home and scene.sky.image == 'grid' and session.viewer.screen.has_gui")
    yield phone
    assert [error for error in phone.errors() if "Failed to load resource" not in error] == []


@pytest.fixture
def photo(tmp_path):
    Image.new("RGB", (96, 64), (0, 200, 0)).save(tmp_path / "v2.jpg")
    return tmp_path / "v2.jpg"


def choose(tab, button, *paths):
    """By the menu. The files go straight to the input, since no test can touch the phone's own chooser."""
    tab.devtools("Page.setInterceptFileChooserDialog", enabled=True)
    tab.reach("#open-menu")
    tab.reach(f"#choose-{button}")
    tab.driver.find_element("css selector", f"#{button}").send_keys("\n".join(map(str, paths)))


def shows_green(tab):
    tab.wait_for("scene.sky.image.endswith('v2.jpg') and not scheduler.loading")
    tab.until(lambda: (np.asarray(tab.canvas(), int) @ (-1, 1, -1) > 100).mean() > 0.05, "the photograph is shown")


def saved_lesson(tab):
    """Add the view as a step, and save the lesson under the name that is offered."""
    before = set(tab.downloads.iterdir())
    tab.emulate(LAPTOP)
    tab.python(ADD_STEP + OPEN_SAVE_AS)
    tab.wait_for("session.viewer.screen.typing")
    tab.script("canvas.focus()")
    tab.press(Keys.ENTER)
    tab.shows("#message", "Saved")
    (path,) = tab.until(
        lambda: [*{*tab.downloads.glob("*.zip"), *tab.downloads.glob("*.toml")} - before], "it has come"
    )
    return path


def test_a_lesson_with_its_own_sky_is_one_file_that_the_desktop_and_the_page_open(tab, photo, tmp_path, monkeypatch):
    monkeypatch.setenv("BHTRACE_CACHE", str(tmp_path))
    choose(tab, "picture", photo)
    shows_green(tab)
    path = saved_lesson(tab)
    assert zipfile.ZipFile(path).namelist() == ["lesson-1.toml", "files/v2.jpg"]
    with open(read_lesson(path).steps[0].scene.sky.image, "rb") as sky:
        assert sky.read() == photo.read_bytes()
    tab.click("#panel")
    tab.emulate(PHONE, touch=True)
    tab.reach("#share")
    tab.shows("#message", "does not have your lesson or your picture")
    tab.reload()
    tab.shows("#message", "is closed. To go on, open its file again")
    choose(tab, "files", path)
    tab.shows("#lesson-title", "lesson-1")
    shows_green(tab)


def test_an_edited_lesson_keeps_its_name_and_the_buttons_work_while_a_box_has_the_cursor(tab):
    tab.follow("#lesson=markup")
    tab.shows("#caption", "light goes straight")
    assert saved_lesson(tab).name == "markup.toml"
    tab.python(OPEN_SAVE_AS)
    tab.wait_for("session.viewer.screen.typing and not scene.hole.lensing")
    tab.click("#deflection")
    tab.wait_for("scene.hole.lensing")
    tab.click("#panel")
    tab.wait_for("not state.panel")


def test_a_lesson_that_an_earlier_page_saved_finds_the_picture_that_comes_with_it(tab, photo):
    (lesson := photo.with_name("old.toml")).write_text(
        "[[step]]\ncaption = 'Us'\nsky.image = './../../chosen/1/v2.jpg'"
    )
    choose(tab, "files", lesson)
    tab.shows("#message", "old.toml: step 1: it needs v2.jpg; open both files together")
    choose(tab, "files", lesson, photo)
    tab.shows("#caption", "Us")
    shows_green(tab)


def test_a_screenshot_and_a_picture_with_no_suffix_become_the_sky_without_stars(tab, photo, renderer):
    scene = bhtrace.load_scene("grid")
    save_picture(renderer.render(scene, (48, 32)), shot := photo.with_name("shot.png"), scene)
    for path in shot, photo.rename(photo.with_name("IMG_1")):
        tab.follow(f"{STILL}&sky.stars=hipparcos")
        choose(tab, "picture", path)
        tab.wait_for(f"scene.sky.image.endswith('{path.name}') and scene.sky.stars == 'none'")
        assert "sky.layout" not in tab.python("session.state.message")


def test_back_keeps_the_photograph_and_a_reload_says_that_it_is_gone_and_both_keep_the_start(tab, photo):
    def goes_home():
        assert tab.setting("camera.r") < 1
        tab.use("home", explore=True)
        tab.wait_for("scene.camera.r == 22")

    choose(tab, "picture", photo)
    shows_green(tab)
    tab.reach("#fall")
    tab.wait_for("state.falling")
    tab.python("from bhtrace.viewer.state.playback import scrubbed; session.viewer.apply(lambda s: scrubbed(s, 1))")
    tab.reach("#previous")
    tab.wait_for("not state.falling and scene == state.scene")
    tab.driver.back()
    tab.wait_for("scene.sky.image.endswith('v2.jpg')")
    entry = tab.script("return [history.state, location.hash]")
    goes_home()
    tab.until(lambda: tab.script("return location.hash") != entry[1], "the address has followed")
    tab.script("history.replaceState(arguments[0], '', arguments[1])", *entry)
    tab.reload()
    tab.shows("#message", "v2.jpg is gone")
    goes_home()


def test_a_shared_link_has_the_circling_speed(tab):
    tab.follow("#scene=grid&circling=4")
    tab.reach("#share")
    tab.shows("#message", "Copied")
    assert (
        "circling=4" in tab.script("return navigator.clipboard.readText()")
        and tab.python("session.state.circling") == 4
    )


def test_a_mistyped_address_stays_to_be_corrected(tab):
    tab.follow("#scene=gird")
    tab.shows("#message", "did you mean 'grid'")
    tab.devtools("Input.dispatchKeyEvent", type="keyUp", key="Enter", code="Enter")  # as after typing it
    tab.wait_for("not state.message or state.message_seconds < 3")
    assert tab.script("return location.hash") == "#scene=gird"
    tab.reach("#deflection")
    tab.until(lambda: "#scene=classroom" in tab.script("return location.hash"), "the address follows the view again")


def test_a_failed_download_blocks_neither_sky_nor_next(tab):
    tab.python("session.viewer.scheduler.renderer.stages.shading.placeholders.clear()")
    tab.follow("#scene=grid&sky.image=nebula&quality=basic")
    tab.reach("#sky")
    tab.wait_for("state.scene.sky.image == 'starmap' and scene.sky.image == 'nebula' and not scheduler.loading")
    tab.reach("#sky")
    tab.wait_for("scene.sky.image == 'grid'")
    names = tab.python("session.navigator.scenes")
    tab.follow(f"#scene={names[names.index('milky-way') - 1]}")
    for name in names[names.index("milky-way") :][:2]:
        tab.reach("#next")
        tab.wait_for(f"not scheduler.loading and session.navigator.scene_name(state) == '{name}'")


def test_offline_the_plain_address_opens_though_its_sky_was_never_fetched(tab):
    tab.script("await navigator.serviceWorker.ready")
    tab.devtools("Network.clearBrowserCache")
    tab.host.offline = True
    assert tab.open(tab.host.url) == "ready", tab.text("body")
    tab.wait_for("scene.disk.model != 'none' and scene.camera.phi != state.home.camera.phi")
    assert (tab.canvas().max(axis=2) > 150).mean() > 0.01, "the disk glows"


def test_a_table_is_made_by_touch_and_outlasts_a_reload_to_be_copied_and_downloaded(tab):
    tab.use("open-experiments", explore=True)
    tab.use("Period")
    tab.shows("#cards", "Period")
    tab.reach('[data-name="value"] input[type=text]')
    tab.press("40")
    tab.use("record")
    tab.shows("#message", "Recorded 40 km")
    box = tab.box("#diagram")
    x, y = box["left"] + box["width"] / 4, box["top"] + box["height"] / 2  # on the orbit's half of the diagram
    tab.touch([(x, y - 10), (x, y - 20), (x, y - 30)])
    tab.use("record")
    tab.wait_for("len(state.logbook.rows) == 2")
    assert [each for each in violations(tab) if each[0] in ("serious", "critical")] == []
    tab.until(lambda: "period" in tab.script("return location.hash"), "the address has followed")
    tab.reload()
    tab.use("copy")
    tab.shows("#message", "Copied")
    copied = tab.script("return navigator.clipboard.readText()").splitlines()
    tab.use("save")
    (path,) = tab.until(lambda: list(tab.downloads.glob("*.csv")), "it has come")
    headings, typed, dragged = (line.split(",") for line in path.read_text().splitlines())
    assert [line.split("\t") for line in copied] == [headings, typed, dragged]
    assert headings[:2] == ["Radius (km)", "Period (ms)"] and typed[0] == "40" and float(dragged[0]) < 40
    assert float(typed[1]) == pytest.approx(2000 * np.pi * (40e3**3 / 1.3271244e20) ** 0.5)


def test_a_pupil_chooses_a_telescopes_files_and_moves_the_mass(tab, tmp_path):
    data = write_visibilities(tmp_path / "data.csv", [1e9, 3e9], 0, [0.5, 0.1])
    choose(tab, "files", data, write_fits(tmp_path / "ring.fits", np.eye(16), 8.0))
    tab.shows("#cards", "Measured")
    tab.shows("#cards", "ring.fits")
    tab.use("hole.mass", explore=True)
    tab.wait_for("scene.is_radio and 7e9 < scene.hole.mass < 1e10")

"""The page in other languages, by touch on a phone. The tests share one tab, which starts in a Mexican browser."""

import json

import pytest
from accessibility import violations
from browsers import HAS_CHROMIUM, TEST_SITE, built_site, chromium, hosting
from pseudo_language import CODE, english_in
from tab import Tab

from bhtrace.languages.codes import best_match
from bhtrace.lessons.files import lessons, read_lesson

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

PHONE, ON_ITS_SIDE, LAPTOP = (375, 667), (667, 375), (1366, 768)
STILL = "#scene=grid&circling=0&quality=basic"
IN_MEXICO = "Object.defineProperty(navigator, 'languages', {value: ['nah', 'es-MX', 'en']})"
# Gives every text that is seen or spoken, and those that reach beyond their button, their plate or the screen.
TEXTS = """
const all = [document.title], cut = [];
const walker = document.createTreeWalker(document.querySelector(arguments[0]), NodeFilter.SHOW_TEXT);
const untranslated = 'script, noscript, [translate=no], #progress-words, [value*="markup"]';
for (const node of document.querySelectorAll("body *")) all.push(node.ariaLabel, node.alt, node.title);
for (let node; (node = walker.nextNode()); ) {
  const parent = node.parentElement, range = document.createRange();
  if (!node.data.trim() || parent.closest(untranslated)) continue;
  all.push(node.data);
  const style = getComputedStyle(parent);
  if (parent.closest(".unseen") || style.visibility === "hidden" || style.fontSize === "0px") continue;
  range.selectNodeContents(node);
  const box = range.getBoundingClientRect(), rooms = [];
  let scrolls = false, escaped = false;
  for (let up = parent; up; up = up.parentElement) {
    const {overflowY, position} = getComputedStyle(up);
    const holds = up.matches("button, .card, #lesson, #readout, #falling, body");
    if (escaped && position === "static") continue; // It does not hold what is placed absolutely.
    escaped = position === "absolute";
    scrolls ||= overflowY === "auto";
    if (holds || overflowY !== "visible") rooms.push([up.getBoundingClientRect(), scrolls]);
  }
  const beyond = ([room, scrolls]) => Math.max(room.left - box.left, box.right - room.right) > 1
    || (!scrolls && Math.max(room.top - box.top, box.bottom - room.bottom) > 3);
  if (box.width && rooms.some(beyond)) cut.push(node.data);
}
const context = document.createElement("canvas").getContext("2d");
for (const list of document.querySelectorAll("select")) {
  context.font = getComputedStyle(list).font;
  const words = list.selectedOptions[0].text;
  if (list.offsetWidth && context.measureText(words).width > list.offsetWidth - 30) cut.push(words);
}
return [all.filter(Boolean), cut];
"""
# Notes the texts on the canvas in the same way.
WATCH_CANVAS = """
from bhtrace.languages import translated
from bhtrace.overlays.gui import pen
from bhtrace.viewer.ui.screen import Screen
if "on_canvas" not in globals():
    on_canvas, draw_text, draw_screen = [], pen.Pen.text, Screen.draw
    def text(self, words, at, color=pen.WHITE, anchor=(0, 0), wrap=-1.0):
        draw_text(self, words, at, color, anchor, wrap)
        width, shapes = self.measure(words, wrap)[0], pen.draw_list()
        left = at[0] - anchor[0] * width
        beyond = max(shapes.get_clip_rect_min()[0] - left, left + width - shapes.get_clip_rect_max()[0])
        on_canvas.append((translated(words), bool(beyond > 1.5)))
    pen.Pen.text, Screen.draw = text, lambda *arguments: on_canvas.clear() or draw_screen(*arguments)
"""
# Drawing the picture under the text would take most of the time, so it is left as it is.
WITHOUT_PICTURE = """
scheduler = session.viewer.scheduler
load = scheduler.load  # It also downloads the names of the stars.
scheduler.load = lambda state, *more, **how: load(state, *more, **how) if state.scene.overlay.star else state.scene
scheduler.render = lambda state, scene, *_: setattr(scheduler, "shown", scene)
scheduler.warm_up = scheduler.busy = lambda *_: False
"""
FRAMES = "for (let count = 0; count < 3; count++) await new Promise(requestAnimationFrame)"


@pytest.fixture(scope="module")
def phone():
    with hosting(built_site(*TEST_SITE)) as host, chromium(PHONE) as browser:
        browser.emulate(PHONE, touch=True)
        assert browser.open(host.url + STILL, IN_MEXICO) == "ready", browser.text("body")
        tab = Tab(browser, host)
        tab.wait_for("session.viewer.screen.has_gui")
        tab.wait_for("not scheduler.loading")
        tab.python(WATCH_CANVAS + WITHOUT_PICTURE)
        yield tab


@pytest.fixture
def tab(phone):
    yield phone
    phone.script("for (const dialog of document.querySelectorAll('dialog[open]')) dialog.close()")
    phone.emulate(PHONE, touch=True)
    assert phone.errors() == []


def show(tab, address, code):
    tab.follow(f"{address}&language={code}")
    tab.until(lambda: tab.script("return document.documentElement.lang") == code, f"the page is in {code}")
    tab.wait_for("session.viewer.screen.drawn.state.home is state.home and not scheduler.loading")
    tab.script(FRAMES)


def faults(tab, within="body"):
    texts, cut = tab.script(TEXTS, within)
    canvas = tab.python("on_canvas") if within == "body" else []
    english = [text for text in texts + [words for words, _ in canvas] if english_in(text)]
    cut += [words for words, is_cut in canvas if is_cut]
    return [*(f"English: {text}" for text in english), *(f"cut: {text}" for text in cut)]


def language_files(tab):
    names = [url.rpartition("/")[2] for url in tab.requests()]
    return sorted({name.rpartition("-")[0] for name in names if name.startswith(("language-", "font-"))})


def test_the_page_follows_the_browser_and_fetches_that_language_alone(tab):
    assert tab.script("return [document.documentElement.lang, next.textContent]") == ["es", "Siguiente"]
    assert "11,0" in tab.script("return readout.textContent") and "language" not in tab.script("return location.hash")
    assert language_files(tab) == ["language-es"]


def test_the_menu_changes_the_language_and_keeps_the_view(tab):
    tab.follow("#lesson=shadow&step=2&quality=basic")
    tab.wait_for("state.teaching and not state.teaching.moving and scene == state.scene")
    tab.touch([(100, 200), (140, 200), (180, 200)])
    tab.wait_for("not state.glide and state.scene.camera != state.home.camera")
    view = tab.python("session.state.scene.camera.model_dump()")
    for control in "#open-menu", "#open-languages":
        tab.reach(control)
    assert "bhtrace translate" in tab.text("#language") and "modelo" in tab.text("#language")
    assert [each for each in violations(tab) if each[0] in ("serious", "critical")] == []
    tab.reach('#languages [value="zh"]')
    tab.shows("#next", "下一")
    tab.until(lambda: tab.script("return caption.lang") == "zh", "the caption is Chinese")
    assert tab.python("session.state.scene.camera.model_dump()") == view
    assert tab.script("return location.hash").startswith("#lesson=shadow&step=2")
    assert tab.script("return location.hash").endswith("&language=zh")
    assert language_files(tab) == ["font", "language-zh"]
    assert tab.script("return [...document.fonts].map((each) => each.status)") == ["loaded"]
    fonts = "from bhtrace.overlays.gui import backend\n[font.path.name for font in backend._fallback.fonts]"
    tab.until(lambda: "noto-sans-sc.otf" in tab.python(fonts), "the canvas has Chinese letters")


def test_an_address_sets_the_language_and_a_link_without_one_keeps_it(tab):
    show(tab, STILL, "de")
    tab.follow("#scene=nebula&quality=basic")
    tab.until(lambda: tab.script("return location.hash").endswith("&language=de"), "the address has the language")
    tab.follow("#scene=grid&quality=basic&language=klingon")
    tab.shows("#message", "Sprache")
    tab.follow("#lesson=shadw&language=fr")
    tab.shows("#message", "adresse")
    show(tab, STILL, "en")
    assert tab.text("#next") == "Next" and "11.0 horizon radii" in tab.script("return readout.textContent")


def test_the_page_chooses_a_language_as_the_desktop_does(tab):
    codes = ["en", "de", "es", "es-MX", "pt-BR", "zh"]
    wishes = [["zh-Hans-CN"], ["it", "DE_at.UTF-8"], ["es-mx"], ["es-AR"], ["pt-PT"], ["it"], [""], ["en-GB", "de"]]
    script = "const {bestMatch} = await import('./language.js'); return arguments[0].map((each) => bestMatch(each, %s))"
    assert tab.script(script % json.dumps(codes), wishes) == [best_match(each, codes) for each in wishes]


def test_an_arabic_caption_runs_from_the_right_and_has_its_language(tab, tmp_path):
    lesson = 'language = "ar"\nscene = "grid"\n[[step]]\ncaption = "M87 هو ثقب أسود، وكتلة M87 هائلة."\n'
    (tmp_path / "arabic.toml").write_text(lesson, encoding="utf-8")
    tab.driver.find_element("css selector", "#files").send_keys(str(tmp_path / "arabic.toml"))
    tab.shows("#caption", "M87")
    lefts = """return ["M87", "ثقب", "هائلة"].map((word) => {
      const range = document.createRange(), start = caption.textContent.indexOf(word);
      range.setStart(caption.firstChild, start);
      range.setEnd(caption.firstChild, start + word.length);
      return range.getBoundingClientRect().left;
    })"""
    first, middle, last = tab.script(lefts)
    assert first > middle > last and tab.script("return [caption.lang, caption.dir]") == ["ar", "rtl"]


@pytest.mark.parametrize("code", ["de", "es", "fr", "pt", "zh"])
def test_the_main_buttons_have_one_line_each(tab, code):
    show(tab, "#lesson=shadow&quality=basic", code)
    lines = """return [...document.querySelectorAll("#controls span, #choose span")].filter((each) => each.offsetWidth)
      .map((each) => Math.round(each.offsetHeight / parseFloat(getComputedStyle(each).lineHeight)))"""
    assert tab.script(lines) == [1] * 7


@pytest.mark.parametrize("size", [PHONE, ON_ITS_SIDE, LAPTOP])
def test_long_words_fit_the_controls_the_menus_and_the_cards(tab, size):
    tab.emulate(size, touch=size != LAPTOP)
    found = []
    for settings in (
        "scene=grid&overlay.units=true&overlay.scale=auto",
        "scene=grid&overlay.laboratory=true",
        "scene=grid&overlay.experiment=period",
        "scene=grid&body.model=probe&overlay.clocks=true",
        "scene=m87",
    ):
        show(tab, f"#{settings}&circling=0&quality=basic", CODE)
        found += faults(tab)
        tab.click("#open-explore")
        tab.script(FRAMES)
        found += faults(tab, "#explore")
        tab.click("#open-explore")
    for control in "#open-menu", "#open-languages", "#language header button", "#open-menu", '#menu [data-key="KeyH"]':
        tab.click(control)
        tab.script(FRAMES)
        found += faults(tab)
    tab.shows("#help", "Ç")
    found += faults(tab)
    tab.click("#close-help")
    assert list(dict.fromkeys(found)) == []


@pytest.mark.thorough
@pytest.mark.parametrize("name", lessons())
def test_long_words_fit_every_screen_of_a_lesson(tab, name):
    found = []
    for step in read_lesson(name).steps:
        show(tab, f"#lesson={name}&step={step.number}&answer={str(not step.question).lower()}&quality=basic", CODE)
        found += [(step.number, fault) for fault in faults(tab)]
    assert found == []


@pytest.mark.thorough
def test_after_a_failed_download_the_page_is_english_and_the_link_keeps_its_language():
    with hosting(built_site(*TEST_SITE)) as host, chromium(PHONE) as browser:
        host.failing = "language-"
        assert browser.open(f"{host.url}{STILL}&language=de") == "ready"
        tab = Tab(browser, host)
        tab.shows("#message", "could not be downloaded")
        tab.click("#deflection")
        tab.until(
            lambda: "hole.lensing=false&circling=0&quality=basic&language=de" in tab.driver.current_url, "it is kept"
        )

"""The page on weak and faulty devices, which Chromium imitates. Each must show a right picture."""

import pytest
from browsers import HAS_CHROMIUM, TEST_SITE, built_site, chromium, hosting, weak_device
from pictures import levels_apart
from tab import Tab

import bhtrace

pytestmark = pytest.mark.skipif(not HAS_CHROMIUM, reason="needs Chromium, chromedriver and Xvfb")

SIZE = (480, 240)
NOTE = "This device cannot draw the full picture"
# Keeps each new message that the page shows.
WATCH_MESSAGES = """
window.messages = [];
new MutationObserver(() => {
  const text = document.querySelector("#message")?.textContent;
  if (text !== messages.at(-1)) messages.push(text);
}).observe(document, {subtree: true, childList: true});
"""


@pytest.fixture(scope="module")
def browser():
    with chromium(SIZE) as browser:
        yield browser


@pytest.fixture(scope="module")
def limited(browser):
    yield from first_visit(browser, "classroom", weak_device("limited"))


def first_visit(browser, scene, script=""):
    with hosting(built_site(*TEST_SITE)) as host:
        assert browser.open(f"{host.url}#scene={scene}&paused=true", script + WATCH_MESSAGES) == "ready"
        yield Tab(browser, host)


def notes(tab):
    return [text for text in tab.script("return messages") if text and NOTE in text]


def assert_right(tab, renderer, scene):
    """The picture is the desktop's full one, but for its faint stars."""
    found = tab.view()
    right = renderer.render(bhtrace.load_scene(scene), found.shape[1::-1])
    assert right.std() > 5 and levels_apart(found, right) < min(3, 0.3 * right.mean())
    assert (tab.state, tab.errors()) == ("ready", [])


@pytest.mark.parametrize("scene", ["classroom", "milky-way", "orbiting-star", "wormhole"])
def test_a_device_with_the_least_limits_shows_the_full_picture(limited, renderer, scene):
    limited.follow(f"#scene={scene}&paused=true")
    limited.wait_for(f"scene == __import__('bhtrace').load_scene({scene!r})")
    assert_right(limited, renderer, scene)
    limited.shows_picture("full")
    assert not notes(limited)


@pytest.fixture
def faulty(browser):
    yield from first_visit(browser, "grid", weak_device("faulty"))


def test_a_silent_fault_is_found_and_remembered(faulty, renderer):
    assert_right(faulty, renderer, "grid")
    faulty.shows_picture("basic")
    assert len(notes(faulty)) == 1

    assert faulty.open(f"{faulty.host.url}#scene=grid&paused=true", weak_device("faulty") + WATCH_MESSAGES) == "ready"
    assert_right(faulty, renderer, "grid")
    assert not notes(faulty)
    assert not faulty.script(
        "return spy.programs.filter(({fragment}) => /INCLUDED_trace_classify_frag/.test(fragment)).length"
    )


@pytest.fixture
def sound(browser):
    yield from first_visit(browser, "grid")


def test_a_context_that_is_lost_twice_leaves_the_basic_picture(sound, renderer):
    sound.view()
    sound.script("window.loser = bhtrace.webgl.gl.getExtension('WEBGL_lose_context')")
    for kind in "full", "basic":
        sound.script("loser.loseContext()")
        sound.shows("#notice", "graphics")
        sound.script("loser.restoreContext()")
        sound.until(lambda: sound.state == "ready", "the picture is back")
        assert_right(sound, renderer, "grid")
        sound.shows_picture(kind)
        assert len(notes(sound)) == (kind == "basic")

"""Firefox and WebKit each go through a lesson, with real keys."""

import numpy as np
import pytest
from browsers import TEST_SITE, Keys, built_site, hosting, until
from other_browsers import HAS_FIREFOX, HAS_WEBKIT, firefox, webkit

from bhtrace.lessons.files import read_lesson

BROWSERS = [
    pytest.param(firefox, marks=pytest.mark.skipif(not HAS_FIREFOX, reason="needs Firefox and Xvfb")),
    pytest.param(webkit, marks=pytest.mark.skipif(not HAS_WEBKIT, reason="needs WebKitGTK, its driver and Xvfb")),
]
ARRIVED = "not (session.state.teaching.transition or session.viewer.scheduler.loading)"


@pytest.mark.parametrize("start", BROWSERS)
def test_another_browser_runs_a_lesson(start, request):
    name, source = ("light-bends",) * 2 if request.config.getoption("--thorough") else ("markup", TEST_SITE[1])
    with hosting(built_site(*TEST_SITE)) as host, start() as browser:

        def holds(expression):
            failure = browser.evaluate("document.body.dataset.state === 'error' && document.body.innerText")
            assert not failure, failure
            return browser.evaluate(expression)

        def python(code):
            function = f"lambda session: {code}"
            return holds(f"bhtrace.pyodide.runPython({function!r})(bhtrace.session)")

        browser.visit(f"{host.url}#lesson={name}")
        until(lambda: holds("document.body.dataset.state === 'ready'"), "the page is ready")
        for index, step in enumerate(read_lesson(source).steps):
            if index:
                browser.press(Keys.PAGE_DOWN)
            until(lambda: holds("caption.textContent") == step.text, f"the caption is {step.text}")  # noqa: B023
            until(lambda: python(ARRIVED), "the step's picture is drawn")
            assert python("session.viewer.scheduler.shown.hole.lensing") == step.scene.hole.lensing
        assert browser.evaluate("bhtrace.webgl.gl.getError()") == 0

        browser.evaluate("(document.body.style.visibility = 'hidden', canvas.style.visibility = 'visible')")
        picture = np.asarray(browser.screenshot())
        assert (picture.max(axis=2) > 40).mean() > 0.02 and len(np.unique(picture)) > 100
        assert host.not_found == []

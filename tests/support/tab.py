"""What the tests ask of the viewer in a page."""

import numpy as np

_REACHABLE = """
const node = document.querySelector(arguments[0]);
node.scrollIntoView({block: "nearest"});
const {left, top, width, height} = node.getBoundingClientRect();
return Math.min(width, height) >= 44 && node.contains(document.elementFromPoint(left + width / 2, top + height / 2));
"""


class Tab:
    """It has all the methods of `browsers.Browser` too."""

    def __init__(self, browser, host):
        self.browser, self.host = browser, host

    def __getattr__(self, name):
        return getattr(self.browser, name)

    def setting(self, key):
        return self.python(f"session.state.scene.get({key!r})")

    def wait_for(self, condition):
        """Until a Python expression is true, in which `state` is the viewer's and `scene` is the last one drawn."""
        names = "from bhtrace.viewer.state.clock import is_resting\n"
        names += "state, scheduler = session.state, session.viewer.scheduler; scene = scheduler.shown"
        self.until(lambda: self.python(f"{names}\nbool(scene and ({condition}))"), condition)

    def follow(self, address):
        """As when a link is pasted over the address of the open page."""
        self.script(
            "history.replaceState(null, '', '#elsewhere'); location.hash = arguments[0];"
            "await new Promise((resolve) => addEventListener('hashchange', resolve, {once: true}))",
            address,
        )

    def view(self):
        """The picture at rest, without the page's text and buttons."""
        self.wait_for("is_resting(state) and scene == state.scene and session.viewer.screen.has_gui")
        self.wait_for("scheduler.settled and scheduler.picture.refined and not scheduler.picture.fading")
        return self.canvas()

    def canvas(self):
        """What the canvas shows, without anything that lies over it."""
        fade = "for (const part of document.querySelectorAll('#stage > :not(canvas)')) part.style.filter = arguments[0]"
        self.script(fade, "opacity(0)")
        box, screenshot = self.box("#canvas"), self.screenshot()
        self.script(fade, "")
        scale = screenshot.width / self.script("return innerWidth")
        return np.asarray(screenshot.crop([round(scale * box[side]) for side in ("left", "top", "right", "bottom")]))

    def reach(self, selector):
        """Scroll to a control if need be, and tap it. It must be large enough for a finger, and on top."""
        self.until(lambda: self.script("return document.querySelector(arguments[0])?.offsetWidth", selector), selector)
        assert self.script(_REACHABLE, selector), f"{selector} is too small or is covered: {self.box(selector)}"
        self.tap(selector)

    def use(self, name, explore=False):
        """Tap one of the controls of web/controls.py, which may be inside Explore."""
        if explore and self.script("return explore.hidden"):
            self.reach("#open-explore")
        self.reach(f'[data-name="{name}"]')

    def reload(self):
        self.driver.refresh()
        self.until(lambda: self.state == "ready", "the page has loaded again")

    def shows(self, selector, words):
        self.until(lambda: words in self.text(selector), f"{selector} shows {words!r}")

    def shows_picture(self, kind):
        self.until(lambda: self.script("return document.body.dataset.picture") == kind, f"the picture is {kind}")

"""While a sky loads, the viewer's clock waits, and the words on the screen stay those of the picture under them."""

from dataclasses import replace
from functools import partial
from unittest import mock

import pytest

from bhtrace import Renderer, load_scene
from bhtrace.errors import DownloadError
from bhtrace.lessons.files import Lesson
from bhtrace.lessons.steps import Step
from bhtrace.viewer.app import Viewer
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.input.controls import KeyDown, handled
from bhtrace.viewer.state import documents
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.notices import listening
from bhtrace.viewer.ui.screen import Screen

PLAIN = load_scene(None, {"sky.image": "none"})
PROBE = PLAIN.updated({"sky.image": "swatches", "body.model": "probe", "body.motion": "drop", "overlay.clocks": True})


class SlowSky:
    """The swatches are on their way until `outcome` says that they have arrived or failed."""

    outcome, has_failed = "", False

    def fetch(self, scene):
        while scene.sky.image == "swatches" and self.outcome != "arrived":
            if self.outcome == "failed":
                self.has_failed = True
                raise DownloadError("The sky did not arrive.")
            yield

    def substitutes(self, scene):
        missing = self.has_failed and self.outcome == "failed" and scene.sky.image == "swatches"
        return {"sky.image": "none"} if missing else {}


@pytest.fixture(scope="module")
def own_renderer():
    with Renderer() as renderer, mock.patch.object(Picture, "show"):  # There is no screen.
        yield renderer


@pytest.fixture
def started(own_renderer):
    with listening() as notices:

        def start(scene):
            window = mock.Mock(pixels=(64, 48), screen_scale=1, display_rate=60, damaged=False, key_labels=dict)
            window.events.return_value = []
            scheduler = FrameScheduler(own_renderer, Picture(own_renderer), None, sky := SlowSky())
            state = replace(opening(scene), quality="basic")
            viewer = Viewer(window, scheduler, Screen(own_renderer, None), notices, state)
            run(viewer, lambda: scheduler.shown)
            return viewer, sky

        yield start


def run(viewer, until):
    for _ in range(20_000):
        viewer.step()
        if until():
            return
    raise AssertionError("it never happened")


def steps(viewer, count):
    for _ in range(count):
        viewer.step()


def press(viewer, key):
    viewer.apply(partial(handled, event=KeyDown(key)))


@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_step_begins_only_once_its_sky_is_there(started, seconds):
    step = Step(2, "New", PROBE, seconds, action="watch", duration=5)
    viewer, sky = started(Lesson("", (Step(1, "Old", PLAIN), step)))
    press(viewer, "PAGE_DOWN")
    steps(viewer, 50)
    drawn = viewer.screen.drawn
    assert (drawn.state.teaching.caption.text, drawn.scene, drawn.state.scene) == ("Old", PLAIN, PLAIN)
    assert viewer.state.scene.time == viewer.state.teaching.elapsed == 0
    sky.outcome = "arrived"
    run(viewer, lambda: viewer.screen.drawn.state.teaching.caption.text == "New")
    assert viewer.state.scene.time == 0 and (seconds or viewer.screen.drawn.scene == PROBE)
    run(viewer, lambda: viewer.state.scene.time > 0)


def test_a_probe_has_not_fallen_before_it_appears(started):
    viewer, sky = started(PLAIN)
    viewer.apply(partial(documents.switched, fresh=opening(PROBE.updated({"camera.r": 33}))))
    steps(viewer, 50)
    assert viewer.scheduler.shown.camera.r == PLAIN.camera.r and not viewer.screen.drawn.state.scene.overlay.clocks
    sky.outcome = "arrived"
    run(viewer, lambda: viewer.scheduler.shown.body.model == "probe")
    assert viewer.scheduler.shown.time == 0


def test_the_camera_still_circles_while_the_next_sky_loads(started):
    viewer, _ = started(PLAIN.updated({"sky.image": "grid", "disk.model": "swatches"}))
    press(viewer, "Z")
    steps(viewer, 2)
    before = viewer.scheduler.shown
    steps(viewer, 10)
    assert viewer.scheduler.shown.camera.phi > before.camera.phi and viewer.state.scene.time == before.time


def test_a_failed_download_holds_up_nothing_and_its_sky_comes_later(started):
    viewer, sky = started(Lesson("", (Step(1, "Old", PLAIN), Step(2, "New", PROBE, 0))))
    sky.outcome = "failed"
    press(viewer, "PAGE_DOWN")
    run(viewer, lambda: viewer.scheduler.shown.body.model == "probe")
    assert "did not arrive" in viewer.state.message and viewer.state.scene.sky.image == "swatches"
    sky.outcome = "arrived"
    run(viewer, lambda: viewer.scheduler.shown.sky.image == "swatches")

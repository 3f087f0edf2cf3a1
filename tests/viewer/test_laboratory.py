"""The laboratory, driven through the viewer's own routing of input, and once through a real window."""

import math
from contextlib import closing

import numpy as np
import pytest
import xvfb
from teacher import SPY, Teacher
from windowless import DOWN, SIZE, UP, Session

from bhtrace import load_scene
from bhtrace.lessons.files import Caption
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.gui.backend import Gui, keeping_context
from bhtrace.overlays.gui.pen import Pen
from bhtrace.physics.bodies.body import check_body
from bhtrace.physics.paths.trajectories import body_now, body_trajectory, launched_ray
from bhtrace.viewer.input.controls import FocusLost, KeyDown, Wheel, advanced
from bhtrace.viewer.input.gestures import Pointer
from bhtrace.viewer.ui.screen import view_pane

LABORATORY = {"overlay.laboratory": True}


@pytest.fixture
def session(renderer):
    with renderer.device.active(), keeping_context(), closing(Gui(renderer.device)) as gui:
        gui.draw = lambda target: None  # There is no window.
        yield Session(renderer, gui)


def test_the_inset_grows_with_the_text_and_a_click_on_it_opens_the_laboratory(session):
    widths = []
    for scale in 1.0, 1.2, 1.4:
        session.open({"overlay.rays": True}, text_scale=scale)
        widths.append(session.screen.diagrams[0][2] - session.screen.diagrams[0][0])
    assert widths[0] > 340 and min(np.diff(widths)) > 40
    session.click(session.screen.diagrams[0])
    assert session.state.scene.overlay.laboratory and not any(session.state.scene.overlay.ray)
    session.click(view_pane(session.state, SIZE, 1).box)
    assert not session.state.scene.overlay.laboratory and not any(session.state.scene.overlay.ray)


@pytest.mark.parametrize("roll", range(0, 360, 20))
def test_the_arrow_to_the_hole_keeps_off_the_inset(session, monkeypatch, roll):
    tags = {}
    monkeypatch.setattr(Pen, "tag", lambda pen, text, at: tags.update({text: (at, np.add(at, pen.tag_size(text)))}))
    session.open({"overlay.rays": True, "camera.yaw": 120, "camera.roll": roll})
    (low, high), inset = tags["Black hole"], np.reshape(session.screen.diagrams[0], (2, 2))
    assert (high <= inset[0] + 1).any() or (low >= inset[1] - 1).any()


def test_the_buttons_the_wheel_and_escape(session):
    session.open(LABORATORY)
    reach, camera = session.screen.laboratory.reach, session.state.scene.camera
    session.press("Zoom +")
    assert session.screen.laboratory.reach < reach
    session.send(Pointer((200, 400)), Wheel(-5))
    assert session.screen.laboratory.reach > reach and not session.state.glide
    session.press("Fit")
    session.press("Newton")
    assert session.screen.laboratory.reach == reach and session.state.scene.overlay.newton
    session.send(KeyDown("ESCAPE"))
    assert not (session.screen.laboratory or session.state.requests) and session.state.scene.camera == camera


@pytest.mark.parametrize("lensing", [True, False])
def test_a_ray_starts_at_the_press_and_leaves_toward_the_pointer(session, lensing):
    session.open(LABORATORY | {"hole.lensing": lensing})
    session.send(Pointer((200, 300)), DOWN, Pointer((300, 250)), UP)
    start, after = session.screen.laboratory.view.pixels(launched_ray(session.state.scene).places[:2])
    assert start == pytest.approx((200, 300))
    assert math.atan2(*(after - start)) == pytest.approx(math.atan2(100, -50), abs=0.01)


@pytest.mark.parametrize("body", [{}, {"body.model": "probe", "body.theta": 50, "body.phi": 70}])
def test_a_body_is_thrown_in_the_plane_that_is_shown_and_then_flies(session, body):
    session.open(LABORATORY | body | {"time": 40.0, "overlay.reach": 40}, paused=True)
    session.press("Throw")
    before, view = session.state.scene, session.screen.laboratory.view
    session.send(Pointer((170, 400)), DOWN, Pointer((180, 490)))
    assert session.state.scene == before and 0 < session.state.aim.speed < 1
    session.send(UP)
    path = body_trajectory(session.state.scene)
    assert body_now(session.state.scene) == 0 and path.outcome == "orbits"
    assert abs(path.normal @ view.normal) == pytest.approx(1)
    start, after = view.pixels(path.places[:2])
    assert start == pytest.approx((170, 400))
    assert math.atan2(*(after - start)) == pytest.approx(math.atan2(10, 90), abs=0.04)
    assert body_now(advanced(session.state, 0.1).scene) > 0


@pytest.mark.parametrize("cancel", [KeyDown("ESCAPE"), FocusLost()])
def test_a_drag_can_be_called_off(session, cancel):
    session.open(LABORATORY | {"overlay.subject": "body"})
    before = session.state.scene
    session.send(Pointer((170, 400)), DOWN, Pointer((180, 490)), cancel, Pointer((190, 490)), UP)
    assert session.state.scene == before and session.state.aim is None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("subject", ["light", "body"])
def test_no_drag_makes_a_scene_that_cannot_exist(session, subject):
    rng = np.random.default_rng(15)
    for _ in range(25):
        hole = {"hole.spin": rng.choice([0, 0.9999, -0.9999, 0.6]), "hole.lensing": bool(rng.random() < 0.8)}
        view = {"overlay.reach": rng.choice([3.0, 8, 60, 20000]), "overlay.subject": subject, "overlay.newton": True}
        session.open(LABORATORY | hole | view)
        start = session.screen.laboratory.view.center + rng.uniform(-300, 300, 2)
        end = start + rng.choice([0, 30, 3000]) * rng.normal(size=2)
        session.send(Pointer(tuple(start)), DOWN, Pointer(tuple(end)), UP)
        check_body(session.state.scene)


@pytest.mark.parametrize("size", [(640, 360), (200, 400), (16, 9)])
def test_a_still_has_its_picture_in_the_inset(renderer, size):
    scene, green = load_scene("grid", LABORATORY), np.full((size[1], size[0], 3), (0, 255, 0), np.uint8)
    found = (Annotator(renderer).annotate(green, scene, Caption("Words")) == (0, 255, 0)).all(axis=-1)
    rows, columns = np.nonzero(found)
    assert found.mean() < 0.15
    if size[0] > 100:
        assert columns.min() > size[0] / 2 and np.ptp(columns) / np.ptp(rows) == pytest.approx(
            size[0] / size[1], rel=0.05
        )


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_a_real_drag_aims_a_ray(tmp_path):
    arguments = [str(SPY), "grid", "--size", "480x360", "--set", "overlay.laboratory=true"]
    with xvfb.desktop() as desktop, desktop.python(arguments, tmp_path) as app:
        teacher = Teacher(app, tmp_path)
        app.press("space")
        teacher.look()
        app.drag((40, 280), (140, 280))
        app.until(lambda: teacher.scene().overlay.launch[0], "the ray is launched")
        assert launched_ray(teacher.scene()).velocity == pytest.approx((-1, 0, 0), abs=0.05)

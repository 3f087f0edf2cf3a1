"""A wormhole's diagram and laboratory, and the other overlays beside them."""

import math
from contextlib import closing

import numpy as np
import pytest
from windowless import DOWN, UP, Session

from bhtrace import load_scene
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.diagrams.embedding_surface import surface_of
from bhtrace.overlays.diagrams.wormhole_rays import wormhole_diagram, wormhole_figure
from bhtrace.overlays.gui.backend import Gui, keeping_context
from bhtrace.viewer.input.gestures import Pointer

PLAIN = {"sky.image": "grid", "sky.stars": "none", "wormhole.sky": "grid", "film.bloom": 0.0}


@pytest.mark.parametrize(("r", "right", "sky"), [(4, 0.1, "far"), (4, 0.4, "own"), (-4, 0.1, "own"), (-4, 0.4, "far")])
def test_the_title_names_the_sky(r, right, sky):
    scene = load_scene("wormhole", {"camera.r": r, "overlay.ray": (-math.copysign(1, r), 0, right)})
    assert wormhole_figure(scene).title.endswith(f"{sky} sky")


def test_the_back_of_the_tunnel_is_hidden_and_its_front_is_not():
    surface = surface_of(load_scene("wormhole-tunnel"))
    front, back = -math.pi / 2, math.pi / 2
    places = surface.places(np.array([0, 0, 4.5, -4.5]), np.array([front, back, back, front]))
    assert surface.hidden(places).tolist() == [False, True, False, False]


def test_any_wormhole_is_drawn(renderer):
    chance, annotator, black = np.random.default_rng(3), Annotator(renderer), np.zeros((240, 320, 3), np.uint8)
    for _ in range(24):
        length = chance.choice([0, 0.01, 5, 1000])
        values = {
            "wormhole.length": length,
            "wormhole.width": chance.choice([0, 0.05, 100]),
            "camera.r": chance.choice([0, length / 2, length / 2 + 2, 10000]) * chance.choice([-1, 1]),
            "hole.lensing": bool(chance.random() < 0.8),
            "overlay.ray": chance.choice([-1.0, 0.0, 1.0], 3) * (chance.random() < 0.7),
            "overlay.laboratory": bool(chance.random() < 0.5),
            "overlay.split": chance.choice([0, 0.5]),
        }
        scene = load_scene("wormhole", PLAIN | {"overlay.rays": True, "overlay.outline": True}).updated(values)
        picture = annotator.annotate(black, scene).astype(int)
        assert (abs(picture[..., 2] - picture[..., 0]) > 25).sum() > 100, values


def test_the_laboratory_aims_the_ray_and_refuses_gravity(renderer):
    with renderer.device.active(), keeping_context(), closing(Gui(renderer.device)) as gui:
        gui.draw = lambda target: None  # There is no window.
        session = Session(renderer, gui)
        session.open({"hole.kind": "wormhole", "camera.r": 4.0, "overlay.laboratory": True})
        view = session.screen.laboratory.view
        for aim in (3.0, -2.0, 0.5):  # The pointer goes to a place on the start of a known ray.
            known = wormhole_diagram(session.state.scene.updated({"overlay.ray": (math.cos(aim), 0, math.sin(aim))}))
            path = known.paths[0]
            azimuths = math.radians(215) + math.copysign(1, aim) * path.angles[:2]
            camera, after = view.pixels(known.marks.places(path.distances[:2], azimuths))
            end = camera + 40 * (after - camera) / math.dist(camera, after)
            session.send(Pointer(tuple(view.center)), DOWN, Pointer(tuple(end)), UP)
            assert wormhole_diagram(session.state.scene).aims[0] == pytest.approx(aim, abs=0.05)
        scene = session.state.scene
        for tool in ("Throw body", "Newton"):
            session.press(tool)
            assert "a wormhole has no" in session.state.message and session.state.scene == scene
        session.press("Aim light")
        assert not wormhole_diagram(session.state.scene).picked

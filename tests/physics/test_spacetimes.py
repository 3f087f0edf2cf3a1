"""Each spacetime stays behind its interface."""

import re
from pathlib import Path

import numpy as np
import pytest

import bhtrace
from bhtrace.moves.flight import Coast, Fall
from bhtrace.overlays.annotator import Annotator
from bhtrace.physics import spacetimes
from bhtrace.physics.camera.observer import LIMIT_ERRORS, observer_of
from bhtrace.physics.paths.light import follow
from bhtrace.physics.spacetimes import Limit, black_hole_of, spacetime_of
from bhtrace.physics.spacetimes.kerr import Kerr

BODY = {"body.model": "star", "body.r": 9, "body.theta": 70, "time": 90}


def files_with(pattern):
    package = Path(bhtrace.__file__).parent
    found = (path for path in package.rglob("*.py") if re.search(pattern, path.read_text("utf-8")))
    return {path.relative_to(package).as_posix() for path in found}


def test_there_is_one_way_to_ask_whether_a_hole_is_a_wormhole():
    assert files_with(r'[=!]= "(wormhole|kerr)"') == {"scene/schema.py"}
    assert files_with(r'defines\["WORMHOLE"\](?!,)|isinstance\(.*Wormhole') == set()
    assert files_with(r"spacetime\.hole\b") == {"physics/spacetimes/interface.py"}


@pytest.mark.parametrize(
    "values",
    [
        {"disk.model": "page-thorne", "light.shift": "full", "overlay.units": True, "overlay.rays": True},
        {"overlay.critical": True, "overlay.outline": True, "overlay.labels": "flat edge", "camera.aim": "shadow"},
        {"overlay.rays": True, "overlay.ray": (-1, 0.1, 0.3), "disk.model": "swatches", "hole.lensing": False},
        {"overlay.laboratory": True, "overlay.launch": (12, 0, 25)},
        {"overlay.laboratory": True},
        BODY | {"overlay.rays": True, "overlay.clocks": True},
    ],
)
def test_every_answer_comes_from_the_hole_and_none_from_its_settings(renderer, monkeypatch, values):
    """A hole with a further property, such as charge, must not be mistaken anywhere for the Kerr hole of its spin."""

    def answers(spin):
        scene = bhtrace.load_scene(None, {"hole.spin": spin, "camera.theta": 80, "camera.motion": "orbit"} | values)
        picture = Annotator(renderer).annotate(renderer.render(scene, (320, 180)), scene)
        flights = [flight(scene).at(30) for flight in (Fall, Coast)]
        delays = renderer.trace(scene, [(-1, 0.1, 0.3)]).disk_delay
        return picture.tobytes(), [(each.camera, each.time) for each in flights], delays.tobytes()

    wanted = answers(0.875)
    monkeypatch.setattr(spacetimes, "_black_hole", lambda spin: Kerr(1024 * spin))
    assert answers(0.875 / 1024) == wanted


def test_what_needs_a_black_hole_refuses_a_wormhole():
    wormhole = bhtrace.load_scene("wormhole")
    for refused in lambda: Fall(wormhole), lambda: observer_of(wormhole.updated({"camera.motion": "orbit"})):
        with pytest.raises(bhtrace.InputError, match="a wormhole has no gravity"):
            refused()


def test_deflection_off_keeps_the_hole_and_straightens_the_light():
    curved = bhtrace.load_scene(None, {"hole.spin": 0.6, "camera.r": 10})
    flat = curved.updated({"hole.lensing": False})
    assert spacetime_of(flat) != spacetime_of(curved)
    assert spacetime_of(flat).hole == black_hole_of(curved)
    assert black_hole_of(flat).horizon == pytest.approx(1.8)
    look = np.array([-0.6, 0.48, 0.64])
    assert follow(observer_of(flat), look).bending < 0.01
    assert follow(observer_of(curved), look).bending > 10


def test_every_limit_has_its_reason():
    assert set(LIMIT_ERRORS) == set(Limit)

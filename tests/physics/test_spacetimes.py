"""Each spacetime stays behind its interface."""

import re
from pathlib import Path

import numpy as np
import pytest

import bhtrace
from bhtrace.physics.observer import LIMIT_ERRORS, observer_of
from bhtrace.physics.paths import follow
from bhtrace.physics.spacetimes import Limit, black_hole_of, spacetime_of


def test_only_the_reference_tracer_imports_a_spacetimes_module():
    package = Path(bhtrace.__file__).parent
    pattern = re.compile(r"^from bhtrace\.physics\.spacetimes(\.| import .*)\b(kerr|flat|wormhole)\b", re.MULTILINE)
    importers = {
        p.relative_to(package).as_posix() for p in package.rglob("*.py") if pattern.search(p.read_text("utf-8"))
    }
    assert importers == {"physics/spacetimes/__init__.py", "physics/reference.py"}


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

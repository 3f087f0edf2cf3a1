"""In an upright window, as on a phone, cards and the laboratory's diagram go below the picture."""

import pytest

from bhtrace import load_scene
from bhtrace.overlays.diagrams.laboratory import LaboratoryLayout
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.screen import view_pane

UPRIGHT = [(320, 440), (780, 1250), (820, 1050)]


@pytest.mark.parametrize("size", UPRIGHT)
@pytest.mark.parametrize("key", ["overlay.rays", "overlay.units", "overlay.critical"])
def test_the_picture_makes_way_for_cards_only_when_upright(size, key):
    plain, marked = opening(load_scene("grid")), opening(load_scene("grid", {key: True}))
    assert view_pane(plain, size, 1).size == size
    assert view_pane(marked, size[::-1], 1).size == size[::-1]
    left, top, right, bottom = view_pane(marked, size, 1).box
    assert (left, top, right) == (0, 0, size[0])
    assert 0.4 * size[1] < bottom < 0.6 * size[1]


@pytest.mark.parametrize("size", UPRIGHT)
@pytest.mark.parametrize("projection", ["pinhole", "equirect", "fisheye"])
def test_the_laboratorys_diagram_has_the_whole_width_below_the_inset(size, projection):
    layout = LaboratoryLayout.upright(load_scene("grid", {"camera.projection": projection}), size, 13, 50)
    left, top, right, bottom = layout.inset.box
    assert layout.column == size[0]
    assert 0 < left < right < size[0] / 2
    assert 50 < top < bottom < layout.band < size[1] / 2

"""The panel's section for radio light, the jet and the telescope."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bhtrace.languages import labeled, message
from bhtrace.overlays.cards.quantities import Quantity, Unit
from bhtrace.overlays.gui.library import imgui
from bhtrace.scene import Scene
from bhtrace.viewer.state import edits, telescope
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.panel import widgets
from bhtrace.viewer.ui.panel.fields import Fields

_MODEL_KEYS = {
    "radio-ring": ["radio.rings", "radio.polarization", "radio.field", "radio.sigma"],
    "radio-flow": ["radio.flattening", "radio.absorption", "radio.index", "radio.rotation"],
}


def radio_section(state: State, fields: Fields) -> Iterator[Change]:
    """It has the settings that the scene has a use for."""
    scene = state.scene
    if scene.overlay.visibility:
        yield from _weighing(scene)
    keys = [
        "telescope.beam",
        "overlay.telescope",
        *["overlay.visibility"] * (scene.is_radio or scene.overlay.visibility),
    ]
    keys += [*_MODEL_KEYS.get(scene.disk.model, []), "radio.jet"]
    keys += ["radio.jet_speed", "radio.jet_length", "radio.jet_width"] * bool(scene.radio.jet)
    keys += ["telescope.colors", "telescope.stretch"] * scene.is_radio
    yield from fields.draw(state, [*keys, "telescope.data", "telescope.image"])


def _weighing(scene: Scene) -> Iterator[Change]:
    """The mass's own slider spans 19 powers of ten, which is too coarse for this."""
    masses = telescope.weighing_masses(scene)
    widgets.words(labeled(message("Mass"), Quantity(scene.hole.mass, Unit.SUNS)))
    now = float(np.interp(scene.hole.mass, masses, np.linspace(0, 1, len(masses))))
    if (place := widgets.slider("weighing", now, imgui.get_content_region_avail()[0])) is not None:
        yield partial(edits.edited, key="hole.mass", value=masses[round(place * (len(masses) - 1))])
    widgets.explain(message("A heavier hole has a wider ring, whose dips are at shorter baselines."))
    imgui.spacing()

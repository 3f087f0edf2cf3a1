"""The card of distances, times and forces in real units."""

from bhtrace.overlays.cards import Card, Reading, Words
from bhtrace.overlays.pen import QUIET
from bhtrace.overlays.readouts import readouts
from bhtrace.scene import Scene

_DEFINITIONS = {" g": "g is gravity on Earth.", " AU)": "1 AU is from Earth to the Sun."}


def units_card(scene: Scene) -> Card:
    """The readouts, and under them the meaning of each unit that a class may not know."""
    rows = readouts(scene)
    notes = [note for unit, note in _DEFINITIONS.items() if any(value.endswith(unit) for _, value in rows)]
    return [*(Reading(name, value) for name, value in rows), *(Words(note, QUIET) for note in notes)]

"""The card of distances, times and forces in real units."""

from bhtrace.physics.units import readouts
from bhtrace.scene import Scene
from bhtrace.viewer.overlays.cards import Card, Reading


def units_card(scene: Scene) -> Card:
    return [Reading(name, value) for name, value in readouts(scene)]

"""The shadow's edge as theory gives it, to hold against the one that the rays draw."""

from bhtrace.physics import shadow
from bhtrace.physics.observer import observer_of
from bhtrace.viewer.overlays.cards import Card, Key
from bhtrace.viewer.overlays.pen import WHITE
from bhtrace.viewer.overlays.sheet import Sheet


def draw_outline(sheet: Sheet) -> Card:
    sheet.pen.lines(sheet.lines(shadow.outline(observer_of(sheet.scene), 720)), WHITE, dashed=True)
    return [Key("Shadow's edge, in theory" if sheet.scene.hole.lensing else "Black ball's edge", WHITE, "dashes")]

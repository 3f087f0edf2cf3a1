"""The shadow's edge as theory gives it, to hold against the one that the rays draw."""

from bhtrace.overlays.canvas import Sheet, closed
from bhtrace.overlays.cards import Card, Key
from bhtrace.overlays.pen import WHITE
from bhtrace.physics import shadow
from bhtrace.physics.observer import observer_of


def draw_outline(sheet: Sheet) -> Card:
    edge = sheet.kept("outline", None, lambda: shadow.outline(observer_of(sheet.scene), 256 if sheet.quick else 1024))
    sheet.pen.lines(sheet.lines(closed(edge)), WHITE, dashed=True)
    return [Key("Shadow's edge, in theory" if sheet.scene.hole.lensing else "Black ball's edge", WHITE, "dashes")]

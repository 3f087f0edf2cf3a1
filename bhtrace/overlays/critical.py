"""The first two critical curves, on the picture."""

from bhtrace.overlays.canvas import Sheet, closed
from bhtrace.overlays.cards import Card, Key, Words
from bhtrace.overlays.pen import ORANGE, QUIET, SKY_BLUE
from bhtrace.overlays.strokes import Stroke
from bhtrace.physics.critical import CriticalCurve, critical_curves

STROKES = (Stroke(ORANGE), Stroke(SKY_BLUE, "dots"))
_NAMES = ("1st critical curve (Einstein ring)", "2nd critical curve")


def curves_of(sheet: Sheet) -> list[CriticalCurve]:
    count = 64 if sheet.quick else 256
    return sheet.kept("critical", None, lambda: critical_curves(sheet.scene, sheet.renderer.trace, count))


def draw_critical_curves(sheet: Sheet) -> Card:
    curves = curves_of(sheet)
    if not curves:
        return [Words("No critical curves: deflection is off", QUIET)]
    for curve, stroke in zip(curves, STROKES, strict=True):
        stroke.draw(sheet.pen, sheet.lines(closed(curve.looks)))
    return [Key.of(name, stroke) for name, stroke in zip(_NAMES, STROKES, strict=True)]

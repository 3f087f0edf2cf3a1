"""The first two critical curves, on the picture."""

from bhtrace.physics.critical import CriticalCurve, critical_curves
from bhtrace.viewer.overlays.cards import Card, Key, Words
from bhtrace.viewer.overlays.pen import ORANGE, QUIET, SKY_BLUE
from bhtrace.viewer.overlays.sheet import Sheet, closed

COLORS = (ORANGE, SKY_BLUE)
_NAMES = ("1st critical curve (Einstein ring)", "2nd critical curve")


def curves_of(sheet: Sheet) -> list[CriticalCurve]:
    count = 64 if sheet.quick else 256
    return sheet.kept("critical", None, lambda: critical_curves(sheet.scene, sheet.renderer.trace, count))


def draw_critical_curves(sheet: Sheet) -> Card:
    curves = curves_of(sheet)
    if not curves:
        return [Words("No critical curves: deflection is off", QUIET)]
    for curve, color in zip(curves, COLORS, strict=True):
        sheet.pen.lines(sheet.lines(closed(curve.looks)), color)
    return [Key(name, color) for name, color in zip(_NAMES, COLORS, strict=True)]

"""The first two critical curves, on the picture."""

from bhtrace.overlays.canvas import Canvas, closed
from bhtrace.overlays.cards import Card, Key, Words
from bhtrace.overlays.pen import ORANGE, QUIET, SKY_BLUE
from bhtrace.overlays.strokes import Stroke
from bhtrace.physics.critical import CriticalCurve, critical_curves

STROKES = (Stroke(ORANGE), Stroke(SKY_BLUE, "dots"))
_NAMES = ("1st critical curve (Einstein ring)", "2nd critical curve")


def curves_of(canvas: Canvas) -> list[CriticalCurve]:
    count = 64 if canvas.quick else 256
    return canvas.cached("critical", None, lambda: critical_curves(canvas.scene, canvas.renderer.trace, count))


def draw_critical_curves(canvas: Canvas) -> Card:
    curves = curves_of(canvas)
    if not curves:
        return [Words("No critical curves: deflection is off", QUIET)]
    for curve, stroke in zip(curves, STROKES, strict=True):
        stroke.draw(canvas.pen, canvas.lines(closed(curve.looks)))
    return [Key.of(name, stroke) for name, stroke in zip(_NAMES, STROKES, strict=True)]

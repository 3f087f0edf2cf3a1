"""The first three critical curves, on the picture."""

import numpy as np

from bhtrace.overlays.canvas import Canvas, closed
from bhtrace.overlays.cards import Card, Key, Words
from bhtrace.overlays.pen import ORANGE, PURPLE, QUIET, SKY_BLUE
from bhtrace.overlays.strokes import Stroke
from bhtrace.physics.critical import CriticalCurve, critical_curves

STROKES = (Stroke(ORANGE), Stroke(SKY_BLUE, "dots"), Stroke(PURPLE, "dashes", 0.13))
_NAMES = ("1st critical curve (Einstein ring)", "2nd critical curve", "3rd critical curve")
_RING_NAMES = ("1st Einstein ring of this side's sky", "2nd Einstein ring", "3rd Einstein ring")


def curves_of(canvas: Canvas) -> list[CriticalCurve]:
    count = 64 if canvas.quick else 256
    return canvas.cached("critical", None, lambda: critical_curves(canvas.scene, canvas.renderer.trace, count))


def draw_critical_curves(canvas: Canvas) -> Card:
    curves = curves_of(canvas)
    if not curves:
        return [Words("No critical curves: deflection is off", QUIET)]
    names = _RING_NAMES if canvas.scene.is_wormhole else _NAMES
    found = [each for each in zip(curves, STROKES, names, strict=True) if np.isfinite(each[0].looks).any()]
    for curve, stroke, _ in reversed(found):  # Where they crowd together, the lower order is on top.
        stroke.draw(canvas.pen, canvas.lines(closed(curve.looks)))
    keys = [Key.of(name, stroke) for _, stroke, name in found]
    return keys or [Words("The critical curves are too close to the edge to be found", QUIET)]

"""Curves that theory predicts, drawn on the picture: the shadow's edge and the first three critical curves."""

from collections.abc import Sequence

import numpy as np

from bhtrace.languages import message, tr
from bhtrace.overlays.canvas import Canvas, closed
from bhtrace.overlays.cards.card import Key, Row, Words
from bhtrace.overlays.gui.pen import ORANGE, PURPLE, QUIET, SKY_BLUE, WHITE, Stroke
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.lensing.critical import CriticalCurve, critical_curves

STROKES = (Stroke(ORANGE), Stroke(SKY_BLUE, "dots"), Stroke(PURPLE, "dashes", 0.13))
_NAMES = (message("1st critical curve (Einstein ring)"), message("2nd critical curve"), message("3rd critical curve"))
_RING_NAMES = (
    message("1st Einstein ring of this side's sky"),
    message("2nd Einstein ring"),
    message("3rd Einstein ring"),
)


def draw_outline(canvas: Canvas) -> Key:
    """Of the shadow, or of a wormhole's rim."""
    scene, count = canvas.scene, 256 if canvas.quick else 1024
    edge = canvas.cached("outline", None, lambda: shadow.outline(observer_of(scene), count))
    canvas.pen.lines(canvas.lines(closed(edge)), WHITE, dashed=True)
    if scene.is_wormhole:
        label = tr("Rim between the skies, in theory") if scene.hole.lensing else tr("Where the rim would be")
    else:
        label = tr("Shadow's edge, in theory") if scene.hole.lensing else tr("Black ball's edge")
    return Key(label, WHITE, "dashes")


def curves_of(canvas: Canvas) -> list[CriticalCurve]:
    count = 64 if canvas.quick else 256
    return canvas.cached("critical", None, lambda: critical_curves(canvas.scene, canvas.renderer.trace, count))


def draw_critical_curves(canvas: Canvas) -> Sequence[Row]:
    curves = curves_of(canvas)
    if not curves:
        return [Words(tr("No critical curves: deflection is off"), QUIET)]
    names = _RING_NAMES if canvas.scene.is_wormhole else _NAMES
    found = [each for each in zip(curves, STROKES, names, strict=True) if np.isfinite(each[0].looks).any()]
    for curve, stroke, _ in reversed(found):  # Where they crowd together, the lower order is on top.
        stroke.draw(canvas.pen, canvas.lines(closed(curve.looks)))
    keys = [Key.of(name, stroke) for _, stroke, name in found]
    return keys or [Words(tr("The critical curves are too close to the edge to be found"), QUIET)]

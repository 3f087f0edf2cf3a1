"""Draws the shadow's edge, or a wormhole's rim, as theory predicts it, for comparison with the traced picture."""

from bhtrace.overlays.canvas import Canvas, closed
from bhtrace.overlays.cards import Card, Key
from bhtrace.overlays.pen import WHITE
from bhtrace.physics import shadow
from bhtrace.physics.observer import observer_of


def draw_outline(canvas: Canvas) -> Card:
    edge = canvas.cached(
        "outline", None, lambda: shadow.outline(observer_of(canvas.scene), 256 if canvas.quick else 1024)
    )
    canvas.pen.lines(canvas.lines(closed(edge)), WHITE, dashed=True)
    if canvas.scene.is_wormhole:
        return [
            Key(
                "Rim between the skies, in theory" if canvas.scene.hole.lensing else "Where the rim would be",
                WHITE,
                "dashes",
            )
        ]
    return [Key("Shadow's edge, in theory" if canvas.scene.hole.lensing else "Black ball's edge", WHITE, "dashes")]

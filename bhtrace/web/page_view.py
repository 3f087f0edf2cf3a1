"""What static/view.js shows as HTML with a frame. The canvas leaves room for it."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from bhtrace.gpu.passes.false_color import Legend
from bhtrace.languages import translated
from bhtrace.overlays.cards.card import Dial, Grid, Key, Reading, Row, SideBySide, Small, Words
from bhtrace.overlays.gui.pen import Color, Stroke
from bhtrace.viewer.state.unsaved import unsaved_work
from bhtrace.viewer.ui.hud import MAX_MESSAGE_LENGTH
from bhtrace.viewer.ui.laboratory_controls import instruction
from bhtrace.viewer.ui.page_layout import diagrams_in
from bhtrace.viewer.ui.screen import FALL_HINT, Screen, UiSnapshot
from bhtrace.web.controls import controls, shown
from bhtrace.web.description import description

_OWN_FOLDER = re.compile(r"/(chosen|bundles)/\w+/")  # where the page keeps a file, which means nothing to its owner


def page_view(snapshot: UiSnapshot, screen: Screen) -> dict[str, Any]:
    """`snapshot` is the one that the screen has just drawn."""
    state, hud, teaching = snapshot.state, snapshot.hud, snapshot.state.teaching
    open_panel, laboratory = state.panel and screen.has_gui, state.scene.overlay.in_laboratory
    groups = controls(state, screen.laboratory)
    return {
        "readout": hud.readout,
        "message": _OWN_FOLDER.sub("", hud.message[:MAX_MESSAGE_LENGTH]),
        "cards": [(translated(card.title), card.shows_title, list(card_rows(card.rows))) for card in screen.cards],
        "diagram": sum(diagram.shape for diagram in diagrams_in(screen.cards)),  # its height over its width
        "description": description(snapshot.scene or state.scene, screen.bearings.latest, state.touch, state.key("Z")),
        "controls": {name: [shown(control, state) for control in group] for name, group in groups.items()},
        "keys": hud.keys,
        "caption": vars(teaching.caption) if teaching else None,
        "fall": (state.falling.status(state.scene), translated(FALL_HINT)) if state.falling else None,
        "deflection": state.scene.hole.lensing,
        "picture": "basic" if snapshot.basic else "full",
        "basicChosen": state.quality == "basic",
        "paused": state.paused,
        "blank": state.blank,
        "laboratory": laboratory,
        "experiment": state.scene.overlay.experiment != "none",
        "instruction": translated(instruction(state)) if laboratory and not teaching else "",
        "prompt": state.prompt is not None,
        "panel": 1 - screen.controls[0] / snapshot.size[0] if open_panel else 0,  # its share of the width
        "textScale": state.text_scale,
        "typing": screen.typing,
        "unsaved": bool(unsaved_work(state)),
    }


def card_rows(rows: Sequence[Row]) -> Iterator[dict[str, Any]]:
    """For static/cards.js. A diagram is left out, since the canvas draws it."""
    for row in rows:
        match row:
            case Words():
                yield {"kind": "words", "text": translated(row.text), "color": _css(row.color)}
            case Reading():
                yield {"kind": "reading", "label": translated(row.label), "text": row.text}
            case Key(mark=mark):
                sample = mark.pattern if isinstance(mark, Stroke) else mark
                yield {"kind": "key", "label": translated(row.label), "color": _css(row.color), "mark": sample}
            case Dial():
                text, turn = f"{row.digits} {row.unit}", round(row.turns % 1, 3) * (row.turns > 0)
                face = {"color": _css(row.color), "turn": turn, "laps": row.laps}
                yield {"kind": "dial", "label": translated(row.label), "text": text} | face
            case Grid():
                yield {"kind": "grid", "headings": row.headings, "cells": row.rows}
            case Legend():
                colors = ["rgb({} {} {})".format(*color) for color in row.colors]
                yield {"kind": "legend", "labels": row.worded_labels, "colors": colors, "smooth": row.smooth}
            case SideBySide():
                yield from card_rows(row.rows)
            case Small():
                yield from card_rows([row.row])


def _css(color: Color) -> str:
    return "#" + bytes(round(255 * part) for part in color).hex()

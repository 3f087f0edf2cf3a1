"""What static/view.js shows as HTML with a frame. The canvas leaves room for it."""

import re
from typing import Any

from bhtrace.overlays.cards.card import as_text
from bhtrace.viewer.state.unsaved import unsaved_work
from bhtrace.viewer.ui.hud import MAX_MESSAGE_LENGTH
from bhtrace.viewer.ui.screen import FALL_HINT, Screen, UiSnapshot

_CHOSEN_FOLDER = re.compile(r"/chosen/\d+/")  # where static/user-files.js puts a file, which means nothing to its owner


def page_view(snapshot: UiSnapshot, screen: Screen) -> dict[str, Any]:
    """`snapshot` is the one that the screen has just drawn."""
    state, hud, teaching = snapshot.state, snapshot.hud, snapshot.state.teaching
    open_panel = state.panel and screen.has_gui
    return {
        "readout": hud.readout,
        "message": _CHOSEN_FOLDER.sub("", hud.message[:MAX_MESSAGE_LENGTH]),
        "cards": [(card.title, list(as_text(card.rows))) for card in screen.cards],
        "keys": hud.keys,
        "caption": vars(teaching.caption) if teaching else None,
        "fall": (state.falling.status(state.scene), FALL_HINT) if state.falling else None,
        "deflection": state.scene.hole.lensing,
        "picture": "basic" if snapshot.basic else "full",
        "basicChosen": state.quality == "basic",
        "paused": state.paused,
        "blank": state.blank,
        "laboratory": state.scene.overlay.laboratory,
        "rays": state.scene.overlay.rays and not (teaching or state.scene.overlay.laboratory),
        "prompt": state.prompt is not None,
        "panel": 1 - screen.controls[0] / snapshot.size[0] if open_panel else 0,  # its share of the width
        "textScale": state.text_scale,
        "typing": screen.typing,
        "unsaved": bool(unsaved_work(state)),
    }

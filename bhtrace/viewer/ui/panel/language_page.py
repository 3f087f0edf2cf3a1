"""The page of the panel that chooses the language."""

from collections.abc import Iterator
from functools import partial

from bhtrace.languages import current, message
from bhtrace.overlays.gui.pen import ACCENT
from bhtrace.viewer.state.language import HOW_TO_CORRECT, MODEL_TRANSLATED, choose_language
from bhtrace.viewer.state.state import Change, State
from bhtrace.viewer.ui.panel import widgets


class LanguagePage:
    def __init__(self) -> None:
        from bhtrace.languages.catalogs import language_names  # A browser does without Babel.

        self.done = False
        self._codes = {name: code for code, name in language_names().items()}

    def draw(self) -> Iterator[Change]:
        widgets.words(message("Language"), ACCENT)
        yield from (partial(choose_language, source=code) for code in widgets.buttons(self._codes, current().code))
        widgets.explain(MODEL_TRANSLATED)
        widgets.explain(HOW_TO_CORRECT)
        yield from widgets.button(message("Close"), self._close)

    def _close(self, state: State) -> State:
        self.done = True
        return state

"""Choosing the viewer's language on the desktop. A page has a menu of its own, and downloads the language."""

from dataclasses import replace
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message
from bhtrace.viewer.state.state import State

SUFFIX = ".po"
MODEL_TRANSLATED = message("The translations that come with bhtrace are model-translated, and may have mistakes.")
HOW_TO_CORRECT = message(
    "To correct one or add another, run bhtrace translate with its code, such as es, and edit the file that it names."
)


def choose_language(state: State, source: str | Path) -> State:
    """`source` is a language's code or its catalog. The file is read again, so that a correction shows at once."""
    if IN_BROWSER:
        raise InputError(message("A page cannot read a catalog. Add it to the site with: bhtrace web --language FILE"))
    from bhtrace.languages.catalogs import find_language  # A browser does without Babel.

    return replace(state, requests=(*state.requests, find_language(str(source))))

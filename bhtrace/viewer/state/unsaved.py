"""Holds back anything that would lose unsaved work until the user has chosen to save it, discard it or cancel."""

from collections.abc import Collection
from dataclasses import replace

from bhtrace.host import IN_BROWSER
from bhtrace.languages import message
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import Change, SavePrompt, State, Work

_BEFORE_QUITTING = message("Save before quitting?")


def unsaved_work(state: State) -> tuple[Work, ...]:
    kinds: dict[Work, object] = {
        "lesson": state.document and state.document.unsaved,
        "keyframes": state.storyboard.unsaved,
        "measurements": state.logbook.unsaved,
    }
    return tuple(kind for kind, unsaved in kinds.items() if unsaved)


def guarded(state: State, at_risk: Collection[Work], question: str, then: Change) -> State:
    """`then(state)`, or the `question` first if some of the work `at_risk` is unsaved."""
    work = tuple(kind for kind in unsaved_work(state) if kind in at_risk)
    return _asking(state, SavePrompt(work, question, then)) if work else then(state)


def ask_to_quit(state: State, half_typed: bool = False) -> State:
    """`half_typed` says that a box of the panel holds text that the user has not yet entered."""
    if IN_BROWSER:  # A page cannot close its own tab.
        return state
    if half_typed and not state.prompt and not unsaved_work(state):
        return _asking(state, SavePrompt(("typing",), _BEFORE_QUITTING, _quit))
    return guarded(state, unsaved_work(state), _BEFORE_QUITTING, _quit)


def resolved(state: State) -> State:
    """After the work that was asked about has been saved or discarded: the next question, or what was held back."""
    if (prompt := state.prompt) is None:
        return state
    if rest := prompt.work[1:]:
        return replace(state, prompt=SavePrompt(rest, prompt.question, prompt.then))
    return attempt(replace(state, prompt=None), prompt.then)  # The answer stands even if that is refused.


def cancelled(state: State) -> State:
    return replace(state, prompt=None)


def answered_by_key(state: State, key: str) -> State:
    """Escape cancels and Enter saves. No key discards, so no slip of a finger can."""
    if state.prompt and key in ("ENTER", "KP_ENTER"):
        return replace(state, prompt=replace(state.prompt, saving=True))
    return cancelled(state) if key == "ESCAPE" else state


def _asking(state: State, prompt: SavePrompt) -> State:
    return replace(state, prompt=prompt, help=False, blank=False, held=frozenset())


def _quit(state: State) -> State:
    return replace(state, requests=(*state.requests, "quit"))

"""Keeps the viewer open, and the user's work in it, when a change is refused or its scene cannot be drawn."""

from dataclasses import replace

from bhtrace.errors import GraphicsError, InputError
from bhtrace.languages import tr
from bhtrace.scene import Scene
from bhtrace.scene.schema import Overlay
from bhtrace.viewer.state.auto_framing import AutoFraming
from bhtrace.viewer.state.state import Change, State, skies_of, with_message


def attempt(state: State, change: Change, otherwise: Change | None = None) -> State:
    """The guard through which every change goes. One that raises InputError is dropped, and its reason is shown.

    Any drag in the laboratory then ends, and `otherwise` is done in its place.
    """
    try:
        return change(state)
    except InputError as error:
        return with_message(replace(otherwise(state) if otherwise else state, aim=None), error)


def halted(state: State) -> State:
    """With all movement stopped, since a frame that was refused would otherwise be tried again and again."""
    return replace(state, paused=True, held=frozenset(), glide={}, auto_framing=AutoFraming())


def tentative(old: State, new: State) -> State:
    """A scene's files are read only when it is drawn, so `old` is kept until `new` is `confirmed`."""
    return replace(new, before=old.before or old)


def confirmed(state: State, drawn: State) -> State:
    """After the scene of the state `drawn` has reached the screen."""
    return replace(state, before=None) if state.before and state.before is drawn.before else state


def reverted(state: State, good: Scene | None, error: InputError | GraphicsError) -> State:
    """After the scene could not be drawn. `good` is the last that could. With nothing to go back to, this raises."""
    refused = isinstance(error, InputError)
    reason = error if refused else tr("This device cannot draw that: {cause}", cause=error).split(":\n")[0]
    if good is None:
        skyless = state.scene.updated({"sky.image": "none", "wormhole.sky": "none"})
        if refused or skyless == state.scene:
            raise error
        return with_message(replace(state, scene=skyless), reason)  # The driver may have failed only to paint the sky.
    if state.before:
        earlier = replace(
            state.before, held=state.held, requests=state.requests, touch=state.touch, logbook=state.logbook
        )
        if state.document and state.document.unsaved and state.document != earlier.document:  # edited while it loaded
            earlier = replace(earlier, document=state.document, teaching=None)
    else:
        earlier = replace(_without_choices(state, good), scene=good)
    return with_message(replace(earlier, glide={}), reason)


def without_overlays(good: Scene) -> Scene:
    """What to go back to if it is the overlays that cannot be drawn."""
    return good.updated({"telescope.image": "none"}).model_copy(update={"overlay": Overlay()})


def _without_choices(state: State, good: Scene) -> State:
    """A sky or disk that has failed is dropped from those that its key steps through."""
    tried = state.scene
    skies = tuple(sky for sky in state.skies if sky not in skies_of(tried) or sky in skies_of(good))
    disks = tuple(model for model in state.disks if model != tried.disk.model or model in ("none", good.disk.model))
    return replace(state, skies=skies, disks=disks)

"""What the Movie tab and its keys do: edit the keyframes, play them and render them. All go from state to state."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bhtrace.errors import InputError
from bhtrace.languages import current, sentences, tr
from bhtrace.limits import parse_size
from bhtrace.moves.framing import VIEW_KEYS
from bhtrace.physics.camera.stereo import default_size
from bhtrace.scene import Scene, keyframes
from bhtrace.scene.settings import shown
from bhtrace.viewer.state.clock import reset_clock, with_playhead
from bhtrace.viewer.state.playhead import Playhead
from bhtrace.viewer.state.state import MovieOrder, State, with_message
from bhtrace.viewer.state.storyboard import Storyboard
from bhtrace.viewer.state.typed_numbers import english_digits, typed_number
from bhtrace.viewer.state.webcam import without_webcam


def shot_scene(state: State) -> Scene:
    """The scene with its keyframes, to save or to render. A moment that is being previewed is no part of it."""
    view = without_webcam(state).scene
    return state.playhead.source_with(view) if state.playhead else state.storyboard.applied(view)


def seek(state: State, seconds: float) -> State:
    """Paused at that moment of the shot. Its clock starts from the scene's, which stands still from now on."""
    if state.playhead:
        return with_playhead(replace(state, paused=True), state.playhead.following(state.scene, seconds))
    if not state.storyboard.keyframes:
        raise InputError(tr("There are no keyframes yet: add this view, move, and add another"))
    playhead = Playhead.of(shot_scene(state), seconds)
    return with_playhead(replace(reset_clock(without_webcam(state)), teaching=None, paused=True), playhead)


def toggle_playing(state: State) -> State:
    if not keyframes.duration(shot_scene(state)):
        raise InputError(tr("A shot needs two keyframes: add this view, move, and add another"))
    if state.playhead and not state.paused:
        return replace(state, paused=True)
    return replace(state if state.playhead and not state.playhead.ended else seek(state, 0.0), paused=False)


def leave(state: State) -> State:
    """With the same view, and the viewer's own clock again."""
    if (playhead := state.playhead) is None:
        return state
    return replace(state, playhead=None, paused=False, scene=playhead.own_view(state.scene))


def add_keyframe(state: State) -> State:
    view, storyboard = without_webcam(state).scene, state.storyboard
    if playhead := state.playhead:  # What has changed since the moment was shown is the new keyframe's.
        view, storyboard = playhead.own_view(view), replace(storyboard, views=(storyboard.views[0], playhead.source))
    storyboard = storyboard.added(view)
    state = _with_storyboard(state, storyboard, storyboard.keyframes[-1].seconds)
    several = len(storyboard.keyframes) > 1
    advice = tr("Save the scene to keep them") if several else tr("Save the scene to keep it")
    return with_message(state, sentences(storyboard.summary, advice))


def remove_last(state: State) -> State:
    if not (count := len(state.storyboard.keyframes)):
        return with_message(
            state, state.worded(tr("There is no keyframe to remove: K adds one"), tr("There is no keyframe to remove"))
        )
    storyboard = state.storyboard.edited(
        keyframes.without(Scene().with_keyframes(state.storyboard.keyframes), count - 1)
    )
    storyboard = replace(storyboard, views=storyboard.views[:-1] or storyboard.views)
    return with_message(
        _with_storyboard(_settled(state), storyboard), sentences(tr("Removed the last"), storyboard.summary)
    )


def update_keyframe(state: State) -> State:
    """The keyframe that the playhead rests on takes what the user has changed since going to it."""
    playhead, index = _on_keyframe(state)
    view = without_webcam(state).scene
    if not (values := playhead.changes(view)):
        return with_message(state, tr("Nothing has changed: move the camera or change a setting first"))
    if not set(VIEW_KEYS).isdisjoint(values):  # The shot then no longer frames the hole by itself.
        values |= {key: view.get(key) for key in VIEW_KEYS}
    storyboard = state.storyboard.edited(keyframes.revised(playhead.source, index, values))
    return with_message(
        _with_storyboard(state, storyboard), tr("Updated the keyframe at {seconds} seconds", seconds=playhead.seconds)
    )


def retime_keyframe(state: State, text: str) -> State:
    state = _settled(state)
    (playhead, index), seconds = _on_keyframe(state), typed_number(text, tr("A keyframe's time"), "s")
    return _with_storyboard(state, state.storyboard.edited(keyframes.retimed(playhead.source, index, seconds)), seconds)


def delete_keyframe(state: State) -> State:
    state = _settled(state)
    playhead, index = _on_keyframe(state)
    storyboard = state.storyboard.edited(keyframes.without(playhead.source, index))
    return with_message(_with_storyboard(state, storyboard), sentences(tr("Deleted it"), storyboard.summary))


def step_history(state: State, step: Callable[[Storyboard], Storyboard]) -> State:
    """`step` is `Storyboard.undone` or `Storyboard.redone`."""
    storyboard = step(state.storyboard)
    return with_message(_with_storyboard(_settled(state), storyboard), storyboard.summary)


def movie_size(state: State) -> str:
    """As `--size` takes it."""
    return state.movie_size or "{}x{}".format(*default_size(state.scene))


def render(state: State, path: Path) -> State:
    """The view is held meanwhile, which leaves the GPU to the movie."""
    if state.rendering:
        raise InputError(tr("A movie is being rendered already"))
    size, fps = movie_size(state), english_digits(state.movie_fps, thousands=False)
    if not parse_size(size):
        raise InputError(tr("The size must be a width and a height, as in 1920x1080, not {text}", text=shown(size)))
    for part in fps.split("/"):  # as in 30000/1001
        typed_number(part, tr("Frames a second"))
    language = current().source if state.movie_translated else ""
    order = MovieOrder(shot_scene(state), path, size, fps, language or "en")
    return replace(state, paused=True, requests=(*state.requests, order))


def _on_keyframe(state: State) -> tuple[Playhead, int]:
    if state.playhead is None or (index := state.playhead.keyframe) is None:
        raise InputError(tr("Go to a keyframe first"))
    return state.playhead, index


def _settled(state: State) -> State:
    """With the user's changes to the whole shot taken into it."""
    return seek(state, state.playhead.seconds) if state.playhead else state


def _with_storyboard(state: State, storyboard: Storyboard, seconds: float | None = None) -> State:
    """Any playhead goes to `seconds`, or stays where it is."""
    state = replace(state, storyboard=storyboard)
    if (playhead := state.playhead) is None:
        return state
    if not storyboard.keyframes:
        return leave(state)
    source = playhead.source.with_keyframes(storyboard.keyframes)
    return with_playhead(
        replace(state, paused=True), Playhead.of(source, playhead.seconds if seconds is None else seconds)
    )

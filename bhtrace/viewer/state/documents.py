"""Opening and saving the user's files from inside the viewer. A bad one raises InputError."""

import mimetypes
import os
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from bhtrace.api import load_scene
from bhtrace.assets.images.formats import SUFFIXES, has_picture_signature
from bhtrace.assets.radio.files import radio_key
from bhtrace.assets.stars.catalog import CATALOG_SUFFIXES
from bhtrace.errors import InputError
from bhtrace.languages import sentences, tr
from bhtrace.lessons.files import is_lesson, read_lesson
from bhtrace.physics.camera.passage import own_sky_key
from bhtrace.scene import zipped
from bhtrace.scene.files import presets
from bhtrace.scene.paths import is_toml
from bhtrace.scene.png import carries_scene
from bhtrace.scene.saving import save_scene
from bhtrace.scene.screen_names import preset_name
from bhtrace.scene.tables import read_document
from bhtrace.viewer.state import language, telescope
from bhtrace.viewer.state.clock import without_drop
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.lesson_editing import selected_step
from bhtrace.viewer.state.playback import leave_lesson
from bhtrace.viewer.state.rollback import tentative
from bhtrace.viewer.state.state import State, opening, with_lesson_advice, with_message, with_saved, with_user_skies
from bhtrace.viewer.state.timeline import shot_scene
from bhtrace.viewer.state.unsaved import guarded
from bhtrace.viewer.state.webcam import without_webcam

_UNREAD_PICTURES = (".dds", ".eps", ".jp2", ".pcx", ".pdf", ".pfm", ".psd", ".qoi")  # Not every system lists these.


def to_open(paths: Sequence[Path]) -> list[Path]:
    """Of files that come together, the lesson or else the scene, and then any others that none of those names."""
    documents, texts = [path for path in paths if _is_document(path)], ""
    for path in documents if len(paths) > 1 else ():
        try:
            texts += unicodedata.normalize("NFC", str(read_document(path)[0])).casefold()
        except InputError:  # Opening it says why.
            return [path]
    first = [path for path in documents if len(paths) > 1 and is_lesson(path)] or documents
    others = (path for path in paths if path not in documents)
    return [*first, *(path for path in others if unicodedata.normalize("NFC", path.name).casefold() not in texts)]


def dropped(state: State, path: Path) -> State:
    """As `opened`, except that a panorama made by this program becomes the sky, as any other would."""
    with suppress(InputError):
        camera = load_scene(path).camera if carries_scene(path) else None
        if camera and (camera.projection, camera.stereo) == ("equirect", "none"):
            return with_sky(state, path)
    return opened(state, path)


def opened(state: State, path: Path) -> State:
    """A scene, a lesson, a sky, voxels, a telescope's file, a language or stars, as its name or first bytes suggest."""
    suffix = path.suffix.lower()
    if suffix == language.SUFFIX:
        return language.choose_language(state, path)
    if os.path.isdir(path):  # of cube faces
        return with_sky(state, path)
    if _is_document(path):
        return with_lesson(state, path) if is_lesson(path) else with_scene(state, path)
    if carries_scene(path):
        return with_scene(state, path)
    if key := radio_key(path):
        return with_telescope_file(state, path, key)
    if suffix == ".npy":
        return with_file(state, path, "disk.voxels")
    picture = suffix in SUFFIXES or (mimetypes.guess_type(f"a{suffix}")[0] or "").startswith(("image/", "video/"))
    picture |= suffix in _UNREAD_PICTURES  # The reader explains those that it does not take.
    if suffix not in CATALOG_SUFFIXES and (picture or has_picture_signature(path)):
        return with_sky(state, path)
    return with_file(state, path, "sky.stars")


def _is_document(path: Path) -> bool:
    return is_toml(path) or (path.suffix.lower() == zipped.SUFFIX) or (not path.suffix and zipped.is_bundle(path))


def with_sky(state: State, path: Path) -> State:
    """With a picture as the sky of the camera's own side, whatever its name and whether or not it carries a scene."""
    return with_file(without_webcam(state), path, own_sky_key(state.scene))


def with_file(state: State, path: Path, key: str) -> State:
    """With a setting that names a file."""
    return edited(with_message(tentative(state, state), _opened_text(path.name)), key, os.path.abspath(path))


def with_telescope_file(state: State, path: Path, key: str) -> State:
    """With measurements or an image beside the model. The source's own preset is opened if the scene is of another."""
    preset, values = telescope.for_file(state.scene, key, Path(os.path.abspath(path)))
    advice = state.worded(
        tr("Press Tab, and move the mass to see which fits the dips"),
        tr("Under Explore, move the mass to see which fits the dips"),
    )
    words = sentences(_opened_text(path.name), advice * (key == "telescope.data"))
    if preset:
        return with_scene(state, preset, values, words)
    return with_message(replace(tentative(state, state), scene=state.scene.updated(values)), words)


def with_scene(state: State, source: str | Path, values: dict[str, Any] | None = None, words: str = "") -> State:
    """At a preset or a scene file, which Home then returns to, with any `values` changed. `words` are the message."""
    fresh, name = opening(load_scene(source)), preset_name(str(source)) if source in presets() else Path(source).name
    words = words or _opened_text(name)
    fresh = replace(fresh, scene=fresh.scene.updated(values)) if values else fresh
    if fresh.storyboard.keyframes == state.storyboard.keyframes:  # as in a screenshot, which carries them
        return _show_scene(state, fresh, words)
    return guarded(state, ["keyframes"], _before_opening(name), partial(_show_scene, fresh=fresh, words=words))


def _opened_text(name: str) -> str:
    return tr("Opened {name}", name=name)


def _before_opening(name: str) -> str:
    return tr("Save before opening {name}?", name=name)


def _show_scene(state: State, fresh: State, words: str) -> State:
    """A lesson that is being edited stays open, so that the scene can become its next step."""
    if state.document and state.document.editing:
        fresh = replace(fresh, document=replace(state.document, selected=selected_step(state)))
    return with_message(tentative(state, _afresh(state, fresh)), words)


def with_lesson(state: State, source: str | Path) -> State:
    if state.document and state.document.unsaved:
        read_lesson(source)  # A bad file is refused at once. It is read again afterward, since saving may replace it.
    return guarded(state, ["lesson"], _before_opening(Path(source).name), partial(_show_lesson, source=source))


def _show_lesson(state: State, source: str | Path) -> State:
    lesson = with_lesson_advice(_afresh(state, opening(read_lesson(source))))
    return tentative(state, replace(lesson, storyboard=state.storyboard, circling=0, paused=False, panel=False))


def switched(state: State, fresh: State) -> State:
    """At a state that `opening` has made elsewhere, as from a web page's address."""
    return tentative(state, replace(_afresh(state, fresh), circling=fresh.circling, paused=fresh.paused))


def close_lesson(state: State) -> State:
    return guarded(
        state,
        ["lesson"],
        tr("Save before closing the lesson?"),
        lambda state: leave_lesson(replace(state, document=None)),
    )


def saved(state: State, path: Path) -> State:
    save_scene(shot_scene(state), path)
    storyboard = replace(state.storyboard, saved=state.storyboard.keyframes)
    return with_saved(replace(state, storyboard=storyboard), path)


def _afresh(state: State, fresh: State) -> State:
    """`fresh`, with what the user has chosen that is no part of a scene."""
    state = without_drop(state)
    kept: tuple[str, ...] = (
        "circling",
        "paused",
        "panel",
        "text_scale",
        "quality",
        "touch",
        "key_labels",
        "held",
        "requests",
        "hints",
        "logbook",
    )
    kept += "movie_fps", "movie_translated", "rendering"
    return with_user_skies(replace(fresh, **{name: getattr(state, name) for name in kept}), state.skies)

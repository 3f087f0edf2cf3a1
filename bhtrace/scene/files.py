"""Scenes from presets, TOML files, bundles and PNGs."""

import logging
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import labeled, message, message_in
from bhtrace.limits import MAX_KEYFRAMES, MAX_MOVIE_SECONDS
from bhtrace.scene.paths import disk_picture, locate
from bhtrace.scene.schema import FORMAT_VERSION, Keyframe, Scene
from bhtrace.scene.settings import TRUE_OR_FALSE, must_be
from bhtrace.scene.tables import check_version, number_in, read_document, settings_in, tables_in
from bhtrace.storage import SCENES

DEFAULT_PRESET = "gargantua"  # for stills and movies
OPENING_PRESET = "classroom"  # for the viewer


def presets() -> list[str]:
    return list(preset_files())


def preset_files() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in SCENES.glob("*.toml")))


def read_scene(source: str | os.PathLike[str] | None, overrides: Mapping[str, Any] | None = None) -> Scene:
    """The scene in a preset or file (or the default scene for None), with dotted overrides."""
    scene = Scene()
    if source is not None:
        path = locate(source, preset_files(), "preset")
        try:
            table, folder = read_document(path)
            if not table:
                logging.getLogger("bhtrace").warning(
                    message("{path} is empty, so every setting has its default value.", path=path)
                )
            scene = _scene(table, folder)
        except InputError as error:
            raise InputError(labeled(path, error)) from None
    scene = scene.updated(settings_in(overrides or {}, (), None))
    disk_picture(scene)
    return scene


def _scene(table: Mapping[str, Any], folder: Path) -> Scene:
    """The scene in a parsed file that lies in `folder`."""
    if "step" in table:
        raise InputError(message_in("follows a file's name", "is a lesson, not a scene; open it with bhtrace lesson"))
    check_version(table, FORMAT_VERSION)
    scene = Scene().updated(settings_in(table, ("version", "keyframe"), folder))
    return scene.with_keyframes(_keyframes(tables_in(table, "keyframe", MAX_KEYFRAMES), folder))


def _keyframes(tables: list[dict[str, Any]], folder: Path) -> Iterable[Keyframe]:
    found: dict[float, Keyframe] = {}
    for number, table in enumerate(tables, 1):
        try:
            if "seconds" not in table:
                raise InputError(
                    message_in("follows a keyframe's number", "needs its time in the movie, as in seconds = 5")
                )
            seconds, ease = number_in(table, "seconds", 0, 0, MAX_MOVIE_SECONDS), table.get("ease", True)
            if seconds in found:
                raise InputError(message("an earlier keyframe is also at {seconds} seconds", seconds=seconds))
            if not isinstance(ease, bool):
                raise InputError(must_be("ease", TRUE_OR_FALSE, ease))
            found[seconds] = Keyframe.of(seconds, settings_in(table, ("seconds", "ease"), folder), ease)
        except InputError as error:
            raise InputError(message("keyframe {number}: {problem}", number=str(number), problem=error)) from None
    return found.values()

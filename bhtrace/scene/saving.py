"""Saves scenes as TOML files, and inside PNG files."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bhtrace.errors import InputError
from bhtrace.scene import png
from bhtrace.scene.paths import is_foreign, is_path
from bhtrace.scene.schema import FORMAT_VERSION, SETTINGS, Scene
from bhtrace.storage import whole_file


def scene_text(scene: Scene, folder: Path | None = None) -> str:
    """A scene as TOML, with paths relative to `folder` if one is given."""
    table: dict[str, Any] = {"version": FORMAT_VERSION}
    for key in SETTINGS:
        section, _, name = key.rpartition(".")
        (table.setdefault(section, {}) if section else table)[name] = portable_value(key, scene.get(key), folder)
    text = tomli_w.dumps(table)
    for keyframe in scene.keyframes:  # with dotted keys, which tomli_w would turn into a table for each section
        values = {"seconds": keyframe.seconds} | ({} if keyframe.ease else {"ease": False}) | dict(keyframe.values)
        lines = (key + tomli_w.dumps({"_": portable_value(key, value, folder)})[1:] for key, value in values.items())
        text += "\n[[keyframe]]\n" + "".join(lines)
    if unwritable := re.search(".*[\ud800-\udfff].*", text):
        raise InputError(f"the scene cannot be saved, since this is not Unicode text: {unwritable[0]!a}")
    return text


def portable_value(key: str, value: Any, folder: Path | None) -> Any:
    """A setting's value as a file in `folder` gives it: a path is relative to that folder."""
    if folder is not None and is_path(key, value) and not is_foreign(value):
        with suppress(ValueError):  # on another Windows drive, the path stays absolute
            return "./" + Path(os.path.relpath(value, folder)).as_posix()
    return value


def save_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    path = Path(path)
    with whole_file(path) as partial:
        partial.write_text(scene_text(scene, path.parent), encoding="utf-8")


def save_picture(pixels: np.ndarray, path: Path, scene: Scene) -> None:
    """A PNG that opens as the scene."""
    with whole_file(path) as partial:
        partial.write_bytes(png.encode_png(pixels, {png.SCENE: scene_text(scene, path.parent)}))

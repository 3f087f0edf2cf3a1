"""Saves scenes as TOML files, as bundles, and inside PNG files."""

import logging
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message
from bhtrace.scene import png, zipped
from bhtrace.scene.credits import credited
from bhtrace.scene.paths import files_of, is_foreign, is_path
from bhtrace.scene.schema import FORMAT_VERSION, SETTINGS, Scene
from bhtrace.storage import whole_file

# Where a saved file will look for the files that it names: from this folder, at these places in its bundle, or with
# None at their absolute paths.
PathBase = Path | Mapping[str, str] | None


def scene_text(scene: Scene, base: PathBase = None) -> str:
    """A scene as TOML."""
    table: dict[str, Any] = {"version": FORMAT_VERSION}
    for key in SETTINGS:
        section, _, name = key.rpartition(".")
        (table.setdefault(section, {}) if section else table)[name] = portable_value(key, scene.get(key), base)
    text = tomli_w.dumps(table)
    for keyframe in scene.keyframes:  # with dotted keys, which tomli_w would turn into a table for each section
        values = {"seconds": keyframe.seconds} | ({} if keyframe.ease else {"ease": False}) | dict(keyframe.values)
        lines = (key + tomli_w.dumps({"_": portable_value(key, value, base)})[1:] for key, value in values.items())
        text += "\n[[keyframe]]\n" + "".join(lines)
    if unwritable := re.search(".*[\ud800-\udfff].*", text):
        raise InputError(
            message("the scene cannot be saved, since this is not Unicode text: {text}", text=ascii(unwritable[0]))
        )
    return text


def portable_value(key: str, value: Any, base: PathBase) -> Any:
    """A setting's value as a saved file gives it."""
    if base is None or not is_path(key, value):
        return value
    if not isinstance(base, Path):
        return f"./{base[value]}"
    if not is_foreign(value):
        with suppress(ValueError):  # on another Windows drive, the path stays absolute
            return "./" + Path(os.path.relpath(value, base)).as_posix()
    return value


def save_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    """As TOML, or if the name ends in .zip as a bundle with the scene's files."""
    path = Path(path)
    with whole_file(path) as partial:
        write_document(partial, path, [scene], lambda base: scene_text(scene, base))


def write_document(partial: Path, path: Path, scenes: Iterable[Scene], text: Callable[[PathBase], str]) -> None:
    """Write into `partial` the scene or lesson that is to become `path`. `scenes` are all that it shows."""
    named = [file for scene in scenes for _, file in files_of(scene)]
    if path.suffix.lower() != zipped.SUFFIX:
        if any(map(zipped.is_unpacked, named)):
            logging.getLogger("bhtrace").warning(
                message(
                    "{name} names files from a bundle, which last only as long as the cache. "
                    "Save it as .zip to keep them.",
                    name=path.name,
                )
            )
        partial.write_text(text(path.parent), encoding="utf-8")
        return
    files = zipped.member_names(named)
    try:
        zipped.write_bundle(partial, path.stem, text(files), files)
    except InputError as error:
        raise InputError(message("{name} is not saved: {cause}", name=path.name, cause=error)) from None


def fitting_suffixes(scenes: Iterable[Scene]) -> tuple[str, ...]:
    """Those under which these scenes can be saved and opened again, with the best first."""
    files = [file for scene in scenes for _, file in files_of(scene)]
    if not files:
        return ".toml", zipped.SUFFIX
    return (zipped.SUFFIX,) if IN_BROWSER or any(map(zipped.is_unpacked, files)) else (zipped.SUFFIX, ".toml")


def save_picture(pixels: np.ndarray, path: Path, scene: Scene) -> None:
    """A PNG that opens as the scene."""
    with whole_file(path) as partial:
        partial.write_bytes(png.encode_png(pixels, {png.SCENE: scene_text(scene, path.parent)} | credited(scene)))

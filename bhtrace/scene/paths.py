"""Finds the file that a user's path refers to, even if the path was typed on another operating system."""

import logging
import os
import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bhtrace.errors import InputError
from bhtrace.host import IN_BROWSER
from bhtrace.languages import message
from bhtrace.scene.schema import SETTINGS, Scene
from bhtrace.scene.settings import must_be, named, nearest, shown, with_guess

_TOML_ENDING = re.compile(r"\.toml(\.txt)?(\.gz)?$", re.IGNORECASE)  # Notepad adds .txt unasked


def is_toml(path: Path) -> bool:
    """Whether its name is that of a scene or a lesson."""
    return bool(_TOML_ENDING.search(path.name))


def bare_name(path: Path) -> str:
    return _TOML_ENDING.sub("", path.name) if is_toml(path) else path.stem


def is_path(key: str, value: Any) -> bool:
    """Whether a setting's value names one of the user's files."""
    known = SETTINGS.get(key)
    return bool(known and known.path and isinstance(value, str | os.PathLike) and value not in known.names)


def files_of(scene: Scene) -> list[tuple[str, str]]:
    """The key and the path of each of the user's files that the scene or its keyframes name."""
    values = [(key, scene.get(key)) for key, setting in SETTINGS.items() if setting.path]
    values += [item for keyframe in scene.keyframes for item in keyframe.values]
    return [(key, value) for key, value in values if is_path(key, value)]


def last_name(path: str) -> str:
    """That of the file itself, on whichever system the path was written."""
    return re.split(r"[\\/]", path.strip().rstrip("\\/"))[-1]


def disk_picture(scene: Scene) -> str:
    """The file that the disk is painted with, which the image model cannot do without."""
    if scene.disk.model == "image" and scene.disk.image == "none":
        raise InputError(message('disk.model is "image", so disk.image must be the path of a picture'))
    return scene.disk.image


def is_foreign(path: str) -> bool:
    """Whether it starts from a Windows drive or server, on a system that has none."""
    return os.name != "nt" and bool(re.match(r"[A-Za-z]:[\\/]|\\\\", path))


def anchored(values: Mapping[str, Any], folder: Path | None = None) -> dict[str, Any]:
    """The same values, with absolute paths. They are from a file in `folder`, or else were given directly."""
    return {key: _anchored(key, value, folder) if is_path(key, value) else value for key, value in values.items()}


def _anchored(key: str, value: str | os.PathLike[str], folder: Path | None) -> str:
    setting, text = SETTINGS[key], os.fsdecode(value)
    if not text.strip() or "\0" in text:
        raise InputError(must_be(key, setting.accepts, text))
    if isinstance(value, str) and (name := _built_in(value, setting.names, folder or Path())):
        return name
    path = _found_or_beside(text, folder)
    if named(text, ["webcam"]) and not os.path.exists(path):
        raise InputError(
            message(
                "{key} cannot be the webcam, which needs a browser: run bhtrace web, and press Webcam there", key=key
            )
        )
    return text.strip() if is_foreign(str(path)) else os.path.abspath(path)


def locate(source: str | os.PathLike[str], shipped: Mapping[str, Path], kind: str, folder: Path | None = None) -> Path:
    """The file that `source` means: one of those `shipped`, by name, or a path that a file in `folder` gives."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the name of a {kind} or a path, not {shown(source)}")
    if isinstance(source, str) and (name := _built_in(source, tuple(shipped), folder or Path())):
        return shipped[name]
    text = os.fsdecode(source)
    path = _found_or_beside(text, folder)
    if re.search(r"[./\\]", text) or (text.strip() and os.path.exists(path)):
        return path
    guess, names = nearest(text, shipped), ", ".join(shipped)
    if kind == "preset":
        problem = with_guess(message("no preset or file named '{name}'", name=source), guess)
        raise InputError(message("{question} The presets are {names}.", question=problem, names=names))
    if kind == "lesson":
        problem = with_guess(message("no lesson or file named '{name}'", name=source), guess)
        raise InputError(message("{question} The lessons are {names}.", question=problem, names=names))
    raise InputError(f"no {kind} or file named '{source}'; did you mean '{guess}'? The {kind}s are {names}.")


def _built_in(text: str, names: tuple[str, ...], folder: Path) -> str | None:
    """The one of `names` that is meant. A file wins over a name that is spelled differently."""
    name = named(text, names)
    if name and name != text.strip() and os.path.exists(folder / text):
        logging.getLogger("bhtrace").warning(
            message(
                "'{text}' is taken as {path}. The built-in one is '{name}'.", text=text, path=folder / text, name=name
            )
        )
        return None
    return name


def _found_or_beside(text: str, folder: Path | None) -> Path:
    """Files that are sent or dropped together lose their folders, so a missing one is sought in `folder` itself."""
    if folder is None:
        return found(text)
    path, name = found(text, folder), last_name(text)
    if os.path.exists(path) or name.strip(".") in ("", text.strip()):
        return path
    if not os.path.exists(beside := found(name, folder)):
        return path
    if not IN_BROWSER:  # There no file has a folder that its owner would know.
        logging.getLogger("bhtrace").warning(
            message("There is no {missing}, so {path} is used.", missing=text, path=beside)
        )
    return beside


def found(text: str, folder: Path = Path()) -> Path:
    """The path from `folder`: as written if that exists, or else with backslashes, case and accents as on Windows."""
    if "\0" in text:
        raise InputError(message("no file can have the name {name}", name=shown(text)))
    if os.path.exists(folder / text) and not text.startswith("~"):
        return folder / text
    if is_foreign(text.strip()):
        return Path(text.strip())
    text = text.strip().replace("\\", "/")
    path = folder / (os.path.expanduser(text) if text.partition("/")[0].isprintable() else text)
    place = Path(path.anchor)
    for part in path.parts[bool(path.anchor) :]:
        place /= _entry(place, part)
    return place


def _entry(folder: Path, name: str) -> str:
    """What `name` is called in the folder. Macs write an accent apart from its letter, and others with it."""
    try:
        entries = [] if os.path.exists(folder / name) else sorted(os.listdir(folder))
    except (OSError, ValueError):
        return name
    composed = {entry: unicodedata.normalize("NFC", entry) for entry in entries}
    wanted = unicodedata.normalize("NFC", name)
    for spelling, ending in (str, ""), (str.casefold, ""), (str.casefold, ".txt"):
        alike = [entry for entry in entries if spelling(composed[entry]) == spelling(wanted + ending)]
        if len(alike) > 1:
            raise InputError(
                message(
                    "{path} could be {first} or {second}; write the name exactly",
                    path=folder / name,
                    first=alike[0],
                    second=alike[1],
                )
            )
        if alike:
            return alike[0]
    return name

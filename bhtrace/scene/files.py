"""Scenes from and to TOML files, PNGs, presets and KEY=VALUE text."""

import os
import re
import reprlib
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from bhtrace.errors import InputError
from bhtrace.limits import LONGEST_MOVIE, MOST_KEYFRAMES
from bhtrace.scene import png
from bhtrace.scene.schema import FORMAT_VERSION, SETTINGS, Keyframe, Scene
from bhtrace.scene.settings import look_up, nearest
from bhtrace.storage import SCENES, whole_file
from bhtrace.text import read_text

DEFAULT_PRESET = "gargantua"
_SLIPS = {  # what typing or pasting leaves in a line, which TOML's own messages do not explain
    r"=\s*[“”„\u2018]": 'text goes in straight quotes ("), not curly quotes',
    r'^[^"]*[^\S \t]': "the line has a no-break space or another special one; type its spaces again",
    r"^```": "remove the lines of backticks",
    r'".*\\': "write a path with / in place of each backslash",
    r"=\s*-?\d+,\d": "write decimals with a point, as in 1.5",
    r"=\s*[^\W\d]": "words go in quotes, except for true and false, in small letters",
}


def presets() -> list[str]:
    return list(preset_files())


def preset_files() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in SCENES.glob("*.toml")))


def read_scene(source: str | os.PathLike[str] | None, overrides: Mapping[str, Any] | None = None) -> Scene:
    """The scene in a preset or file (None: all plain values), with dotted overrides."""
    scene = Scene()
    if source is not None:
        path = locate(source, preset_files(), "preset")
        try:
            scene = scene_from_table(read_toml(path), path.parent)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return scene.updated(anchored(dotted(overrides or {}), Path()))


def read_toml(path: Path) -> dict[str, Any]:
    text = png.carried_scene(path) if path.suffix.lower() == ".png" else read_text(path)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"\(at line (\d+), column \d+\)$", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place and "overwrite" not in str(error) else ""
        hint = next((f"; {advice}" for slip, advice in _SLIPS.items() if re.search(slip, line[:500])), "")
        raise InputError(f"not valid TOML: {error}{hint}") from None


def check_version(table: Mapping[str, Any], known: int) -> None:
    version = table.get("version", known)
    if version != known or isinstance(version, bool):
        quotes = ", written without quotes" if isinstance(version, str) else ""
        raise InputError(f"version is {version!r}, but this bhtrace reads version {known}{quotes}")


def scene_from_table(table: Mapping[str, Any], folder: Path) -> Scene:
    """The scene in a parsed file that lies in `folder`."""
    if "step" in table:
        raise InputError("is a lesson, not a scene; open it with bhtrace lesson")
    check_version(table, FORMAT_VERSION)
    values = dotted({name: value for name, value in table.items() if name not in ("version", "keyframe")})
    return Scene().updated(anchored(values, folder)).with_keyframes(_keyframes(table.get("keyframe", []), folder))


def _keyframes(tables: Any, folder: Path) -> Iterable[Keyframe]:
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InputError("each keyframe starts with the line [[keyframe]]")
    if len(tables) > MOST_KEYFRAMES:
        raise InputError(f"has {len(tables):,} keyframes, and the limit is {MOST_KEYFRAMES:,}")
    found: dict[float, Keyframe] = {}
    for number, table in enumerate(tables, 1):
        try:
            if "seconds" not in table:
                raise InputError("needs its time in the movie, as in seconds = 5")
            seconds, ease = number_in(table, "seconds", 0, 0, LONGEST_MOVIE), table.get("ease", True)
            if seconds in found:
                raise InputError(f"an earlier keyframe is also at {seconds:g} seconds")
            if not isinstance(ease, bool):
                raise InputError(f"ease must be true or false, not {reprlib.repr(ease)}")
            found[seconds] = Keyframe.of(seconds, settings_in(table, ("seconds", "ease"), folder), ease)
        except InputError as error:
            raise InputError(f"keyframe {number}: {error}") from None
    return found.values()


def settings_in(table: Mapping[str, Any], own: tuple[str, ...], folder: Path) -> dict[str, Any]:
    """By dotted key, from a table that lies in `folder`. Its `own` keys are not settings."""
    values = dotted({key: value for key, value in table.items() if key not in own})
    for key in values:
        if key not in SETTINGS:
            raise InputError(f"unknown key {reprlib.repr(key)}; did you mean '{nearest(key, [*own, *SETTINGS])}'?")
    return anchored(values, folder)


def number_in(table: Mapping[str, Any], key: str, default: float, low: float, high: float, words: str = "") -> float:
    value = table.get(key, default)
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise InputError(f"{key} must be {words}a number from {low:g} to {high:g}, not {reprlib.repr(value)}")
    return float(value)


def dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as one table of dotted keys."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        key = f"{prefix}{name}"
        flat |= dotted(value, f"{key}.") if isinstance(value, Mapping) and key not in SETTINGS else {key: value}
    return flat


def anchored(values: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The same values, with relative paths made absolute from `folder`."""
    return {
        key: os.path.abspath(folder / os.path.expanduser(value)) if is_path(key, value) else value
        for key, value in values.items()
    }


def is_path(key: str, value: Any) -> bool:
    """Whether a setting's value names one of the user's files."""
    known = SETTINGS.get(key)
    return bool(known and known.path and isinstance(value, str | os.PathLike) and value not in known.names)


def scene_text(scene: Scene, folder: Path | None = None) -> str:
    """A scene as TOML, with paths relative to `folder` if one is given."""
    table: dict[str, Any] = {"version": FORMAT_VERSION}
    for key in SETTINGS:
        section, _, name = key.rpartition(".")
        (table.setdefault(section, {}) if section else table)[name] = _written(key, scene.get(key), folder)
    text = tomli_w.dumps(table)
    for keyframe in scene.keyframes:  # with dotted keys, which tomli_w would turn into a table for each section
        values = {"seconds": keyframe.seconds} | ({} if keyframe.ease else {"ease": False}) | dict(keyframe.values)
        lines = (key + tomli_w.dumps({"_": _written(key, value, folder)})[1:] for key, value in values.items())
        text += "\n[[keyframe]]\n" + "".join(lines)
    if unwritable := re.search(".*[\ud800-\udfff].*", text):
        raise InputError(f"the scene cannot be saved, since this is not Unicode text: {unwritable[0]!a}")
    return text


def _written(key: str, value: Any, folder: Path | None) -> Any:
    if folder is not None and is_path(key, value):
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


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Overrides from KEY=VALUE strings. Values are TOML, with quotes and brackets optional."""
    values: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, such as camera.r=30, not {assignment!r}")
        values[key] = _parse_value(text, look_up(key, SETTINGS).kind)
    return values


def _parse_value(text: str, kind: str) -> Any:
    with suppress(ValueError):
        if kind == "vector":
            return [float(part) for part in text.strip("[]()").split(",")]
        if kind in ("number", "integer"):
            return float(text) if kind == "number" else int(text)
    if kind == "switch":
        return {"true": True, "false": False}.get(text.lower(), text)
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def locate(source: str | os.PathLike[str], shipped: Mapping[str, Path], kind: str, folder: Path = Path()) -> Path:
    """The file that `source` means: one of those `shipped`, by name, or a path from `folder`."""
    if isinstance(source, str) and source in shipped:
        return shipped[source]
    path = Path(os.path.expanduser(source))
    if path.suffix or len(path.parts) > 1 or os.path.exists(folder / path):
        return folder / path
    raise InputError(
        f"no {kind} or file named '{source}'; did you mean '{nearest(str(source), shipped)}'? "
        f"The {kind}s are {', '.join(shipped)}."
    )

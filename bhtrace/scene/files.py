"""Scenes from and to TOML files, presets and KEY=VALUE text."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from bhtrace.errors import InputError
from bhtrace.scene.schema import FORMAT_VERSION, SETTINGS, Scene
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
    text = read_text(path)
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
    values = dotted(table)
    values.pop("version", None)
    return Scene().updated(anchored(values, folder))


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
        value = scene.get(key)
        if folder is not None and is_path(key, value):
            with suppress(ValueError):  # on another Windows drive, the path stays absolute
                value = "./" + Path(os.path.relpath(value, folder)).as_posix()
        section, _, name = key.rpartition(".")
        (table.setdefault(section, {}) if section else table)[name] = value
    return tomli_w.dumps(table)


def save_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    path = Path(path)
    with whole_file(path) as partial:
        partial.write_text(scene_text(scene, path.parent), encoding="utf-8")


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

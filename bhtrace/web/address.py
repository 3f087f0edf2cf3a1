"""The part of the page's address after "#": a scene with its changed settings, or a lesson and its step.

Anyone can write an address, so one can name only the site's own scenes and lessons, and never a file.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args
from urllib.parse import quote, unquote

from bhtrace.errors import InputError
from bhtrace.languages import Message, message, message_in
from bhtrace.physics.constraints import checked_scene
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.assignments import parse_assignments
from bhtrace.scene.paths import disk_picture, files_of, is_path
from bhtrace.scene.settings import TRUE_OR_FALSE, must_be, named, nearest, plain_key, shown, with_guess
from bhtrace.viewer.state.actions import CIRCLING
from bhtrace.viewer.state.state import PictureChoice

MAX_LENGTH = 8000  # characters, which is more than every setting at once takes
DIGITS = 7  # significant ones in a number
_PATH_OR_URL = re.compile(r"://|\.\.[/\\]|^\s*(/|~|\.\.|[A-Za-z]:\\)")
_QUALITIES = get_args(PictureChoice)
_SWITCHES = {"true": True, "false": False}


@dataclass(frozen=True)
class SceneAddress:
    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    paused: bool = False
    quality: str = "auto"
    circling: int = 1

    def __str__(self) -> str:
        values = {"scene": self.name, **self.settings} | ({"paused": True} if self.paused else {})
        return _joined(values | ({} if self.circling == 1 else {"circling": self.circling}), self.quality)


@dataclass(frozen=True)
class LessonAddress:
    name: str
    step: int = 1
    answer: bool = False  # A step that has a question opens at the question, unless this is set.
    quality: str = "auto"

    def __str__(self) -> str:
        answer = {"answer": True} if self.answer else {}
        return _joined({"lesson": self.name, "step": self.step} | answer, self.quality)


Address = SceneAddress | LessonAddress


def parse_address(text: str, scenes: Collection[str], lessons: Collection[str], default: str) -> Address:
    """Settings with no scene apply to the one named `default`. Raises InputError, which names what is wrong."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            message_in(
                "about an address",
                "it has {length} characters, and at most {most} are read",
                length=len(text),
                most=MAX_LENGTH,
            )
        )
    values: dict[str, str] = {}
    for part in filter(None, text.removeprefix("#").split("&")):
        key, equals, value = (unquote(piece) for piece in part.partition("="))
        if not equals or "=" in key:
            raise InputError(message("{key} needs a value, as in scene=grid or lesson=shadow", key=shown(key)))
        if (key := plain_key(key)) in values:
            raise InputError(message_in("about an address", "it gives {key} twice", key=shown(key)))
        values[key] = value
    if (quality := named(asked := values.pop("quality", "auto"), _QUALITIES)) is None:
        raise InputError(_not_among("quality", _QUALITIES, asked))
    if "lesson" in values:
        return replace(_lesson_address(values, lessons), quality=quality)
    if "step" in values:
        raise InputError(message("a step needs its lesson, as in lesson=shadow&step=3"))
    name = _one_of(values.pop("scene"), scenes, "scene") if "scene" in values else default
    paused, circling = _switch(values, "paused"), values.pop("circling", "1").strip()
    if circling not in map(str, CIRCLING):
        raise InputError(_not_among("circling", map(str, CIRCLING), circling))
    settings = parse_assignments(f"{key}={value}" for key, value in values.items())
    settings = {key: _without_path(key, value) for key, value in settings.items()}
    return SceneAddress(name, settings, paused, quality, int(circling))


def addressed_scene(base: Scene, settings: Mapping[str, Any]) -> Scene:
    """`base` with an address's settings. Raises InputError if that scene cannot exist."""
    scene = checked_scene(base.updated(settings))
    disk_picture(scene)
    return scene


def changed_settings(base: Scene, scene: Scene) -> dict[str, Any]:
    """The settings that an address needs to lead from `base` to `scene`, less any that name a user's file."""
    changed = {key: value for key in SETTINGS if (value := scene.get(key)) != base.get(key)}
    exact = {key: value for key, value in changed.items() if not (is_path(key, value) or _points_elsewhere(value))}
    if exact.get("disk.model") == "image" and base.disk.image == "none":
        del exact["disk.model"]
    rounded = {key: _rounded(value) for key, value in exact.items()}
    try:
        addressed_scene(base, rounded)
    except InputError:  # Rounding has taken the camera past a limit.
        return exact
    return rounded


def own_files(base: Scene, scene: Scene) -> dict[str, str]:
    """The files that `scene` uses and its address has to leave out, by their keys."""
    files = {key: file for key, file in files_of(scene) if scene.get(key) == file != base.get(key)}
    return {key: file for key, file in files.items() if key != "disk.image" or scene.disk.model == "image"}


def _lesson_address(values: dict[str, str], lessons: Collection[str]) -> LessonAddress:
    name = _one_of(values.pop("lesson"), lessons, "lesson")
    step, answer = values.pop("step", "1").strip(), _switch(values, "answer")
    if values:
        raise InputError(message("a lesson takes only a step, not {key}", key=shown(next(iter(values)))))
    if not (step.isdecimal() and len(step) < 7 and int(step)):
        # Translators: Leave the word step as it is, since it is a key in an address.
        raise InputError(message("step must be a whole number from 1, not {value}", value=shown(step)))
    return LessonAddress(name, int(step), answer)


def _one_of(text: str, names: Collection[str], kind: str) -> str:
    if name := text if text in names else named(text, names):
        return name
    if kind == "scene":
        lack = message("this site has no scene named {name}", name=shown(text))
    else:
        lack = message("this site has no lesson named {name}", name=shown(text))
    raise InputError(with_guess(lack, nearest(text, names)) if names else lack)


def _not_among(key: str, names: Iterable[str], value: str) -> Message:
    return message("{key} must be one of {names}, not {value}", key=key, names=", ".join(names), value=shown(value))


def _switch(values: dict[str, str], key: str) -> bool:
    text = values.pop(key, "false")
    if (switch := _SWITCHES.get(text.strip().lower())) is None:
        raise InputError(must_be(key, TRUE_OR_FALSE, text))
    return switch


def _without_path(key: str, value: Any) -> Any:
    setting = SETTINGS[key]
    if not setting.path:
        if _points_elsewhere(value):
            raise InputError(
                message(
                    "in an address, {key} cannot hold a path or another address, as {value} does",
                    key=key,
                    value=shown(value),
                )
            )
        return value
    if (name := named(value, setting.names)) is None:
        raise InputError(
            message(
                "in an address, {key} must be one of {names}, not {value}",
                key=key,
                names=", ".join(setting.names),
                value=shown(value),
            )
        )
    return name


def _points_elsewhere(value: Any) -> bool:
    """Free text is only ever drawn, but a link from a stranger should not make a school's site show an address."""
    return isinstance(value, str) and bool(_PATH_OR_URL.search(value))


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value


def _joined(values: Mapping[str, Any], quality: str) -> str:
    values = values if quality == "auto" else {**values, "quality": quality}
    return "#" + "&".join(f"{key}={quote(_text(value), safe=',', errors='replace')}" for key, value in values.items())


def _text(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ",".join(map(_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

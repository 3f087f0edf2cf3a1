"""The tables of keys and values that scene files and lessons are made of."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bhtrace.errors import InputError
from bhtrace.languages import message, message_in, or_joined
from bhtrace.scene import png, toml
from bhtrace.scene.paths import anchored
from bhtrace.scene.schema import SETTINGS
from bhtrace.scene.settings import a_number, must_be, plain_key, shown, unknown_key
from bhtrace.scene.zipped import is_bundle, unpacked_documents
from bhtrace.text import read_text

_DEEPEST = 4  # sections within sections; no key has as many


def read_document(path: Path) -> tuple[dict[str, Any], Path]:
    """The table in a scene's or a lesson's file, which may be a bundle, and the folder that its paths start from."""
    if is_bundle(path):
        documents = unpacked_documents(path)
        documents = [each for each in documents if len(documents) > 1 and has_steps(read_table(each))] or documents
        if len(documents) > 1:
            raise InputError(
                message_in(
                    "follows a file's name",
                    "holds both {first} and {second}; unpack it, and open one of them",
                    first=documents[0].name,
                    second=documents[1].name,
                )
            )
        path = documents[0]
    return read_table(path), path.parent


def has_steps(table: Mapping[str, Any]) -> bool:
    """Whether it is meant as a lesson, sound or not."""
    return "step" in table or "steps" in table


def read_table(path: Path) -> dict[str, Any]:
    """From a TOML file, or from a PNG that carries one."""
    return with_plain_keys(toml.parse(png.carried_scene(path) if path.suffix.lower() == ".png" else read_text(path)))


def with_plain_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    for key, value in table.items():
        _add(plain, {plain_key(key): value})
    return plain


def _add(table: dict[str, Any], more: Mapping[str, Any]) -> None:
    for key, value in more.items():
        if key in table:
            raise InputError(message("{key} is given twice", key=shown(key)))
        table[key] = value


def check_version(table: Mapping[str, Any], known: int) -> None:
    version = table.get("version", known)
    if version != known or isinstance(version, bool):
        problem = message(
            "version is {given}, but this bhtrace reads version {known}", given=shown(version), known=known
        )
        if isinstance(version, str):
            problem = message(
                "version is {given}, but this bhtrace reads version {known}, written without quotes",
                given=shown(version),
                known=known,
            )
        raise InputError(problem)


def tables_in(table: Mapping[str, Any], key: str, most: int) -> list[dict[str, Any]]:
    """Those that start with the line [[key]]."""
    tables = table.get(key, [])
    if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
        # Translators: The key is the word step or keyframe, as a file spells it.
        raise InputError(message("each {key} starts with the line [[{key}]]", key=key))
    if len(tables) > most:
        if key == "step":
            raise InputError(
                message_in(
                    "follows a file's name",
                    "has {number} steps, and the limit is {most}",
                    number=len(tables),
                    most=most,
                )
            )
        raise InputError(
            message_in(
                "follows a file's name",
                "has {number} keyframes, and the limit is {most}",
                number=len(tables),
                most=most,
            )
        )
    below = list(table)[list(table).index(key) + 1 :] if tables else []
    for section in below:
        if isinstance(table[section], dict) and any(known.startswith(f"{section}.") for known in SETTINGS):
            # Translators: The key is the word step or keyframe, as a file spells it.
            logging.getLogger("bhtrace").warning(
                message(
                    "[{section}] comes after a [[{key}]] but is no part of it, so it applies from the start. "
                    "Move it above the first {key}, or write [{key}.{section}].",
                    section=section,
                    key=key,
                )
            )
    return [with_plain_keys(each) for each in tables]


def settings_in(table: Mapping[str, Any], own: tuple[str, ...], folder: Path | None) -> dict[str, Any]:
    """By dotted key, from a table that lies in `folder` or in no file. Its `own` keys are not settings."""
    values = _dotted({key: value for key, value in table.items() if key not in own})
    for key in values:
        if key not in SETTINGS:
            raise unknown_key(key, SETTINGS, own)
    return anchored(values, folder)


def number_in(table: Mapping[str, Any], key: str, default: float, low: float, high: float, word: str = "") -> float:
    """The error also offers the `word`, for a key that takes one instead of a number."""
    value = table.get(key, default)
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise InputError(must_be(key, or_joined([word, a_number(low, high)]), value))
    return float(value)


def _dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as one table of dotted keys."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        key = prefix + plain_key(name)
        section = isinstance(value, Mapping) and key not in SETTINGS and key.count(".") < _DEEPEST
        _add(flat, _dotted(value, f"{key}.") if section else {key: value})
    return flat

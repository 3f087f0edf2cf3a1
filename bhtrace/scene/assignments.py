"""Settings from KEY=VALUE text, as --set and the panel take them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from bhtrace.errors import InputError
from bhtrace.scene.schema import SETTINGS
from bhtrace.scene.settings import look_up, plain_key


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Overrides by dotted key. Values are TOML, with quotes and brackets optional."""
    values: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = _unquoted(assignment).partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, such as camera.r=30, not {assignment!r}")
        setting = look_up(plain_key(key), SETTINGS)
        values[setting.key] = _value(_unquoted(text), setting.kind)
    return values


def _unquoted(text: str) -> str:
    """Windows's shell leaves single quotes in place, and every shell leaves curly ones."""
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in ("''", '""', "“”", "\u2018\u2019") else text


def _value(text: str, kind: str) -> Any:
    digits = re.sub("[−–]", "-", text)
    with suppress(ValueError):
        if kind == "vector":
            digits = digits.strip("[]() ")
            return [float(part) for part in digits.split("," if "," in digits else None)]
        if kind in ("number", "integer"):
            return float(digits) if kind == "number" else int(digits)
    return {"true": True, "false": False}.get(text.strip().lower(), text) if kind == "switch" else text

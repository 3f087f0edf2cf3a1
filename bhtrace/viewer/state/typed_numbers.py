"""Reads a number as a pupil would type it, in the language in use."""

import math
import re
import unicodedata
from contextlib import suppress

from bhtrace.errors import InputError
from bhtrace.languages import current, tr
from bhtrace.scene.settings import shown


def typed_number(text: str, label: str, unit: str = "", thousands: bool = True) -> float:
    """It may end with its unit. Without `thousands`, a point or a comma can only mark decimals."""
    with suppress(ValueError):
        if math.isfinite(value := float(english_digits(_compact(text).removesuffix(_compact(unit)), thousands))):
            return value
    if unit:
        raise InputError(tr("{name} must be a number, in {unit}, not {text}", name=label, unit=unit, text=shown(text)))
    raise InputError(tr("{name} must be a number, not {text}", name=label, text=shown(text)))


def english_digits(text: str, thousands: bool = True) -> str:
    """As Python reads a number.

    The language's decimal mark is always that. The other of point and comma marks decimals too, since a keypad may have
    only that one, unless it stands where the language puts its thousands separator.
    """
    decimal, group = current().decimal_mark, current().group_mark
    other = "," if decimal == "." else "."
    digits = re.sub("[−–]", "-", _compact(text)).replace("\u3002", ".")
    if group not in (".", ","):
        digits = digits.replace(_compact(group), "")
    grouped = re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{other}]\d{{3}})+({re.escape(decimal)}\d*)?", digits)
    if thousands and grouped and (group == other or grouped[2] or digits.count(other) > 1):
        digits = digits.replace(other, "")
    return digits.replace(decimal, ".").replace(other, ".")


def _compact(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).lower().split())

"""Reads a number as a pupil would type it."""

import math
import re
import unicodedata
from contextlib import suppress

from bhtrace.errors import InputError
from bhtrace.scene.settings import shown

_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def typed_number(text: str, label: str, unit: str = "") -> float:
    """It may end with its unit. A comma before groups of three digits marks thousands, and any other decimals."""
    plain, name = ("".join(unicodedata.normalize("NFKC", part).lower().split()) for part in (text, unit))
    digits = re.sub("[−–]", "-", plain.removesuffix(name))
    with suppress(ValueError):
        if math.isfinite(number := float(digits.replace(",", "" if _THOUSANDS.fullmatch(digits) else "."))):
            return number
    raise InputError(f"{label} must be a number{unit and ', in '}{unit}, not {shown(text)}")

"""Columns of cells as numbers and angles. A blank cell gives NaN, and an unreadable one infinity."""

import math
import re
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

_BLANKS = {"", "null", "none", "na", "n/a", "#n/a", "\\n", "-", "--", "---", "?", "~"}
# No value here reaches 1000, so a comma never groups digits. The escapes are the full-width marks.
_RESPELLED = {",": ".", "−": "-", "–": "-", "\uff0b": "+", "\uff0d": "-", "\uff0e": "."}
_PART = r"(\d{1,3}(?:\.\d*)?)"
_ANGLE = re.compile(rf"([+-]?) ?{_PART} ?([hd°º: ])(?: ?{_PART}(?: ?[m'\u2032\u2019: ] ?(?:{_PART}[ s'\"″”]*)?)?)?")
# The form that archives write, for a whole column at once. Any other line gives empty groups.
_REGULAR = re.compile(r"^(?: *([+-]?\d{1,3})[ :]([0-5]\d)[ :]([0-5]\d(?:\.\d*)?) *|.*)$", re.MULTILINE)


class Notation(IntEnum):
    DECIMAL = 0  # 88.79
    SEXAGESIMAL = 1  # 05 55 10.3 or 5:55:10.3
    HOURS = 2  # 5h55m10.3s
    DEGREES = 3  # 88°47'34" or 88.79d


_MARKED = {"h": Notation.HOURS, ":": Notation.SEXAGESIMAL, " ": Notation.SEXAGESIMAL}


def numbers(cells: Sequence[str]) -> np.ndarray:
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return np.fromiter(map(_number, _respelled(cells)), float, len(cells))


def angles(cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Values in the unit of each cell's first part, and the Notation of each."""
    if not any(map(_ANGLE.match, map(str.strip, cells[:8]))):
        return _any_angles(cells)
    whole, minutes, seconds = map(numbers, zip(*_REGULAR.findall("\n".join(cells)), strict=True))
    values = np.copysign(np.abs(whole) + minutes / 60 + seconds / 3600, whole)  # -00 has a sign too
    notation = np.full(len(cells), Notation.SEXAGESIMAL, np.int8)
    rest = np.flatnonzero(np.isnan(values)).tolist()
    values[rest], notation[rest] = _any_angles([cells[row] for row in rest])
    return values, notation


def _any_angles(cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
    values, notation = numbers(cells), np.zeros(len(cells), np.int8)
    rows = np.flatnonzero(np.isinf(values)).tolist()
    if rows:
        values[rows], notation[rows] = zip(*map(_angle, _respelled([cells[row] for row in rows])), strict=True)
    return values, notation


def _respelled(cells: Sequence[str]) -> list[str]:
    text = "\n".join(cells)
    for theirs, ours in _RESPELLED.items():
        text = text.replace(theirs, ours)
    return text.split("\n")


def _number(cell: str) -> float:
    try:
        return float(cell or "nan")
    except ValueError:
        bare = cell.strip().strip("='\"")  # A spreadsheet keeps a number as text with '1.5 or ="1.5".
        if bare.lower() in _BLANKS:
            return math.nan
        return _number(bare) if bare != cell and bare == bare.strip() else math.inf


def _angle(cell: str) -> tuple[float, int]:
    match = _ANGLE.fullmatch(" ".join(cell.lower().split()))
    if match:
        sign, whole, mark, minutes, seconds = match.groups("")
        fraction_too_soon = (minutes and "." in whole) or (seconds and "." in minutes)
        sixtieths = float(minutes or 0), float(seconds or 0)
        if max(sixtieths) <= 60 and not fraction_too_soon:  # rounding can give 60
            value = float(whole) + sixtieths[0] / 60 + sixtieths[1] / 3600
            return -value if sign == "-" else value, _MARKED.get(mark, Notation.DEGREES)
    return math.inf, Notation.DECIMAL

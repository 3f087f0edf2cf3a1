"""Angles that do not have one column each: those spread over several columns, and two that share one."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bhtrace.assets.stars.catalog.cells import Notation, angles, numbers
from bhtrace.assets.stars.catalog.columns import STEMS, Column, is_sign
from bhtrace.assets.stars.catalog.fields import plain
from bhtrace.languages import message

Cells = Callable[[int], list[str]]  # gives the cells of the column with this index

MINUTES = "(?:arc)?(?:mm?|mins?|minutes?)|am"
_SECONDS = "(?:arc)?(?:ss?|secs?|seconds?)|as"
_OTHER_QUANTITY = re.compile(r"err|sig|^e_|pm|plx|parallax|dist|mag|vel|^rv", re.IGNORECASE)
_SOUTH = {"-", "−", "–", "s", "-1"}
_SIGNS = _SOUTH | {"+", "n", "1", "+1", ""}
_MARKS = " hdms°º'\"\u2032″:"
_SIGNED = re.compile(r"(.*[^\s,;eE])[\s,;]*([+\-−–].*)")


def with_parts(names: list[str], columns: dict[str, Column], sample: Cells) -> tuple[dict[str, Column], list[str]]:
    """The same columns, with the sign, minutes and seconds of each angle, and remarks on any that were assumed."""
    if columns["ra"].half is not None:
        return columns, []
    columns = columns | {"dec": _with_sign(names, columns["dec"], sample)}
    taken = {column.index for column in columns.values()} | {columns["dec"].sign}
    beside = {}
    for role in ("ra", "dec"):
        column = columns[role]
        values = _values(sample(column.index))
        if column.scale != 1 or not _mostly(values, values == np.round(values)):
            continue
        if parts := _named_parts(names, role):
            columns[role] = replace(column, parts=parts)
        elif parts := _parts_beside(names, column.index, taken, sample):
            beside[role] = parts
    remarks: list[str] = []
    for role, parts in beside.items():
        # One angle alone may be a round number that happens to stand beside another.
        other = "dec" if role == "ra" else "ra"
        label = plain(names[parts[0]])
        if other in beside or columns[other].parts or re.fullmatch(f"|{MINUTES}", label):
            columns[role] = replace(columns[role], parts=parts)
            if not re.fullmatch(MINUTES, label):
                name = columns[role].name
                if len(parts) == 2:
                    remarks.append(
                        message("took the two columns after {column} as its minutes and seconds", column=name)
                    )
                else:
                    remarks.append(message("took the column after {column} as its minutes", column=name))
    return columns, remarks


def _with_sign(names: list[str], dec: Column, sample: Cells) -> Column:
    marks = {cell.strip().lower() for cell in sample(dec.index)}
    if marks <= _SIGNS and marks - {"", "1", "+1", "-1"} and dec.index + 1 < len(names):
        return replace(dec, index=dec.index + 1, sign=dec.index)  # A merged header begins above the sign.
    for index, name in enumerate(names):
        marks = {cell.strip().lower() for cell in sample(index)} if abs(index - dec.index) <= 3 else set()
        if is_sign(name) or (index == dec.index - 1 and marks & {"+", "-"} and marks <= _SIGNS and not plain(name)):
            return replace(dec, sign=index)
    return dec


def _named_parts(names: list[str], role: str) -> tuple[int, ...]:
    parts: list[int] = []
    for word in (MINUTES, _SECONDS):
        pattern = rf"(?:{STEMS[role]})(?:j?2000|icrs)?(?:{word})(?:j?2000|icrs)?"
        found = [index for index, name in enumerate(names) if re.fullmatch(pattern, plain(name))]
        if not found:
            break
        parts.append(found[0])
    return tuple(parts)


def _parts_beside(names: list[str], start: int, taken: set[int | None], sample: Cells) -> tuple[int, ...]:
    """The next columns, as far as their values could be minutes and seconds."""
    parts = []
    for index in range(start + 1, min(start + 3, len(names))):
        values = _values(sample(index))
        if index in taken or _OTHER_QUANTITY.search(names[index]) or not _mostly(values, np.abs(values) <= 60, 0.5):
            break
        parts.append(index)
        if not _mostly(values, values == np.round(values)):
            break
    return tuple(parts)


def _values(cells: list[str]) -> np.ndarray:
    return numbers([cell.strip().rstrip(_MARKS) for cell in cells]) if cells else np.empty(0)


def _mostly(values: np.ndarray, good: np.ndarray, share: float = 0.8) -> bool:
    """Whether at least this share of the readable values are good."""
    readable = np.isfinite(values)
    return bool(readable.any() and good[readable].mean() >= share)


def read_angles(column: Column, cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """What `angles` gives, however the angle is laid out."""
    own = cells(column.index)
    if column.half is not None:
        return angles([_halves(cell)[column.half] for cell in own])
    values, notation = _joined(own, [cells(index) for index in column.parts]) if column.parts else angles(own)
    if column.sign is not None:
        signs = [cell.strip().lower() for cell in cells(column.sign)]
        values = np.where(np.array([sign in _SOUTH for sign in signs], bool), -np.abs(values), values)
        values[np.array([sign not in _SIGNS for sign in signs], bool)] = np.inf
    return values, notation


def _joined(first: list[str], rest: list[list[str]]) -> tuple[np.ndarray, np.ndarray]:
    whole = _values(first)
    total, negative = np.abs(whole), np.signbit(whole)
    for power, cells in enumerate(rest, 1):
        part = _values(cells)
        if power == 2:  # Blank seconds only make a position coarser. Blank minutes leave it unknown.
            part[np.isnan(part)] = 0
        negative |= part < 0  # A table of numbers has no -0, so it puts the sign on the first part that is not zero.
        total += np.where((np.abs(part) > 60) | ((whole != np.round(whole)) & (part != 0)), np.inf, np.abs(part)) / (
            60**power
        )
    return np.where(negative, -total, total), np.full(len(first), Notation.SEXAGESIMAL, np.int8)


def _halves(cell: str) -> tuple[str, str]:
    """The right ascension and the declination in one cell. With no sign between them, each has half of the words."""
    cell = " ".join(cell.strip(" ()[]").split()).removeprefix("J")[:100]
    if match := _SIGNED.fullmatch(cell):
        return match[1], match[2]
    words = re.split(r"[,;]? |;", cell) if " " in cell or ";" in cell else cell.split(",")
    if len(words) % 2:
        return cell, "unreadable" if plain(cell) else ""
    return " ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])

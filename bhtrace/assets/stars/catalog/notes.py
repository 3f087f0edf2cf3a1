"""Summarizes a catalog's problems for the user in a few sentences, however many rows they concern."""

import logging
from collections import Counter
from enum import Enum, auto
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bhtrace.languages import Message, message, message_in, message_plural

_LINES_SHOWN = 5  # line numbers that one note lists


class Problem(Enum):
    """What can be the matter with a row."""

    COMMENTED = auto()
    MORE_CELLS = auto()
    FEWER_CELLS = auto()
    TOTALS = auto()
    NO_POSITION = auto()
    UNREADABLE_POSITION = auto()
    PAST_A_TURN = auto()
    PAST_THE_POLE = auto()
    NO_MAGNITUDE = auto()
    UNREADABLE_MAGNITUDE = auto()
    IMPOSSIBLE_MAGNITUDE = auto()
    BRIGHT_AS_THE_SUN = auto()
    BAD_COLOR = auto()
    SUMMARY = auto()
    BAD_MEASUREMENT = auto()


class Notes:
    def __init__(self, place: Literal["line", "row"] = "line") -> None:
        self._place = place  # what the numbers count: a file's lines, or a table's rows
        self.remarks: list[str] = []
        self._counts: Counter[Problem] = Counter()
        self._first_lines: dict[Problem, list[int]] = {}

    def rows(self, lines: ArrayLike, problem: Problem) -> None:
        """Count the rows on these lines toward the sentence about a problem."""
        lines = np.asarray(lines)
        if len(lines):
            self._counts[problem] += len(lines)
            first = self._first_lines.setdefault(problem, [])
            first += lines[: _LINES_SHOWN - len(first)].tolist()

    def sentences(self) -> list[str]:
        return [*map(self._sentence, self._counts), *self.remarks]

    def _sentence(self, problem: Problem) -> Message:
        count = self._counts[problem]
        remark = _wordings(count)[problem]
        numbers = ", ".join(map(str, self._first_lines[problem])) + ", ..." * (count > _LINES_SHOWN)
        if self._place == "row":
            if count == 1:
                return message("{remark} (row {number})", remark=remark, number=numbers)
            return message("{remark} (rows {numbers})", remark=remark, numbers=numbers)
        if count == 1:
            return message("{remark} (line {number})", remark=remark, number=numbers)
        return message("{remark} (lines {numbers})", remark=remark, numbers=numbers)


def clauses(*parts: str) -> str:
    """Joins those that are not empty with semicolons."""
    *others, last = [part for part in parts if part] or [""]
    return message_in("two clauses", "{first}; {second}", first=clauses(*others), second=last) if others else last


def warn(path: Path, remark: str) -> None:
    logging.getLogger("bhtrace").warning(message("{path}: {remark}.", path=path, remark=remark))


def _wordings(count: int) -> dict[Problem, Message]:
    # Translators: Each of these says what bhtrace did with some rows of a table, after the file's name and a colon.
    return {
        Problem.COMMENTED: message_plural(
            "skipped {count} row with # in front", "skipped {count} rows with # in front", count
        ),
        Problem.MORE_CELLS: message_plural(
            "skipped {count} row with more cells than the header",
            "skipped {count} rows with more cells than the header",
            count,
        ),
        Problem.FEWER_CELLS: message_plural(
            "found {count} row with fewer cells than the header, and took the last cells as blank",
            "found {count} rows with fewer cells than the header, and took the last cells as blank",
            count,
        ),
        Problem.TOTALS: message_plural("skipped {count} row with totals", "skipped {count} rows with totals", count),
        Problem.NO_POSITION: message_plural(
            "skipped {count} row with no position", "skipped {count} rows with no position", count
        ),
        Problem.UNREADABLE_POSITION: message_plural(
            "skipped {count} row with an unreadable position", "skipped {count} rows with an unreadable position", count
        ),
        Problem.PAST_A_TURN: message_plural(
            "skipped {count} row with a right ascension past a full turn",
            "skipped {count} rows with a right ascension past a full turn",
            count,
        ),
        Problem.PAST_THE_POLE: message_plural(
            "skipped {count} row with a declination past 90 degrees",
            "skipped {count} rows with a declination past 90 degrees",
            count,
        ),
        Problem.NO_MAGNITUDE: message_plural(
            "skipped {count} row with no magnitude", "skipped {count} rows with no magnitude", count
        ),
        Problem.UNREADABLE_MAGNITUDE: message_plural(
            "skipped {count} row with an unreadable magnitude",
            "skipped {count} rows with an unreadable magnitude",
            count,
        ),
        Problem.IMPOSSIBLE_MAGNITUDE: message_plural(
            "skipped {count} row with an impossible magnitude",
            "skipped {count} rows with an impossible magnitude",
            count,
        ),
        Problem.BRIGHT_AS_THE_SUN: message_plural(
            "kept {count} row as bright as the Sun, but with neither its name nor the position 0, 0",
            "kept {count} rows as bright as the Sun, but with neither its name nor the position 0, 0",
            count,
        ),
        Problem.BAD_COLOR: message_plural(
            "gave the Sun's color to {count} row with an unreadable or impossible color",
            "gave the Sun's color to {count} rows with an unreadable or impossible color",
            count,
        ),
        Problem.SUMMARY: message_plural(
            "skipped {count} row with a total or an average", "skipped {count} rows with a total or an average", count
        ),
        Problem.BAD_MEASUREMENT: message_plural(
            "skipped {count} row with a cell that is not a plain number, or a negative amplitude or error",
            "skipped {count} rows with a cell that is not a plain number, or a negative amplitude or error",
            count,
        ),
    }

"""Summarizes a catalog's problems for the user in a few sentences, however many rows they concern."""

from collections import Counter

import numpy as np
from numpy.typing import ArrayLike

_LINES_SHOWN = 5  # line numbers that one note lists


class Notes:
    def __init__(self, place: str = "line") -> None:
        self._place = place  # what the numbers count: a file's lines, or a table's rows
        self.remarks: list[str] = []
        self._counts: Counter[str] = Counter()
        self._first_lines: dict[str, list[int]] = {}

    def skipped(self, lines: ArrayLike, cause: str) -> None:
        self.rows(lines, "skipped {rows} with " + cause)

    def rows(self, lines: ArrayLike, sentence: str) -> None:
        """Count the rows on these lines toward a sentence, in which {rows} stands for their number."""
        lines = np.asarray(lines)
        if len(lines):
            self._counts[sentence] += len(lines)
            first = self._first_lines.setdefault(sentence, [])
            first += lines[: _LINES_SHOWN - len(first)].tolist()

    def sentences(self) -> list[str]:
        counted = []
        for sentence, count in self._counts.items():
            plural = "s" * (count > 1)
            lines = ", ".join(map(str, self._first_lines[sentence])) + ", ..." * (count > _LINES_SHOWN)
            counted.append(f"{sentence.format(rows=f'{count:,} row{plural}')} ({self._place}{plural} {lines})")
        return counted + self.remarks

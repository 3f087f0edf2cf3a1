"""Lines of delimited text, cut into columns of cells a block at a time."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, repeat
from typing import TextIO

import numpy as np

from bhtrace.assets.catalog.notes import Notes

# In characters: small enough that no single call keeps other threads waiting for more than a few milliseconds.
_BLOCK = 1 << 17
_TALLEST_ROW = 10  # in lines, where a quoted cell has line breaks
# An empty row, or a comment. A spreadsheet's #N/A or #VALUE! is a cell.
_IDLE = r"[\s,;|\"\x1a\ufeff]*?(?:\n|\Z|#(?!N/A|[A-Z/0]+[!?]))"
_IDLE_LINE, _IDLE_WITHIN = re.compile(_IDLE), re.compile("\n" + _IDLE)


def is_idle(line: str) -> bool:
    """Whether a line is an empty row or a comment."""
    return bool(_IDLE_LINE.match(line))


def split(line: str, delimiter: str) -> list[str]:
    """One row's cells. A space as the delimiter means any run of white space."""
    if '"' in line:
        with suppress(csv.Error):
            text = " ".join(line.split()) if delimiter == " " else line.replace("\n", " ")
            return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return line.split(None if delimiter == " " else delimiter)


def blocks(file: TextIO, line: int, delimiter: str, width: int, notes: Notes) -> Iterator[tuple[np.ndarray, list[str]]]:
    """The rest of a file, whose next line has the number `line`, as line numbers and `width` cells for each."""
    later_tables = ""
    while not later_tables and (lines := file.readlines(_BLOCK)):
        while len(lines) > 1 and _ends_in_a_cell(lines, delimiter) and (more := file.readline()):
            lines.append(more)
        text, later_tables, _ = "".join(lines).removesuffix("\n").partition("#Table\t")  # as VizieR starts each
        if later_tables:
            notes.remarks.append("the file has several tables, and only the first was read")
        if '"' in text:
            text = _unquoted(text, delimiter)
        lines = text.split("\n")
        numbers = np.arange(line, line + len(lines), dtype=np.int32)
        line += len(lines)
        if _IDLE_WITHIN.search("\n" + text):
            busy = [not is_idle(row) for row in lines]
            if "#" in text:
                hidden = [row.startswith("#") and row.count(delimiter) == width - 1 and is_idle(row) for row in lines]
                notes.skipped(numbers[hidden], "# in front")
            lines, numbers = list(compress(lines, busy)), numbers[busy]
        if delimiter == " " or '"' in text:
            yield _cut(_tabbed(lines, delimiter), numbers, "\t", width, notes)
        else:
            yield _cut(lines, numbers, delimiter, width, notes)


def _opens_a_cell(text: str, delimiter: str) -> bool:
    """Whether the text leaves a quoted cell open. A mark for seconds of arc does not."""
    return text.count('"') % 2 == 1 and text.replace('""', "").rpartition('"')[0][-1:] in ("", delimiter)


def _ends_in_a_cell(lines: list[str], delimiter: str) -> bool:
    tail = lines[-_TALLEST_ROW:]
    quoted = [line for line in tail if line.count('"') % 2]
    return len(quoted) == 1 and _opens_a_cell(quoted[0], delimiter)


def _unquoted(text: str, delimiter: str) -> str:
    """The text without its quotes, if they protect nothing."""
    parts = text.split('"')
    inside = "".join(parts[1::2])
    needed = delimiter == " " or delimiter in inside or "\n" in inside
    return text if needed else "".join(parts)


def _tabbed(lines: list[str], delimiter: str) -> list[str]:
    """The same rows with tabs between cells and no quoting. A row of several lines leaves the later ones empty."""
    rows: list[str] = []
    while (start := len(rows)) < len(lines):
        row, height = lines[start], 1
        if _opens_a_cell(row, delimiter):
            for end in range(start + 1, min(start + _TALLEST_ROW, len(lines))):
                if lines[end].count('"') % 2:
                    if not _opens_a_cell(lines[end], delimiter):
                        row, height = " ".join(lines[start : end + 1]), end + 1 - start
                    break
        rows.append("\t".join(split(row if delimiter == "\t" else row.replace("\t", " "), delimiter)))
        rows += [""] * (height - 1)
    return rows


def _cut(
    lines: list[str], numbers: np.ndarray, delimiter: str, width: int, notes: Notes
) -> tuple[np.ndarray, list[str]]:
    widths = 1 + np.fromiter(map(str.count, lines, repeat(delimiter)), int, len(lines))
    kept, short, long = np.ones(len(lines), bool), [], []
    for row in np.flatnonzero(widths != width).tolist():
        cells = lines[row].split(delimiter)
        if not lines[row]:
            kept[row] = False
        elif "".join(cells[width:]).strip():
            kept[row] = False
            long.append(row)
        elif len(cells) < width:
            short.append(row)
            lines[row] += delimiter * (width - len(cells))
        else:
            lines[row] = delimiter.join(cells[:width])
    notes.skipped(numbers[long], "more cells than the header")
    notes.rows(numbers[short], "found {rows} with fewer cells than the header, and took the last cells as blank")
    return numbers[kept], delimiter.join(compress(lines, kept.tolist())).split(delimiter) if kept.any() else []

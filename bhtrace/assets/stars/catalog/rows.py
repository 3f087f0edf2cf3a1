"""Lines of delimited text, cut into columns of cells a block at a time."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress, repeat
from typing import TextIO

import numpy as np

from bhtrace.assets.stars.catalog.notes import Notes, Problem
from bhtrace.languages import message

# In characters: small enough that no single call keeps other threads waiting for more than a few milliseconds.
_BLOCK = 1 << 17
_TALLEST_ROW = 10  # in lines, where a quoted cell has line breaks
# An empty row, the rule that ends SIMBAD's lists, or a comment. A spreadsheet's #N/A or #VALUE! is a cell.
_IDLE = r"[\s,;|\"\x1a\ufeff]*?(?:\n|\Z|={8}|#(?!N/A|[A-Z/0]+[!?]))"
_IDLE_LINE, _IDLE_WITHIN = re.compile(_IDLE), re.compile("\n" + _IDLE)
_QUOTE_IN_A_CELL = re.compile(r"\0(?<=[^\t\n ]\0)")  # where a zero stands for a quoted stretch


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
            notes.remarks.append(message("the file has several tables, and only the first was read"))
        lines = text.split("\n")
        numbers = np.arange(line, line + len(lines), dtype=np.int32)
        line += len(lines)
        if _IDLE_WITHIN.search("\n" + text):
            busy = [not is_idle(row) for row in lines]
            if "#" in text:
                hidden = ["#" in row and row.count(delimiter) == width - 1 and is_idle(row) for row in lines]
                notes.rows(numbers[hidden], Problem.COMMENTED)
            lines, numbers = list(compress(lines, busy)), numbers[busy]
        if lines and (delimiter == " " or '"' in text):
            yield _cut(_tabbed_at_once(lines, delimiter) or _tabbed(lines, delimiter), numbers, "\t", width, notes)
        else:
            yield _cut(lines, numbers, delimiter, width, notes)


def _opens_a_cell(text: str, delimiter: str) -> bool:
    """Whether the text leaves a quoted cell open. A mark for seconds of arc does not."""
    return text.count('"') % 2 == 1 and text.replace('""', "").rpartition('"')[0][-1:] in ("", delimiter)


def _ends_in_a_cell(lines: list[str], delimiter: str) -> bool:
    tail = lines[-_TALLEST_ROW:]
    quoted = [line for line in tail if line.count('"') % 2]
    return len(quoted) == 1 and _opens_a_cell(quoted[0], delimiter)


def _with_tabs(text: str, delimiter: str) -> str:
    """Lines that have no quotes, with one tab between cells."""
    if delimiter == " ":
        return "\n".join(map("\t".join, map(str.split, text.split("\n"))))
    return text if delimiter == "\t" else text.replace("\t", " ").replace(delimiter, "\t")


def _tabbed_at_once(lines: list[str], delimiter: str) -> list[str] | None:
    """What `_tabbed` gives, several times sooner, if every quote opens a cell or closes it on the same line."""
    parts = "\n".join(lines).split('"')
    inside, outside = "\0".join(parts[1::2]), _with_tabs("\0".join(parts[::2]), delimiter)
    if len(parts) % 2 == 0 or "\n" in inside or _QUOTE_IN_A_CELL.search(outside):
        return None
    parts[::2] = outside.split("\0")
    if inside:
        parts[1::2] = inside.replace("\t", " ").split("\0")
    return "".join(parts).split("\n")


def _tabbed(lines: list[str], delimiter: str) -> list[str]:
    """The same rows with tabs between cells and no quoting. A row of several lines leaves the later ones empty."""
    rows, done = _with_tabs("\n".join(lines), delimiter).split("\n"), 0
    for start in [row for row, line in enumerate(lines) if '"' in line]:
        if start >= done:
            done = start + _height(lines[start : start + _TALLEST_ROW], delimiter)
            cells = split(" ".join(lines[start:done]), delimiter)
            rows[start:done] = ["\t".join(cell.replace("\t", " ") for cell in cells)] + [""] * (done - start - 1)
    return rows


def _height(lines: list[str], delimiter: str) -> int:
    """How many lines the first row takes. A quote that nothing closes spoils only its own line."""
    if _opens_a_cell(lines[0], delimiter):
        for height, line in enumerate(lines[1:], 2):
            if line.count('"') % 2:
                return 1 if _opens_a_cell(line, delimiter) else height
    return 1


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
    notes.rows(numbers[long], Problem.MORE_CELLS)
    notes.rows(numbers[short], Problem.FEWER_CELLS)
    return numbers[kept], delimiter.join(compress(lines, kept.tolist())).split(delimiter) if kept.any() else []

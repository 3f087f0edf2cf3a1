"""Tables of visibilities, as the Event Horizon Telescope publishes them and as spreadsheets save them again.

A visibility is what one pair of telescopes measures: the Fourier transform of the sky at their baseline, (u, v).
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np

from bhtrace.assets.stars.catalog.cells import numbers
from bhtrace.assets.stars.catalog.columns import recognize
from bhtrace.assets.stars.catalog.fields import Field, plain
from bhtrace.assets.stars.catalog.notes import Notes, Problem, clauses, warn
from bhtrace.assets.stars.catalog.rows import blocks, split
from bhtrace.errors import InputError
from bhtrace.languages import labeled, message_in
from bhtrace.limits import MAX_VISIBILITY_BYTES, MAX_VISIBILITY_LINES
from bhtrace.text import open_text, open_unpacked

_MAX_TITLES = 100  # lines above the header
_SUMMARIES = {"total", "totals", "sum", "average", "mean"}
# One mark could be a decimal point. It groups thousands if it comes again, or if the other kind of mark follows it.
_GROUPED = re.compile(r"^ *[-+−]?\d{1,3}([,.' \u2019\xa0\u202f])\d{3}(?:\1\d{3}|(?!\1)[.,]\d)", re.MULTILINE)
_WAVELENGTHS = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_JANSKYS = {"": 1.0, "m": 1e-3}
_COLUMNS = {  # each column's name without case or punctuation, and the prefixes that its unit may have
    "u": (r"u(?:([kmg]?)(?:lambda|λ|wavelengths?))?", _WAVELENGTHS),
    "v": (r"v(?:([kmg]?)(?:lambda|λ|wavelengths?))?", _WAVELENGTHS),
    "amplitude": (r"(?:i|vis)?amp(?:litude)?(?:(m?)jy)?", _JANSKYS),
    "sigma": (r"i?(?:sigma|error)(?:(m?)jy)?", _JANSKYS),
}


@dataclass(frozen=True)
class Visibilities:
    source: str  # the object's name, or "" if the file does not say
    u: np.ndarray  # the baseline towards the east, in wavelengths
    v: np.ndarray  # and towards the north
    amplitude: np.ndarray  # janskys
    sigma: np.ndarray  # its standard error, or zero if the file has no such column


class _Header(NamedTuple):
    source: str
    line: int
    delimiter: str
    width: int
    columns: dict[str, tuple[int, float]]  # where each is, and the factor that gives wavelengths or janskys


def is_visibility_table(path: Path) -> bool:
    """Whether the file begins with the header of such a table. This never raises an error."""
    try:
        with open_unpacked(path) as file:
            start = file.read(1 << 14)
        # Without its zero bytes and its byte order mark, a header in UTF-16 reads as UTF-8.
        _find_header(start.replace(b"\0", b"").decode(errors="ignore").splitlines())
    except InputError:
        return False
    return True


def read_visibilities(path: Path) -> Visibilities:
    """The usable rows of a table. One warning lists the others."""
    notes = Notes()
    try:
        with open_text(path, MAX_VISIBILITY_BYTES, MAX_VISIBILITY_LINES) as file:
            header = _find_header(iter(file.readline, ""))
            table = _read_rows(file, header, notes)
        if not table.size:
            raise InputError(
                clauses(
                    message_in("follows a file's name", "has no usable measurements under its header"),
                    *notes.sentences(),
                )
            )
    except InputError as error:
        raise InputError(labeled(path, error)) from None
    if remarks := notes.sentences():
        warn(path, clauses(*remarks))
    return Visibilities(header.source, *table)


def _find_header(lines: Iterable[str]) -> _Header:
    source = ""
    for number, line in enumerate(islice(lines, _MAX_TITLES), 1):
        if named := re.search(r'\bSRC: *([^,;|\t"\n]*?) *(?:DATE\b|FREQ\b|[,;|\t"]|$)', line[:200]):
            source = named[1]
        # A unit in brackets belongs to the name before it, even where spaces separate the columns.
        line = line[:4000].lstrip("\ufeff# ").rstrip("\n").replace(" (", "(").replace(" [", "[")
        for delimiter in ",;\t| ":
            names = split(line, delimiter)
            columns = _find_columns(names)
            # A catalog of variable stars may have the magnitudes U and V, and an amplitude.
            if columns.keys() >= {"u", "v", "amplitude"} and "dec" not in recognize(list(map(Field, names))):
                return _Header(source, number, delimiter, len(names), columns)
    raise InputError(
        message_in("follows a file's name", "has no header that names the columns U(lambda), V(lambda) and Iamp(Jy)")
    )


def _find_columns(names: list[str]) -> dict[str, tuple[int, float]]:
    columns: dict[str, tuple[int, float]] = {}
    for index, name in enumerate(map(plain, names)):
        for role, (pattern, prefixes) in _COLUMNS.items():
            if match := re.fullmatch(pattern, name):
                columns.setdefault(role, (index, prefixes[match[1] or ""]))
    return columns


def _read_rows(file: TextIO, header: _Header, notes: Notes) -> np.ndarray:
    """An array (4, N) of u, v, amplitude and sigma."""
    parts = [np.empty((4, 0))]
    for lines, cells in blocks(file, header.line + 1, header.delimiter, header.width, notes):
        part = np.zeros((4, len(lines)))
        for values, role in zip(part, _COLUMNS, strict=True):
            if role in header.columns:
                index, factor = header.columns[role]
                values[:] = numbers(_ungrouped(cells[index :: header.width])) * factor
        usable = np.isfinite(part).all(axis=0) & (part[2:] >= 0).all(axis=0)
        totals = np.array([plain(cell) in _SUMMARIES for cell in cells[:: header.width]], bool)
        notes.rows(lines[totals], Problem.SUMMARY)
        notes.rows(lines[~usable & ~totals], Problem.BAD_MEASUREMENT)
        parts.append(part[:, usable & ~totals])
    return np.concatenate(parts, axis=1)


def _ungrouped(cells: list[str]) -> list[str]:
    """A column without the marks that a spreadsheet puts between thousands, as in 4,395,897,344."""
    marks = _GROUPED.findall("\n".join(cells))
    if len(marks) <= len(cells) / 2:  # A stray cell says nothing about the others.
        return cells
    return [cell.replace(marks[0], "") for cell in cells]

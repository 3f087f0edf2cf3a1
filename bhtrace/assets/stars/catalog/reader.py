"""A user's catalog file, from its rows to its stars."""

import heapq
import unicodedata
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bhtrace.assets.stars.catalog.cells import Notation, numbers
from bhtrace.assets.stars.catalog.columns import Column
from bhtrace.assets.stars.catalog.declared import declared_format, read_declared
from bhtrace.assets.stars.catalog.fields import plain
from bhtrace.assets.stars.catalog.frames import J2000, in_j2000
from bhtrace.assets.stars.catalog.header import Header, read_header
from bhtrace.assets.stars.catalog.notes import Notes, Problem, clauses, warn
from bhtrace.assets.stars.catalog.rows import blocks
from bhtrace.assets.stars.catalog.split_angles import Cells, read_angles
from bhtrace.assets.stars.catalog.stars import Catalog, bv_from_gaia, make_catalog
from bhtrace.assets.stars.catalog.units import in_degrees
from bhtrace.errors import InputError
from bhtrace.languages import message, message_in
from bhtrace.limits import MAX_CATALOG_BYTES, MAX_CATALOG_LINES
from bhtrace.text import open_text

MAX_NAMES = 10_000  # The brightest stars keep theirs.
_SUN = (-28, -26)  # magnitudes, in any band
_SUN_NAMES = {"sun", "thesun", "sol", "sonne", "soleil", "sole"}
_FAINTEST = 40  # Past this, and past _REDDEST, are the 99.9 and the like that stand for no value.
_REDDEST = 9
_ROUNDING = 0.01  # degrees by which an angle rounded in radians may pass its range


class _Stars(NamedTuple):
    line: np.ndarray
    ra: np.ndarray  # in the file's unit, as is dec
    notation: np.ndarray  # of ra
    dec: np.ndarray
    magnitude: np.ndarray
    bv: np.ndarray

    def where(self, kept: np.ndarray) -> "_Stars":
        return self if kept.all() else _Stars(*(column[kept] for column in self))


class _Names:
    """The names of the brightest stars so far."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, str]] = []  # faintest and latest first

    def offer(self, stars: _Stars, names: list[str], kept: np.ndarray) -> None:
        if len(self._heap) == MAX_NAMES:
            kept = kept & (stars.magnitude < -self._heap[0][0])
        for row in np.flatnonzero(kept).tolist() if "".join(names).strip() else ():
            if name := unicodedata.normalize("NFC", " ".join(names[row].split())):
                push = heapq.heappush if len(self._heap) < MAX_NAMES else heapq.heappushpop
                push(self._heap, (-float(stars.magnitude[row]), -int(stars.line[row]), name))

    def by_row(self, lines: np.ndarray) -> dict[int, str]:
        by_line = {-line: name for _, line, name in self._heap}
        return {row: by_line[lines[row]] for row in np.flatnonzero(np.isin(lines, list(by_line))).tolist()}


def read_file(path: Path, ra_unit: str) -> Catalog:
    with np.errstate(all="ignore"):
        if kind := declared_format(path):
            notes = Notes("row")
            return _catalog(path, *read_declared(path, kind, notes), ra_unit, notes)
        with open_text(path, MAX_CATALOG_BYTES, MAX_CATALOG_LINES) as file:
            notes, header = Notes(), read_header(file)
            rows = blocks(file, header.height + 1, header.delimiter, header.width, notes)
            columns = ((lines, partial(_column, cells, header.width)) for lines, cells in rows)
            return _catalog(path, header, columns, ra_unit, notes)


def _column(cells: list[str], width: int, index: int) -> list[str]:
    return cells[index::width]


def _masked(cells: Cells, masks: dict[int, int], index: int) -> list[str]:
    if index not in masks:
        return cells(index)
    return ["" if mask == "True" else cell for cell, mask in zip(cells(index), cells(masks[index]), strict=True)]


def _catalog(
    path: Path, header: Header, rows: Iterable[tuple[np.ndarray, Cells]], ra_unit: str, notes: Notes
) -> Catalog:
    names = _Names()
    notes.remarks += header.remarks
    parts = [_parse(lines, partial(_masked, cells, header.masks), header, names, notes) for lines, cells in rows]
    if not parts:
        raise InputError(message_in("follows a file's name", "has no stars below its header"))
    stars = _Stars(*map(np.concatenate, zip(*parts, strict=True)))
    del parts
    ra, dec = in_degrees(stars.ra, stars.notation, stars.dec, header, ra_unit, notes)
    around, over = np.abs(ra) > 360 + _ROUNDING, np.abs(dec) > 90 + _ROUNDING
    notes.rows(stars.line[around], Problem.PAST_A_TURN)
    notes.rows(stars.line[over & ~around], Problem.PAST_THE_POLE)
    stars = stars._replace(ra=ra, dec=dec).where(~(around | over))
    if not len(stars.line):
        raise InputError(clauses(message_in("follows a file's name", "has no usable stars"), *notes.sentences()))
    if (frame := header.columns["ra"].frame) != J2000:
        ra, dec, remark = in_j2000(stars.ra, stars.dec, frame)
        stars = stars._replace(ra=ra, dec=dec)
        notes.remarks.append(remark)
    if (column := header.columns["magnitude"]).flux:
        notes.remarks.append(message("the fluxes in {column} were turned into magnitudes", column=column.name))
    if "color" not in header.columns:
        notes.remarks.append(message("no column is named bv, B-V, ci or bp_rp, so every star has the Sun's color"))
    for sentence in notes.sentences():
        warn(path, sentence)
    return make_catalog(stars.ra, stars.dec, stars.magnitude, stars.bv, names.by_row(stars.line))


def _parse(lines: np.ndarray, cells: Cells, header: Header, names: _Names, notes: Notes) -> _Stars:
    """The usable stars in a block of rows."""
    columns = header.columns
    labels = cells(columns["name"].index) if "name" in columns else []
    ra, notation = read_angles(columns["ra"], cells)
    dec, dec_notation = read_angles(columns["dec"], cells)
    ra[notation == Notation.DECIMAL] *= columns["ra"].scale
    dec[dec_notation == Notation.DECIMAL] *= columns["dec"].scale
    magnitude = _magnitudes(columns["magnitude"], cells).astype(np.float32)
    bright = (magnitude > _SUN[0]) & (magnitude < _SUN[1])
    kept = np.ones(len(lines), bool)
    for row in np.flatnonzero(bright).tolist():
        name = plain(labels[row]) if labels else ""
        # Catalogs that list the Sun name it, or put it at the origin because it has no fixed position.
        kept[row] = name not in _SUN_NAMES and not (ra[row] == dec[row] == 0 and not name)
    for problem, bad in {
        Problem.TOTALS: _totals(cells(0)),
        Problem.NO_POSITION: np.isnan(ra) | np.isnan(dec),
        Problem.UNREADABLE_POSITION: np.isinf(ra) | np.isinf(dec) | (dec_notation == Notation.HOURS),
        Problem.PAST_A_TURN: np.abs(ra) > 360,
        Problem.PAST_THE_POLE: np.abs(dec) > 90 + _ROUNDING,
        Problem.NO_MAGNITUDE: np.isnan(magnitude),
        Problem.UNREADABLE_MAGNITUDE: np.isinf(magnitude),
        Problem.IMPOSSIBLE_MAGNITUDE: (magnitude <= _SUN[0]) | (magnitude > _FAINTEST),
    }.items():
        notes.rows(lines[kept & bad], problem)
        kept &= ~bad
    notes.rows(lines[kept & bright], Problem.BRIGHT_AS_THE_SUN)
    color = _magnitudes(columns["color"], cells) if "color" in columns else np.full(len(lines), np.nan)
    unusable = np.abs(color) > _REDDEST
    notes.rows(lines[kept & unusable], Problem.BAD_COLOR)
    color[unusable] = np.nan
    if "color" in columns and plain(header.columns["color"].name).startswith("bprp"):
        color = bv_from_gaia(color)
    stars = _Stars(lines, ra, notation, dec, magnitude, color.astype(np.float32))
    names.offer(stars, labels, kept)
    return stars.where(kept)


def _magnitudes(column: Column, cells: Cells) -> np.ndarray:
    values = numbers(cells(column.index)) * column.scale
    if column.flux:
        values = -2.5 * np.log10(np.where(values > 0, values, np.nan))
    return values - _magnitudes(column.minus, cells) if column.minus else values


def _totals(labels: list[str]) -> np.ndarray:
    """Which rows a spreadsheet has added to sum up the others, going by their first cells."""
    if "total" not in "".join(labels).lower():
        return np.zeros(len(labels), bool)
    return np.array([plain(label) in ("total", "totals", "subtotal", "grandtotal") for label in labels])

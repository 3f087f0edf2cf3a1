"""FITS and VOTable files, which astropy reads."""

import gzip
import io
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bhtrace.assets.stars.catalog.header import SAMPLE_ROWS, Header, describe
from bhtrace.assets.stars.catalog.notes import Notes
from bhtrace.assets.stars.catalog.split_angles import Cells
from bhtrace.errors import InputError
from bhtrace.extras import require
from bhtrace.limits import MAX_CATALOG_LINES, MAX_EXPANSION, MAX_SCENE_BYTES

_MAX_BYTES = 2_000_000_000  # The whole file is held in memory.
_BLOCK = 10_000  # rows
_DEGREES_IN = {"arcmin": 1 / 60, "arcsec": 1 / 3600, "mas": 1 / 3_600_000}
_LINKED_DATA = re.compile(rb"<(?:\w+:)?STREAM\b[^<]*\bhref\s*=|<!ENTITY|<!ATTLIST")


class _Table(NamedTuple):
    names: list[str]
    units: list[str]
    ucds: list[str]  # Unified Content Descriptors, the archives' standard words for what a column holds
    data: list[Any]  # an array for each column


def archive_format(path: Path) -> str | None:
    """Which of FITS and VOTable the file is, going by its first bytes. The text reader reports an unreadable file."""
    with suppress(OSError, ValueError, EOFError, zlib.error):
        start = _read(path, 1 << 14) if path.is_file() else b""
        if start.startswith(b"SIMPLE  ="):
            return "FITS"
        if re.match(rb"(?:\xef\xbb\xbf)?\s*<", start) and re.search(rb"<(?:\w+:)?VOTABLE", start):
            return "VOTable"
    return None


def _read(path: Path, most: int) -> bytes:
    with open(path, "rb") as raw:
        return (gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw).read(most)


def read_archive(path: Path, kind: str, notes: Notes) -> tuple[Header, Iterator[tuple[np.ndarray, Cells]]]:
    """The first table that has stars: its header, and its rows' numbers and cells a block at a time."""
    require("astropy", f"is a {kind} file. Export the catalog as CSV instead, or add astropy: reading {kind}")
    tables = _tables(path, kind)
    refusals = []
    for number, table in enumerate(tables, 1):
        try:
            header = describe(table.names, partial(_cells, table, 0, SAMPLE_ROWS), table.units, table.ucds)
        except InputError as error:
            refusals.append(error)
            continue
        length = len(table.data[0])
        if length > MAX_CATALOG_LINES:
            raise InputError(f"is longer than the limit of {MAX_CATALOG_LINES:,} rows")
        if len(tables) > 1:
            notes.remarks.append(f"the file has {len(tables)} tables, and only table {number} was read")
        return header, (
            (np.arange(start, min(start + _BLOCK, length)) + 1, partial(_cells, table, start, start + _BLOCK))
            for start in range(0, length, _BLOCK)
        )
    raise refusals[0] if refusals else InputError(f"is a {kind} file with no table in it, so it lists no stars")


def _tables(path: Path, kind: str) -> list[_Table]:
    try:
        most = min(_MAX_BYTES, max(MAX_EXPANSION * path.stat().st_size, MAX_SCENE_BYTES))
        content = _read(path, most + 1)
        if len(content) > most:
            raise InputError(f"holds more than {most / 1e6:,.0f} MB, the limit for this {kind} file; export it as CSV")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Archives break small rules of both formats all the time.
            return [_in_degrees(table) for table in (_fits if kind == "FITS" else _votable)(content)]
    except InputError:
        raise
    except Exception as error:  # astropy raises errors of many types for a damaged file.
        raise InputError(f"is a {kind} file that is cut short or damaged ({str(error)[:120]})") from None


def _fits(content: bytes) -> Iterator[_Table]:
    from astropy.io import fits
    from astropy.table import Table

    with fits.open(io.BytesIO(content)) as parts:
        last = parts[-1].fileinfo()  # astropy passes over a damaged part in silence.
        end = last["datLoc"] + last["datSpan"]
        if content[end : end + 8] == b"XTENSION" or last["datLoc"] + parts[-1].size > len(content):
            raise ValueError("its last table is incomplete")
        for part in parts:
            if isinstance(part, fits.BinTableHDU | fits.TableHDU):
                table, cards = Table.read(part), part.header
                places = range(1, len(table.colnames) + 1)
                units = [str(cards.get(f"TUNIT{n}", "")) for n in places]
                ucds = [
                    str(cards.get(f"TUCD{n}") or cards.get(f"TBUCD{n}") or cards.get(f"UCD{n}", "")) for n in places
                ]
                data = list(table.columns.values())
                if isinstance(part, fits.TableHDU):  # astropy reads a blank number in a table of text as zero.
                    text = np.asarray(part.data)
                    blanks = [np.char.strip(text[name]) == b"" for name in text.dtype.names or ()]
                    data = [np.ma.masked_where(blank, column) for blank, column in zip(blanks, data, strict=True)]
                yield _Table(table.colnames, units, ucds, data)


def _votable(content: bytes) -> Iterator[_Table]:
    from astropy.io import votable

    if _LINKED_DATA.search(content):  # astropy would fetch whatever the link names.
        raise InputError("is a VOTable that links to data outside itself; export it with the data included")
    for table in votable.parse(io.BytesIO(content.lstrip()), verify="ignore").iter_tables():
        fields = table.fields
        yield _Table(
            [field.name or field.ID for field in fields],
            [str(field.unit or "") for field in fields],
            [field.ucd or "" for field in fields],
            [table.array[name] for name in table.array.dtype.names or ()],
        )


def _in_degrees(table: _Table) -> _Table:
    """Positions in small units of angle become degrees. The minutes and seconds of a split angle stay as they are."""
    for index, unit in enumerate(table.units):
        if unit in _DEGREES_IN and table.data[index].dtype.kind in "iuf":
            values = np.ma.asarray(table.data[index]).astype(float)
            if (np.abs(np.ma.filled(values, 0)) > 60).any():
                table.data[index], table.units[index] = values * _DEGREES_IN[unit], "deg"
    return table


def _cells(table: _Table, start: int, stop: int, index: int) -> list[str]:
    """A stretch of a column as text, so that it passes the same checks as a text file's."""
    values = np.ma.asarray(table.data[index][start:stop])
    if values.size != len(values):
        return ["several values"] * len(values)
    return [
        "" if value is None else " ".join((value.decode("latin-1") if isinstance(value, bytes) else str(value)).split())
        for value in np.ma.array(np.asarray(values.data), mask=np.ma.getmaskarray(values)).ravel().tolist()
    ]

"""Tables that declare what their columns hold: FITS, VOTable and IPAC files, which astropy reads."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np

from bhtrace.assets.stars.catalog.declared.tables import Table
from bhtrace.assets.stars.catalog.header import Header, describe
from bhtrace.assets.stars.catalog.notes import Notes
from bhtrace.assets.stars.catalog.split_angles import Cells
from bhtrace.errors import InputError
from bhtrace.extras import require
from bhtrace.languages import message_in, message_plural
from bhtrace.text import open_unpacked

_SIGNATURES = {
    "FITS": rb"SIMPLE  =",
    "VOTable": rb"\s*(?=<)[\s\S]*<(?:\w+:)?VOTABLE",
    # Keywords, and then a line of names and one of types.
    "IPAC": rb"\s*(?:\\.*\s+)*+\|.*\|\s+(?:\|[ -]*(?i:(?:dou|int|lon|flo|rea|cha|dat)\w*|[dilfrc])[ -]*)+\|",
}


def declared_format(path: Path) -> str | None:
    """Which of these formats the file has, going by its first bytes. The text reader reports an unreadable file."""
    with suppress(InputError, ValueError), open_unpacked(path) as file:
        start = file.read(1 << 17).removeprefix(b"\xef\xbb\xbf")
        return next((kind for kind, signature in _SIGNATURES.items() if re.match(signature, start)), None)
    return None


def read_declared(path: Path, kind: str, notes: Notes) -> tuple[Header, Iterator[tuple[np.ndarray, Cells]]]:
    """The first table that has stars: its header, and its rows' numbers and cells a block at a time."""
    advice = message_in(
        "follows a file's name",
        "is a file in {format} format. Export the catalog as CSV instead, or add astropy",
        format=kind,
    )
    require("astropy", message_in("subject of 'needs'", "Reading {format}", format=kind), advice)
    try:
        with warnings.catch_warnings(action="ignore"):  # Archives break small rules of these formats all the time.
            tables: list[Table] = list(import_module(f"{__name__}.{kind.lower()}").read_tables(path))
    except InputError:
        raise
    except MemoryError:
        raise InputError(
            message_in("follows a file's name", "is too large for this machine's memory; export it as CSV")
        ) from None
    except Exception as error:  # astropy raises errors of many types for a damaged file.
        cause = error if len(str(error)) <= 120 else str(error)[:120]  # A whole error can be translated.
        raise InputError(
            message_in(
                "follows a file's name",
                "is a file in {format} format that is cut short or damaged ({cause})",
                format=kind,
                cause=cause,
            )
        ) from None
    refusals = []
    for number, table in enumerate(tables, 1):
        try:
            header = describe(table.fields, partial(table.cells, 0))
        except InputError as error:
            refusals.append(error)
            continue
        if len(tables) > 1:
            notes.remarks.append(
                message_plural(
                    "the file has {count} table, and only table {number} was read",
                    "the file has {count} tables, and only table {number} was read",
                    len(tables),
                    number=number,
                )
            )
        return header, table.blocks()
    if refusals:
        raise refusals[0]
    raise InputError(
        message_in(
            "follows a file's name",
            "is a file in {format} format with no table in it, so it lists no stars",
            format=kind,
        )
    )

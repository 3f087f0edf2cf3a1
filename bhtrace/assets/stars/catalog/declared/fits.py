"""FITS tables, binary and ASCII."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits

from bhtrace.assets.stars.catalog.declared.tables import Table, check_size
from bhtrace.assets.stars.catalog.ecsv import serialized_fields
from bhtrace.assets.stars.catalog.fields import Field
from bhtrace.assets.stars.catalog.frames import frame_in, frame_named
from bhtrace.languages import message_in
from bhtrace.text import open_unpacked

_KINDS = {"BINTABLE": fits.BinTableHDU, "A3DTABLE": fits.BinTableHDU, "TABLE": fits.TableHDU}


def read_tables(path: Path) -> Iterator[Table]:
    check_size(path)
    with open_unpacked(path) as file:
        primary = None
        while file.peek(8)[:1] in (b"S", b"X"):  # as SIMPLE and XTENSION begin
            header = fits.Header.fromfile(file)
            primary = primary or header
            kind = None if header.get("ZIMAGE") else _KINDS.get(header.get("XTENSION"))
            end = file.tell() + header.data_size_padded
            check_size(path, end, header["NAXIS2"] if kind else 0)
            if header.data_size < 0:
                raise ValueError(message_in("about a catalog", "a part of it has a negative size"))
            if kind:
                content = file.read(header.data_size)
                if len(content) < header.data_size:
                    raise ValueError(message_in("about a catalog", "its last table is incomplete"))
                part = kind.fromstring(header.tostring().encode() + content, uint=True)
                del content
                yield _table(part, dict(primary) | dict(header))
            file.seek(end)


def _table(part: Any, cards: dict[str, Any]) -> Table:
    comments = [*part.header.get("COMMENT", ())]
    marked = itertools.dropwhile(lambda line: "BEGIN-ASTROPY-SERIALIZED" not in line, comments)
    lines = list(itertools.takewhile(lambda line: "END-ASTROPY-SERIALIZED" not in line, marked))[1:]
    # astropy writes what FITS has no card for in comments, where a full line ends with a backslash and goes on.
    serialized = serialized_fields("".join(line[:70] + "\n" * (len(line) < 71) for line in lines)) if lines else {}
    fields, data, table_frame = [], [], frame_in(cards)
    for n, name in enumerate(part.columns.names, 1):
        own = serialized.get(name, Field(name))
        ucd = cards.get(f"TUCD{n}") or cards.get(f"TBUCD{n}") or cards.get(f"UCD{n}") or own.ucd
        frame = own.frame or frame_named(cards.get(f"RADE{n}"), cards.get(f"EQUI{n}"))
        fields.append(Field(name, str(cards.get(f"TUNIT{n}") or ""), str(ucd), frame, table_frame))
        values, stored, null = part.data.field(n - 1), np.asarray(part.data)[name], cards.get(f"TNULL{n}")
        if isinstance(part, fits.TableHDU):  # astropy reads a blank or a null in a table of text as zero.
            values = np.ma.array(values, mask=np.isin(np.char.strip(stored), [b"", str(null).strip().encode()]))
        elif isinstance(null, int | float) and values.shape == stored.shape and values.dtype.kind in "iuf":
            # The standard compares it before any scaling, but astropy writes that of unsigned numbers as it is after.
            values = np.ma.array(values, mask=(stored == null) | ((values == null) & (values.dtype.kind == "u")))
        data.append(values)
    return Table(fields, data)

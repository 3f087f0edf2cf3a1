"""IPAC tables, which NASA's infrared and exoplanet archives export."""

from collections.abc import Iterator
from pathlib import Path

from astropy.io import ascii

from bhtrace import limits
from bhtrace.assets.stars.catalog.declared.tables import Table
from bhtrace.assets.stars.catalog.fields import Field
from bhtrace.assets.stars.catalog.frames import frame_in
from bhtrace.errors import InputError
from bhtrace.languages import message_in
from bhtrace.text import open_text


def read_tables(path: Path) -> Iterator[Table]:
    with open_text(path, limits.MAX_IPAC_BYTES, limits.MAX_CATALOG_LINES) as file:
        lines = file.read().split("\n")
    if len(lines) * max(len(line) for line in lines if line[:1] != "\\") > 2 * limits.MAX_IPAC_BYTES:
        raise InputError(
            message_in(
                "follows a file's name",
                "has columns far wider than its rows, which would fill the memory; export it as CSV",
            )
        )
    table = ascii.read(lines, format="ipac", guess=False)
    frame = frame_in({name: entry["value"] for name, entry in table.meta.get("keywords", {}).items()})
    columns = list(table.columns.values())
    yield Table([Field(column.name, str(column.unit or ""), table_frame=frame) for column in columns], columns)

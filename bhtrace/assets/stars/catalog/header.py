"""The top of a catalog: its header among titles and comments, its delimiter, and the units that it states."""

import re
from dataclasses import dataclass, replace
from itertools import islice
from typing import TextIO

from bhtrace.assets.stars.catalog.columns import Column, angle_unit, check, origin, plain, recognize
from bhtrace.assets.stars.catalog.rows import is_idle, split
from bhtrace.errors import InputError

_DELIMITERS = ",;\t| "
_MAX_LINES = 5000  # above the first star: a Gaia export describes its columns in about a thousand
_MAX_TITLES = 50  # lines above the header that are not comments
_MAX_CHARACTERS = 50_000  # in the header
_NEEDED = {"ra", "dec", "magnitude"}


@dataclass(frozen=True)
class Header:
    delimiter: str
    width: int
    columns: dict[str, Column]
    origin: str | None
    height: int  # the number of lines above the first star


def read_header(file: TextIO) -> Header:
    """Leaves the file at the first star."""
    lines = [line[:_MAX_CHARACTERS] for line in islice(file, _MAX_LINES)]
    row, delimiter, names = _find(lines)
    columns = recognize(names)
    check(names, columns)
    height, units = _below(lines, row + 1, delimiter, columns)
    for role in ("ra", "dec"):
        column = columns[role]
        stated = units.get(role) or _ecsv_unit("".join(lines[:row]), column.name)
        columns[role] = replace(column, unit=angle_unit(stated) or column.unit)
    if columns["dec"].unit == "hours":
        raise InputError("gives declination in hours; it must be in degrees or radians")
    file.seek(0)
    for _ in range(height):
        file.readline()
    return Header(delimiter, len(names), columns, origin(names, columns), height)


def _find(lines: list[str]) -> tuple[int, str, list[str]]:
    """The row, delimiter and names of the line that most resembles a header."""
    busy = list(islice((row for row, line in enumerate(lines) if not is_idle(line)), _MAX_TITLES))
    if not busy:
        raise InputError("has no stars: it is empty, or all comments")
    if lines[busy[0]].lstrip().startswith(("<", "SIMPLE  =")):
        raise InputError("is VOTable, HTML or FITS; export the catalog as CSV")
    comments = [row for row in range(busy[0]) if "#" in lines[row]]
    candidates = []
    for row in busy + comments[-3:]:  # as in "# ra dec mag"
        for delimiter in _DELIMITERS:
            names = split(lines[row].strip("\n").lstrip("\ufeff#"), delimiter)
            while names and not names[-1].strip():
                names.pop()
            roles = recognize(names).keys()
            if len(names) > 1 and roles & _NEEDED and (row in busy or roles >= _NEEDED):
                # A title may mention the columns, but it has spaces between its words and comes earlier.
                rank = roles >= _NEEDED, delimiter != " ", len(roles), row if delimiter == " " else -row
                candidates.append((rank, row, delimiter, names))
    if not candidates:
        raise InputError(
            f"has no header that names its columns, such as ra,dec,mag,bv; it begins {lines[busy[0]].strip()[:60]!r}"
        )
    return max(candidates)[1:]


def _below(lines: list[str], start: int, delimiter: str, columns: dict[str, Column]) -> tuple[int, dict[str, str]]:
    """Where the rows of units and dashes under the header end, and the units."""
    end, units = start, {}
    for row in range(start, len(lines)):
        if is_idle(lines[row]):
            continue
        if plain(lines[row]):
            cells = split(lines[row], delimiter)
            words = {role: cells[column.index] for role, column in columns.items() if column.index < len(cells)}
            if not angle_unit(words.get("ra", "")) and plain(words.get("magnitude", "")) != "mag":
                break
            units = words
        end = row + 1
    return end, units


def _ecsv_unit(comments: str, name: str) -> str:
    """A column's unit in ECSV's list of them, where an entry is {name: ra, unit: deg, ...} or has a line a key."""
    entry = re.search(rf"\bname: {re.escape(name)}[,\n]((?!\bname: ).)*?\bunit: ['\"]?(?P<unit>\w+)", comments, re.S)
    return entry["unit"] if entry else ""

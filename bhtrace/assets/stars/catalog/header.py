"""The top of a catalog: its header among titles and comments, its delimiter, and the units that it states."""

import re
from dataclasses import dataclass, replace
from itertools import islice
from typing import TextIO

import numpy as np

from bhtrace.assets.stars.catalog.cells import numbers
from bhtrace.assets.stars.catalog.columns import Column, check, check_repeats, choices, origin, recognize
from bhtrace.assets.stars.catalog.ecsv import ecsv_fields
from bhtrace.assets.stars.catalog.fields import Field, angle_unit, plain
from bhtrace.assets.stars.catalog.rows import is_idle, split
from bhtrace.assets.stars.catalog.split_angles import MINUTES, Cells, with_parts
from bhtrace.errors import InputError
from bhtrace.languages import message_in

_DELIMITERS = ",;\t| "
_MAX_LINES = 5000  # above the first star: a Gaia export describes its columns in about a thousand
_MAX_TITLES = 50  # lines above the header that are not comments
_MAX_CHARACTERS = 50_000  # in the header
_SAMPLE_ROWS = 200  # whose values show how the angles are laid out
_OTHER_UNIT = r"/|-1|arc|Jy|^\W*(?:mas|m?mag)\W*$"  # what a row of units may have besides the usual angles
_NEEDED = {"ra", "dec", "magnitude"}


@dataclass(frozen=True)
class Header:
    width: int
    columns: dict[str, Column]
    origin: str | None
    remarks: list[str]  # on what was chosen or assumed
    masks: dict[int, int]  # for some columns, the one in which astropy has written True where they are null
    delimiter: str = ""
    height: int = 0  # the number of lines above the first star


def describe(fields: list[Field], sample: Cells) -> Header:
    """What a table's columns hold, going by what it declares, their names and their first cells."""
    names, columns = [field.name for field in fields], recognize(fields)
    check(fields, columns)
    columns, remarks = with_parts(names, columns, lambda index: sample(index)[:_SAMPLE_ROWS])
    check_repeats(names, columns)
    if columns["dec"].unit == "hours":
        raise InputError(
            message_in("follows a file's name", "gives declination in hours; it must be in degrees or radians")
        )
    masks = {
        names.index(name[:-5]): index
        for index, name in enumerate(names)
        if name.endswith(".mask") and name[:-5] in names
    }
    return Header(len(names), columns, origin(names, columns), choices(columns) + remarks, masks)


def read_header(file: TextIO) -> Header:
    """Leaves the file at the first star."""
    lines = [line[:_MAX_CHARACTERS] for line in islice(file, _MAX_LINES)]
    row, delimiter, names = _find(lines)
    declared = ecsv_fields(lines[:row], names)
    columns = recognize(declared)
    check(declared, columns)
    height, units = _below(lines, row + 1, delimiter, columns)
    busy = (line.rstrip("\n") for line in lines[height:] if not is_idle(line))
    rows = [split(line, delimiter) for line in islice(busy, _SAMPLE_ROWS)]
    rows = [cells for cells in rows if "total" not in "".join(cells[:1]).lower()]
    if rows and delimiter == " ":
        spread = _spread(names, columns, rows)
        names, units = spread, units if spread == names or len(units) == len(spread) else []
    elif rows:  # A merged header at the end of the line leaves blank names over its minutes and seconds.
        last = max(columns["ra"].index, columns["dec"].index)
        most = min(last + 4, len(split(lines[row].rstrip("\n"), delimiter)))
        names += [""] * (most - len(names) if last == len(names) - 1 else 0)
    by_name = {field.name: field for field in declared}
    fields = [by_name.get(name, Field(name)) for name in names]
    for index, unit in enumerate(units[: len(fields)]):
        if angle_unit(unit) or re.search(_OTHER_UNIT, unit):  # Such a row also holds remarks, such as a band's name.
            fields[index] = fields[index]._replace(unit=unit.strip().strip("[]()"))
    header = describe(fields, lambda index: [cells[index] if index < len(cells) else "" for cells in rows])
    file.seek(0)
    for _ in range(height):
        file.readline()
    return replace(header, delimiter=delimiter, height=height)


def _spread(names: list[str], columns: dict[str, Column], rows: list[list[str]]) -> list[str]:
    """With spaces between cells, "ra dec" may stand above "05 55 10 +07 24 25". This adds the missing names."""
    ra, dec = columns["ra"].index, columns["dec"].index
    extra = max(map(len, rows)) - len(names)
    if extra != 4 or dec != ra + 1 or len(rows[0]) < ra + 6:
        return names
    if not re.fullmatch(r"\d\d? \d\d? [\d.]+ [-+−]?\d\d? \d\d? [\d.]+", " ".join(rows[0][ra : ra + 6])):
        return names
    return [*names[: ra + 1], "m", "s", names[dec], "m", "s", *names[dec + 1 :]]


def _merged(names: list[str], below: list[str]) -> list[str]:
    """One row of names from two, where the second has h, m and s under merged cells of the first."""
    minutes = [bool(re.fullmatch(MINUTES, plain(cell))) or cell.strip() in ("'", "\u2032") for cell in below]
    if not any(minutes) or any(re.fullmatch(r"[-+\d.,\s]*\d\s*", cell) for cell in below):
        return names
    names = names + [""] * (len(below) - len(names))
    for index in range(1, len(below)):
        if minutes[index] and names[index].strip() and not names[index - 1].strip():  # centered over its columns
            names[index - 1], names[index] = names[index], ""
    for index, cell in enumerate(below):
        if not names[index].strip():
            names[index] = "m" if minutes[index] else cell
    return names


def _find(lines: list[str]) -> tuple[int, str, list[str]]:
    """The row, delimiter and names of the line that most resembles a header."""
    busy = list(islice((row for row, line in enumerate(lines) if not is_idle(line)), _MAX_TITLES))
    if not busy:
        raise InputError(message_in("follows a file's name", "has no stars: it is empty, or all comments"))
    if lines[busy[0]].lstrip().startswith("<"):
        raise InputError(
            message_in("follows a file's name", "is HTML or XML, and not a VOTable in UTF-8; export the catalog as CSV")
        )
    comments = [row for row in range(busy[0]) if "#" in lines[row]][-3:]  # as in "# ra dec mag"
    comments += [row for row in range(busy[0], busy[-1]) if "#" in lines[row]][:_MAX_TITLES]  # as in SIMBAD's lists
    candidates = []
    for row in busy + comments:
        if not re.search("[a-zA-Z]{2}", lines[row]):
            continue
        for delimiter in _DELIMITERS:
            names = split(re.sub(r"^\ufeff* *#*", "", lines[row].strip("\n")), delimiter)
            if len(names) < 2:
                continue
            if delimiter != " " and row + 1 < len(lines):
                names = _merged(names, split(lines[row + 1].strip("\n"), delimiter))
            while names and not names[-1].strip():
                names.pop()
            roles = recognize(list(map(Field, names))).keys()
            known = roles & _NEEDED and (row in busy or roles >= _NEEDED)
            if len(names) > 1 and (known or (row in busy and _tops_a_table(names, lines[row + 1 :][:5], delimiter))):
                # A title may mention the columns, but it has spaces between its words and comes earlier.
                rank = roles >= _NEEDED, bool(known), delimiter != " ", len(roles), row if delimiter == " " else -row
                candidates.append((rank, row, delimiter, names))
    if not candidates:
        raise InputError(
            message_in(
                "follows a file's name",
                "has no header that names its columns, such as ra,dec,mag,bv; it begins {text}",
                text=repr(lines[busy[0]].strip()[:60]),
            )
        )
    return max(candidates)[1:]


def _tops_a_table(names: list[str], below: list[str], delimiter: str) -> bool:
    """Whether these are all words, above a row of as many cells that has a number."""
    rows = [cells for line in below if len(cells := split(line, delimiter)) == len(names)]
    return all(re.match(r"\W*[^\W\d]", name) for name in names) and any(np.isfinite(numbers(row)).any() for row in rows)


def _below(lines: list[str], start: int, delimiter: str, columns: dict[str, Column]) -> tuple[int, list[str]]:
    """Where the rows of units and dashes under the header end, and the units."""
    end, units = start, []
    for row in range(start, len(lines)):
        if is_idle(lines[row]):
            continue
        if plain(lines[row]):
            cells = split(lines[row], delimiter)
            words = {role: cells[column.index] for role, column in columns.items() if column.index < len(cells)}
            if not angle_unit(words.get("ra", "")) and plain(words.get("magnitude", "")) != "mag":
                break
            units = cells
        end = row + 1
    return end, units

"""Whether positions are in hours, degrees or radians."""

from dataclasses import replace

import numpy as np

from bhtrace.assets.stars.catalog.cells import Notation
from bhtrace.assets.stars.catalog.header import Header
from bhtrace.assets.stars.catalog.notes import Notes
from bhtrace.errors import InputError
from bhtrace.languages import message, message_in, sentences

DEGREES_IN = {"degrees": 1.0, "hours": 15.0, "radians": 180 / np.pi}
_USUAL: dict[str | None, str] = {"HYG": "hours", "archive": "degrees"}
_MANY_STARS = 20
_WIDE = 90  # degrees of declination
_STRAY = 0.05  # the share of values past 24 that may be mistakes in a file of hours
_UNUSUAL = {
    "hours": message("right ascension was read as hours, though such a file mostly has degrees; see stars.ra_unit"),
    "degrees": message("right ascension was read as degrees, though such a file mostly has hours; see stars.ra_unit"),
}


def in_degrees(
    ra: np.ndarray, notation: np.ndarray, dec: np.ndarray, header: Header, ra_unit: str, notes: Notes
) -> tuple[np.ndarray, np.ndarray]:
    """Right ascensions and declinations in degrees, from the values in the file. `notation` is that of `ra`."""
    header = _without_false_radians(ra, dec, header, notes)
    dec = dec * DEGREES_IN[header.columns["dec"].unit or "degrees"]
    scale = np.where(notation == Notation.HOURS, DEGREES_IN["hours"], 1.0)
    for style in (Notation.DECIMAL, Notation.SEXAGESIMAL):
        rows = notation == style
        if rows.any():
            unit = _stated(header, ra_unit, notes) or _inferred(ra[rows], dec[rows], style, header, notes)
            usual = "hours" if style == Notation.SEXAGESIMAL else _USUAL.get(header.origin, unit)
            if style == Notation.DECIMAL and ra_unit == "auto":  # `_inferred` has remarked on any doubt.
                usual = unit
            if unit != usual and not header.columns["ra"].unit:
                notes.remarks.append(_UNUSUAL[unit])
            scale[rows] = DEGREES_IN[unit]
    return ra * scale, dec


def _without_false_radians(ra: np.ndarray, dec: np.ndarray, header: Header, notes: Notes) -> Header:
    """Hipparcos-2 names its columns RArad and DErad, and VizieR serves them in degrees."""
    named = {role: each for role, each in header.columns.items() if each.unit == "radians" and not each.declared}
    too_large = (np.abs(ra) > 6.284) | ((np.abs(dec) > 1.571) & ("dec" in named))
    if "ra" not in named or too_large.sum() <= len(ra) / 2:
        return header
    notes.remarks.append(
        message("{column} was read as degrees, since most positions are too large for radians", column=named["ra"].name)
    )
    return replace(header, columns=header.columns | {role: replace(named[role], unit="degrees") for role in named})


def _stated(header: Header, ra_unit: str, notes: Notes) -> str | None:
    """The file's word, or else the user's."""
    column = header.columns["ra"]
    if column.unit and ra_unit not in ("auto", column.unit):
        remarks = {
            "hours": message("the file gives {column} in hours, so stars.ra_unit was not used", column=column.name),
            "degrees": message("the file gives {column} in degrees, so stars.ra_unit was not used", column=column.name),
            "radians": message("the file gives {column} in radians, so stars.ra_unit was not used", column=column.name),
        }
        notes.remarks.append(remarks[column.unit])
    if column.frame.plane:  # Only right ascension is ever in hours.
        return column.unit or "degrees"
    return column.unit or (None if ra_unit == "auto" else ra_unit)


def _inferred(ra: np.ndarray, dec: np.ndarray, style: Notation, header: Header, notes: Notes) -> str:
    past = np.mean(np.abs(ra) > 24)
    if style == Notation.SEXAGESIMAL:
        return "hours" if past < 0.5 else "degrees"
    if past > _STRAY or not ra.any():
        return "degrees"
    if past:
        doubt = message("right ascension hardly ever passes 24, so it could be in hours or in degrees")
    else:
        doubt = message("right ascension never passes 24, so it could be in hours or in degrees")
    if np.abs(ra).max() < 6.284 and np.abs(dec).max() < 1.571:
        doubt = message("{doubt} (for radians, name the columns rarad and decrad)", doubt=doubt)
    if header.origin == "archive":
        outcome = message_in(
            "about right ascension", "It was read as degrees, as archives give it; set stars.ra_unit to settle it"
        )
        notes.remarks.append(sentences(doubt, outcome))
        return "degrees"
    if header.origin == "HYG":
        outcome = message_in("about right ascension", "It was read as hours, as in HYG; set stars.ra_unit to settle it")
        notes.remarks.append(sentences(doubt, outcome))
        return "hours"
    if len(ra) >= _MANY_STARS and np.ptp(dec) > _WIDE:
        # Translators: The values hours and degrees stay as they are.
        raise InputError(sentences(doubt, message("Set stars.ra_unit to hours or degrees.")))
    outcome = message_in(
        "about right ascension", "It was read as degrees; set stars.ra_unit to hours or degrees to settle it"
    )
    notes.remarks.append(sentences(doubt, outcome))
    return "degrees"

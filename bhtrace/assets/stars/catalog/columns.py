"""Recognizes a catalog's columns and their units from the names in its header."""

import re
from dataclasses import dataclass

from bhtrace.errors import InputError

_UNITS = {
    "degrees": "deg|degrees?|dms",
    "hours": "h|hrs?|hours?|hourangle|hms",
    "radians": "rad|radians?",
}
_SUFFIX = rf"(?:j?20000?|icrs)?(?P<unit>{'|'.join(_UNITS.values())})?(?:j?20000?|icrs)?"
# Patterns of plain names, best first.
_NAMES = {
    "ra": [rf"(?:ra|rightascension|alpha){_SUFFIX}"],
    "dec": [rf"(?:dec?|decl|declination|delta){_SUFFIX}"],
    "magnitude": [
        "(?:vmag|magv|vmagnitude|visualmagnitude)(?:mag)?",
        "(?:app|apparent)?mag(?:nitude)?(?:mag)?",
        "v",
        "(?:photgmeanmag|gmag|hpmag|vtmag)(?:mag)?",
    ],
    "color": ["(?:bv|ci|colou?rindex)(?:bv|colou?r|index|mag)?", "bprp(?:mag)?"],
    "name": ["proper(?:name)?", "(?:star)?name"],
}
_HYG_COLORS = {"ci", "colorindex"}
_HYG_OTHERS = {"proper", "propername", "starid", "bf", "bayerflamsteed", "absmag", "spect"}


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # as the file spells it
    unit: str | None = None  # of an angle, if the file states it: degrees, hours or radians


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.lower().replace("°", "deg"))


def angle_unit(text: str) -> str | None:
    """The unit that a word such as deg or "h:m:s" stands for."""
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, plain(text))), None)


def recognize(names: list[str]) -> dict[str, Column]:
    """The best column for each of ra, dec, magnitude, color and name that has one."""
    keys = [plain(name) for name in names]
    found = {}
    for role, patterns in _NAMES.items():
        for pattern in patterns:
            matches = [
                Column(index, names[index].strip(), angle_unit(match.groupdict().get("unit") or ""))
                for index, key in enumerate(keys)
                if (match := re.fullmatch(pattern, key))
            ]
            if matches:  # VizieR marks the J2000 positions that it has computed with an underscore.
                found[role] = min(matches, key=lambda column: (not column.name.startswith("_"), not column.unit))
                break
    return found


def check(names: list[str], columns: dict[str, Column]) -> None:
    """Refuse a header that lacks a needed column, or leaves doubt about one."""
    listed = ", ".join(name.strip()[:30] for name in names[:12]) + ", ..." * (len(names) > 12)
    if "ra" not in columns or "dec" not in columns:
        lack = "declination" if "ra" in columns else "right ascension" if "dec" in columns else "coordinates"
        raise InputError(
            f"has no positions: its columns ({listed}) give no {lack}. It needs right ascension and declination, "
            "in columns such as ra and dec; in VizieR, export it again with _RAJ2000 and _DEJ2000."
        )
    if "magnitude" not in columns:
        raise InputError(f"has no magnitudes: none of its columns ({listed}) is mag, Vmag or phot_g_mean_mag")
    if plain(columns["ra"].name) != "rahms" and columns["ra"].unit == "hours" and _has_any(names, {"ram", "ramin"}):
        raise InputError("has the hours and minutes of right ascension in separate columns; join them, as 05:55:10")
    spelled = [name.strip() for name in names]
    for role, column in columns.items():
        if role != "name" and spelled.count(column.name) > 1:
            raise InputError(f"has more than one column named {column.name}; rename or remove all but one")


def origin(names: list[str], columns: dict[str, Column]) -> str | None:
    """Whose names these are: "HYG", "HYG-like" if only the color says so, or "archive" for those that use degrees."""
    if "color" in columns and plain(columns["color"].name) in _HYG_COLORS:
        return "HYG" if _has_any(names, _HYG_OTHERS) else "HYG-like"
    ra = columns["ra"].name
    return "archive" if _has_any(names, {"photgmeanmag"}) or ra.startswith("_") or "icrs" in plain(ra) else None


def _has_any(names: list[str], keys: set[str]) -> bool:
    return not keys.isdisjoint(map(plain, names))

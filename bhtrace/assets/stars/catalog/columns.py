"""Recognizes a catalog's columns and their units from the names in its header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bhtrace.errors import InputError

_UNITS = {
    "degrees": "deg|degs|degrees?|dms|dd|ddmmss",
    "hours": "hh?|hrs?|hours?|hourangle|hms|hhmmss",
    "radians": "rad|radians?",
}
_SUFFIX = rf"(?:j?20000?|icrs)?(?P<unit>{'|'.join(_UNITS.values())})?(?:j?20000?|icrs)?"
STEMS = {"ra": "ra|rightascension|alpha", "dec": "dec?|decl|declination|delta"}
_VISUAL = "(?:vmag|magv|vmagnitude|magnitudev|visualmag(?:nitude)?|fluxv)(?:mag)?"
# Patterns of plain names that leave no doubt, best first.
_SURE = {
    "ra": [rf"(?:ra|rightascension){_SUFFIX}", rf"alpha(?=.){_SUFFIX}"],
    "dec": [rf"(?:dec|de(?=.)|decl|declination){_SUFFIX}|dec?(?:j2000)?d", rf"delta(?=.){_SUFFIX}"],
    "magnitude": [
        _VISUAL,
        "(?:app|apparent)?mag(?:nitude)?(?:mag)?",
        "(?:photgmeanmag|gmag|magg|fluxg|hpmag|vtmag)(?:mag)?",
    ],
    "color": ["(?:bv|ci(?=.)|colou?rindex)(?:bv|colou?r|index|mag)?", "bprp(?:mag)?"],
    "name": ["proper(?:name)?", "(?:star)?name", "mainid|identifier"],
}
# These names also stand for other things, such as a velocity, a spectral index or a radius.
_WEAK = {"ra": "alpha|rad|ra1", "dec": "de|delta|dec?1", "magnitude": "v", "color": "ci", "name": "star"}
# The archives' standard descriptions of columns, which rank between the sure names and the weak ones.
_UCDS = {
    "ra": [r"pos[._]eq[._]ra[;_](meta\.)?main", r"pos[._]eq[._]ra"],
    "dec": [r"pos[._]eq[._]dec[;_](meta\.)?main", r"pos[._]eq[._]dec"],
    "magnitude": [r"phot\.mag;em\.opt\.v(;meta\.main)?", r"phot\.mag(;(em\.opt[.\w]*|stat\.mean|meta\.main))*"],
    "color": [r"phot\.color;em\.opt\.b;em\.opt\.v"],
    "name": [],
}
_PAIR = (
    r"(?:coord(?:s|inates?)?\d?|radec?|pos(?:ition)?|icrs|j2000)(?:icrs|fk5|j?2000|coord(?:s|inates)?|deg|hmsdms|d)*"
)
_BLUE = "bmag|magb|bmagnitude|magnitudeb|fluxb|b"
_MEANINGS = {"ra": "right ascension", "dec": "declination", "magnitude": "the magnitude", "color": "the color"}
_HYG_COLORS = {"ci", "colorindex"}


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # as the file spells it
    unit: str | None = None  # of an angle, if the file states it: degrees, hours or radians
    parts: tuple[int, ...] = ()  # the columns of an angle's minutes and seconds
    sign: int | None = None  # the column of an angle's sign
    half: int | None = None  # 0 or 1, where a cell holds both coordinates
    minus: int | None = None  # the column to subtract, where a color comes from two magnitudes
    rivals: tuple[str, ...] = ()  # the other columns that could have been meant
    weak: bool = False  # whether its name could stand for something else


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.lower().replace("°", "deg"))


def angle_unit(text: str) -> str | None:
    """The unit that a word such as deg or "h:m:s" stands for."""
    if plain(text) == "d":
        return "degrees"
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, plain(text))), None)


def is_sign(name: str) -> bool:
    """Whether a column holds the sign of the declination, as the Yale catalog's DE- does."""
    stem = STEMS["dec"]
    marked = re.fullmatch(rf"(?:{stem})[ _]?[-+/±]+|\+/?-|±", name.strip().lower())
    return bool(marked or re.fullmatch(rf"(?:{stem})?(?:sign|sgn|ns)(?:{stem})?(?:j?2000)?", plain(name)))


def recognize(names: list[str], units: Sequence[str] = (), ucds: Sequence[str] = ()) -> dict[str, Column]:
    """The best column for each of ra, dec, magnitude, color and name that has one."""
    keys = ["" if is_sign(name) else plain(name) for name in names]
    found = {}
    for role in _SURE:
        if candidates := _candidates(role, names, keys, units, ucds):
            rivals = dict.fromkeys(column.name for column in candidates if column.name != candidates[0].name)
            found[role] = replace(candidates[0], rivals=tuple(rivals))
    pairs = [index for index, key in enumerate(keys) if re.fullmatch(_PAIR, key)]
    if pairs and not all(role in found and not found[role].weak for role in ("ra", "dec")):
        first, *others = (names[index].strip() for index in pairs)
        unit = "degrees" if keys[pairs[0]].endswith("deg") else None
        found["ra"] = Column(pairs[0], first, unit, half=0, rivals=tuple(others))
        found["dec"] = Column(pairs[0], first, half=1)
    if "color" not in found and (color := _difference(names, keys, found.get("magnitude"))):
        found["color"] = color
    return found


def _candidates(
    role: str, names: list[str], keys: list[str], units: Sequence[str], ucds: Sequence[str]
) -> list[Column]:
    """The columns that could have a role, best first."""
    described = ["" if re.search("19[05]0", key) else ucd.lower() for key, ucd in zip(keys, ucds, strict=False)]
    tests = [(pattern, keys) for pattern in _SURE[role]] + [(pattern, described) for pattern in _UCDS[role]]
    if role != "magnitude" or not {"u", "w"} <= set(keys) or "b" in keys:  # U, V and W are a star's velocity.
        tests.append((_WEAK[role], keys))
    found = []
    for pattern, texts in tests:
        matches = []
        for index, text in enumerate(texts):
            if match := re.fullmatch(pattern, text):
                stated = units[index].strip() if index < len(units) else ""
                weak = pattern == _WEAK[role] and role != "color" and plain(stated) != "mag"
                if "/" in stated or "-1" in stated or (weak and index < len(ucds) and ucds[index]):
                    continue  # The file says that it is a rate, or some other quantity.
                named = "d" if role == "dec" and re.fullmatch("dec?(j2000)?d", text) else match.groupdict().get("unit")
                unit = angle_unit(stated) or angle_unit(named or "")
                matches.append(Column(index, names[index].strip(), unit, weak=weak))
        # VizieR marks the J2000 positions that it has computed with an underscore.
        found += sorted(matches, key=lambda column: (not column.name.startswith("_"), not column.unit))
    return found


def _difference(names: list[str], keys: list[str], magnitude: Column | None) -> Column | None:
    """A color from two magnitudes: B and V, or Gaia's BP and RP."""
    if magnitude and re.fullmatch(f"{_VISUAL}|v", keys[magnitude.index]):
        for index, key in enumerate(keys):
            latitude = key == "b" and ((names[index].strip() == "b" and "l" in keys) or keys[magnitude.index] != "v")
            if re.fullmatch(f"(?:{_BLUE})(?:mag)?", key) and not latitude:
                return Column(index, names[index].strip(), minus=magnitude.index, weak=key == "b")
    for blue, red in ("photbpmeanmag", "photrpmeanmag"), ("bpmag", "rpmag"):
        if blue in keys and red in keys:
            return Column(keys.index(blue), "bp_rp", minus=keys.index(red))
    return None


def choices(names: list[str], columns: dict[str, Column]) -> list[str]:
    """A remark that says which columns were taken, if there was a choice or a doubtful name."""
    taken = []
    for role, meaning in _MEANINGS.items():
        if (column := columns.get(role)) and (column.rivals or column.weak):
            less = "" if column.minus is None else f" minus {names[column.minus].strip()}"
            rivals = f" (not {', '.join(column.rivals[:4])})" if column.rivals else ""
            taken.append(f"{column.name}{less} as {meaning}{rivals}")
    return [f"took {', '.join(taken)}; to use another column, rename or remove these"] if taken else []


def check(names: list[str], columns: dict[str, Column]) -> None:
    """Refuse a header that lacks a needed column."""
    listed = ", ".join(name.strip()[:30] for name in names[:12]) + ", ..." * (len(names) > 12)
    if "ra" not in columns or "dec" not in columns:
        lack = "declination" if "ra" in columns else "right ascension" if "dec" in columns else "coordinates"
        raise InputError(
            f"has no positions: its columns ({listed}) give no {lack}. It needs right ascension and declination, "
            "in columns such as ra and dec; in VizieR, export it again with _RAJ2000 and _DEJ2000."
        )
    if "magnitude" not in columns:
        velocity = "; its V is a velocity or another quantity" * _has_any(names, {"v"})
        raise InputError(f"has no magnitudes: none of its columns ({listed}) is mag, Vmag or phot_g_mean_mag{velocity}")


def check_repeats(names: list[str], columns: dict[str, Column]) -> None:
    """Refuse a name that several columns have, unless they are the parts of one angle."""
    for role, column in columns.items():
        own = {column.index, column.sign, *column.parts}
        if role != "name" and any(name.strip() == column.name for index, name in enumerate(names) if index not in own):
            raise InputError(f"has more than one column named {column.name}; rename or remove all but one")


def origin(names: list[str], columns: dict[str, Column]) -> str | None:
    """Whose names these are: "HYG", or "archive" for those that use degrees."""
    if _has_any(names, _HYG_COLORS) or _has_any(names, {"proper", "propername"}):
        return "HYG"
    ra = columns["ra"].name
    return "archive" if _has_any(names, {"photgmeanmag"}) or ra.startswith("_") or "icrs" in plain(ra) else None


def _has_any(names: list[str], keys: set[str]) -> bool:
    return not keys.isdisjoint(map(plain, names))

"""Chooses a catalog's columns, by their names and by whatever the file declares about them."""

import re
from dataclasses import dataclass, replace

from bhtrace.assets.stars.catalog.fields import ANGLE_UNITS, JANSKYS_AT_ZERO, Field, angle_unit, plain
from bhtrace.assets.stars.catalog.frames import J2000, Frame, frame_named
from bhtrace.assets.stars.catalog.notes import clauses
from bhtrace.errors import InputError
from bhtrace.languages import Message, and_joined, listed, message, message_in, sentences

_SUFFIX = rf"(?:j?20000?|icrs)?(?P<unit>{'|'.join(ANGLE_UNITS.values())})?(?:j?20000?|icrs)?"
STEMS = {"ra": "ra|rightascension|alpha", "dec": "dec?|decl|declination|delta"}
_VISUAL = "(?:vmag|magv|vmagnitude|magnitudev|visualmag(?:nitude)?|fluxv)(?:mag)?"
# As in coord.ra, RAmdeg, raMean and RAB1950.
_SURVEY = r"(?!de$)(?:(?:sky)?coords?|obj|target|mean|s)?(?:%s)(?:m(?=deg)|mean|obj|epoch|b?19[05]0)?" + _SUFFIX
_GALACTIC = r"g(?:al(?:actic)?)?(?:%s)(?P<unit>deg)?"
_FRAMES = {  # that plain names suggest
    "1950": frame_named("", 1950),
    "1900": frame_named("", 1900),
    "2000|icrs": J2000,
    "^(?:g(?:al|l|b)|[lb](?:ii|deg)?$)": Frame("galactic"),
}
# Patterns of plain names that leave no doubt, best first.
_SURE = {
    "ra": [rf"(?:ra|rightascension){_SUFFIX}", rf"alpha(?=.){_SUFFIX}", _SURVEY % "ra", _GALACTIC % "lon(?:gitude)?|l"],
    "dec": [
        rf"(?:dec|de(?=.)|decl|declination){_SUFFIX}|dec?(?:j2000)?d",
        rf"delta(?=.){_SUFFIX}",
        _SURVEY % "dec?",
        _GALACTIC % "lat(?:itude)?|b",
    ],
    "magnitude": [
        _VISUAL,
        "(?:app|apparent)?mag(?:nitude)?(?:mag)?",
        "(?:photgmeanmag|gmag|magg|fluxg|hpmag|vtmag)(?:mag)?",
    ],
    "color": ["(?:bv|ci(?=.)|colou?rindex)(?:bv|colou?r|index|mag)?", "bprp(?:mag)?"],
    "name": ["proper(?:name)?", "(?:star)?name", "mainid|identifier"],
}
# These names also stand for other things, such as a velocity, a spectral index or a radius.
_WEAK = {
    "ra": "alpha|rad|ra1|l(?:ii|deg)?",
    "dec": "de|delta|dec?1|b(?:ii|deg)?",
    "magnitude": "v",
    "color": "ci",
    "name": "star",
}
# The archives' standard descriptions of columns, which rank between the sure names and the weak ones.
_UCDS = {
    "ra": [r"pos[._]eq[._]ra[;_](meta\.)?main", r"pos[._]\w+[._](ra|lon)([;_](meta\.)?main)?"],
    "dec": [r"pos[._]eq[._]dec[;_](meta\.)?main", r"pos[._]\w+[._](dec|lat)([;_](meta\.)?main)?"],
    "magnitude": [
        r"phot\.mag;em\.opt\.v(;meta\.main)?",
        r"phot\.mag(;(em\.opt[.\w]*|stat\.mean|meta\.main))*",
        r"phot\.flux[.\w]*;em\.opt\.v(;meta\.main)?",
    ],
    "color": [r"phot\.color;em\.opt\.b;em\.opt\.v"],
    "name": [],
}
_B_FLUX = 4260 / JANSKYS_AT_ZERO  # of magnitude 0 in B, over that in V: Bessell 1979, PASP 91, 589
_PAIR = (
    r"(?:coord(?:s|inates?)?\d?|radec?|pos(?:ition)?|icrs|j2000)(?:icrs|fk5|j?2000|coord(?:s|inates)?|deg|hmsdms|d)*"
)
_BLUE = "bmag|magb|bmagnitude|magnitudeb|fluxb|b"
_HYG_COLORS = {"ci", "colorindex"}


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # as the file spells it
    unit: str | None = None  # of an angle, if the file states it: degrees, hours or radians
    scale: float = 1  # from its values to that unit, to magnitudes, or to fluxes in which magnitude 0 has 1
    flux: bool = False
    declared: bool = False  # whether the unit comes from more than its name
    frame: Frame = J2000
    parts: tuple[int, ...] = ()  # the columns of an angle's minutes and seconds
    sign: int | None = None  # the column of an angle's sign
    half: int | None = None  # 0 or 1, where a cell holds both coordinates
    minus: "Column | None" = None  # the column to subtract, where a color comes from two magnitudes
    rivals: tuple[str, ...] = ()  # the other columns that could have been meant
    weak: bool = False  # whether its name could stand for something else


def is_sign(name: str) -> bool:
    """Whether a column holds the sign of the declination, as the Yale catalog's DE- does."""
    stem = STEMS["dec"]
    marked = re.fullmatch(rf"(?:{stem})[ _]?[-+/±]+|\+/?-|±", name.strip().lower())
    return bool(marked or re.fullmatch(rf"(?:{stem})?(?:sign|sgn|ns)(?:{stem})?(?:j?2000)?", plain(name)))


def recognize(fields: list[Field]) -> dict[str, Column]:
    """The best column for each of ra, dec, magnitude, color and name that has one. Any longitude counts as ra."""
    keys = ["" if is_sign(field.name) else plain(field.name) for field in fields]
    candidates = {role: _candidates(role, fields, keys) for role in _SURE}
    frame = next((ra.frame for ra in candidates["ra"] for dec in candidates["dec"] if dec.frame == ra.frame), None)
    for role in ("ra", "dec"):
        candidates[role] = [each for each in candidates[role] if each.frame == (frame or J2000)]
    found = {}
    for role, columns in candidates.items():
        if columns:
            rivals = dict.fromkeys(column.name for column in columns if column.name != columns[0].name)
            found[role] = replace(columns[0], rivals=tuple(rivals))
    pairs = [index for index, key in enumerate(keys) if re.fullmatch(_PAIR, key)]
    if pairs and (frame != J2000 or found["ra"].weak or found["dec"].weak):
        first, *others = (fields[index] for index in pairs)
        unit = angle_unit(first.unit) or ("degrees" if keys[pairs[0]].endswith("deg") else None)
        pair = Column(pairs[0], first.name.strip(), frame=first.frame_of_position(None, True))
        found["ra"] = replace(pair, unit=unit, half=0, rivals=tuple(other.name.strip() for other in others))
        found["dec"] = replace(pair, unit=unit if unit == "radians" else None, half=1)
    if "color" not in found and (color := _difference(fields, keys, found.get("magnitude"))):
        found["color"] = color
    return found


def _candidates(role: str, fields: list[Field], keys: list[str]) -> list[Column]:
    """The columns that could have a role, best first."""
    ucds = [field.ucd.lower() for field in fields]
    tests = [(pattern, keys) for pattern in _SURE[role]] + [(pattern, ucds) for pattern in _UCDS[role]]
    if role != "magnitude" or not {"u", "w"} <= set(keys) or "b" in keys:  # U, V and W are a star's velocity.
        tests.append((_WEAK[role], keys))
    found: dict[int, Column] = {}
    for pattern, texts in tests:
        matches = [(index, match) for index, text in enumerate(texts) if (match := re.fullmatch(pattern, text))]
        columns = []
        for index, match in matches:
            weak = pattern == _WEAK[role] and role != "color" and plain(fields[index].unit) != "mag"
            named = "d" if role == "dec" and re.fullmatch("dec?(j2000)?d", match[0]) else match.groupdict().get("unit")
            if index not in found and (column := _column(role, fields, index)):
                columns.append(replace(column, unit=column.unit or angle_unit(named or ""), weak=weak))
        # VizieR marks the J2000 positions that it has computed with an underscore.
        found |= {each.index: each for each in sorted(columns, key=lambda each: (each.name[:1] != "_", not each.unit))}
    ranked = list(found.values())
    # A column that is declared to be the one beats another that only has the name.
    if ranked and _UCDS[role] and not _is_confirmed(fields[ranked[0].index]):
        ranked.sort(key=lambda column: not re.fullmatch(_UCDS[role][0], ucds[column.index]))
    if role in ("ra", "dec"):
        for place, column in enumerate(ranked):
            named = next((frame for pattern, frame in _FRAMES.items() if re.search(pattern, keys[column.index])), None)
            ranked[place] = replace(column, frame=fields[column.index].frame_of_position(named, len(ranked) == 1))
        ranked.sort(key=lambda column: (column.frame.plane != "", column.weak, column.frame != J2000))
    return ranked


def _is_confirmed(field: Field) -> bool:
    """Whether more than its name speaks for a column. SDSS's gmag is described as B, and rightly so."""
    other_band = re.search(r"em\.(?:opt\.[ubri]\b|ir|uv)", field.ucd.lower()) and plain(field.name) != "gmag"
    return field.name.startswith("_") or (bool(field.ucd) and not other_band)


def _column(role: str, fields: list[Field], index: int) -> Column | None:
    field = fields[index]
    if not (reading := field.reading(role)):
        return None
    unit = angle_unit(field.unit) or ("degrees" if reading[0] != 1 else None) if role in ("ra", "dec") else None
    return Column(index, field.name.strip(), unit, *reading, declared=bool(unit))


def _difference(fields: list[Field], keys: list[str], magnitude: Column | None) -> Column | None:
    """A color from two magnitudes: B and V, or Gaia's BP and RP."""
    if magnitude and re.fullmatch(f"{_VISUAL}|v", keys[magnitude.index]):
        for index, key in enumerate(keys):
            latitude = key == "b" and (
                (fields[index].name.strip() == "b" and "l" in keys) or keys[magnitude.index] != "v"
            )
            if (
                re.fullmatch(f"(?:{_BLUE})(?:mag)?", key)
                and not latitude
                and (blue := _column("magnitude", fields, index))
            ):
                return replace(blue, minus=magnitude, weak=key == "b", scale=blue.scale / (_B_FLUX if blue.flux else 1))
    for pair in ("photbpmeanmag", "photrpmeanmag"), ("bpmag", "rpmag"):
        blue, red = (_column("magnitude", fields, keys.index(key)) if key in keys else None for key in pair)
        if blue and red:
            return replace(blue, name="bp_rp", minus=red)
    return None


def choices(columns: dict[str, Column]) -> list[str]:
    """A remark that says which columns were taken, if there was a choice or a doubtful name."""
    taken = [
        _choice(role, column)
        for role in ("ra", "dec", "magnitude", "color")
        if (column := columns.get(role)) and (column.rivals or column.weak)
    ]
    # Translators: The choices are a list, such as "RAJ2000 as right ascension (not RA), V as the magnitude".
    remark = message("took {choices}; to use another column, rename or remove these", choices=listed(taken))
    return [remark] if taken else []


def _choice(role: str, column: Column) -> Message:
    name = column.name
    if column.minus:
        name = message("{first} minus {second}", first=name, second=column.minus.name)
    # Translators: Each of these is an item in a list of the columns that bhtrace took from a table.
    choice = {
        "ra": message("{column} as right ascension", column=name),
        "dec": message("{column} as declination", column=name),
        "magnitude": message("{column} as the magnitude", column=name),
        "color": message("{column} as the color", column=name),
    }[role]
    rivals = ", ".join(column.rivals[:4])
    return message("{choice} (not {columns})", choice=choice, columns=rivals) if rivals else choice


def check(fields: list[Field], columns: dict[str, Column]) -> None:
    """Refuse a header that lacks a needed column."""
    names = [field.name for field in fields]
    shown = ", ".join(name.strip()[:30] for name in names[:12]) + ", ..." * (len(names) > 12)
    if "ra" not in columns or "dec" not in columns:
        if "ra" in columns:
            lack = message_in(
                "follows a file's name", "has no positions: its columns ({columns}) give no declination", columns=shown
            )
        elif "dec" in columns:
            lack = message_in(
                "follows a file's name",
                "has no positions: its columns ({columns}) give no right ascension",
                columns=shown,
            )
        else:
            lack = message_in(
                "follows a file's name", "has no positions: its columns ({columns}) give no coordinates", columns=shown
            )
        advice = message_in(
            "about a catalog",
            "It needs right ascension and declination, in columns such as ra and dec; in VizieR, "
            "export it again with _RAJ2000 and _DEJ2000.",
        )
        raise InputError(sentences(clauses(lack, _declarations(fields, "^(?:ra|de)")), advice))
    if "magnitude" not in columns:
        lack = message_in(
            "follows a file's name",
            "has no magnitudes: none of its columns ({columns}) is an apparent magnitude, such as mag, "
            "Vmag or phot_g_mean_mag",
            columns=shown,
        )
        velocity = message_in("about a catalog", "its V is a velocity or another quantity")
        raise InputError(
            clauses(lack, velocity if _has_any(names, {"v"}) else "", _declarations(fields, "mag|flux|^v$"))
        )


def _declarations(fields: list[Field], pattern: str) -> str:
    """What the file says of the columns with such names, which may be why they were not taken."""
    # Translators: This is an item in a list of what a table declares, such as "Vmag as km/s".
    phrases = [
        message(
            "{column} as {kind}", column=field.name.strip()[:30], kind=and_joined([field.unit[:60], field.ucd[:60]])
        )
        for field in fields
        if (field.unit or field.ucd) and re.search(pattern, plain(field.name))
    ]
    return message_in("about a catalog", "it declares {columns}", columns=listed(phrases[:4])) if phrases else ""


def check_repeats(names: list[str], columns: dict[str, Column]) -> None:
    """Refuse a name that several columns have, unless they are the parts of one angle."""
    for role, column in columns.items():
        own = {column.index, column.sign, *column.parts}
        if role != "name" and any(name.strip() == column.name for index, name in enumerate(names) if index not in own):
            raise InputError(
                message_in(
                    "follows a file's name",
                    "has more than one column named {column}; rename or remove all but one",
                    column=column.name,
                )
            )


def origin(names: list[str], columns: dict[str, Column]) -> str | None:
    """Whose names these are: "HYG", or "archive" for those that use degrees."""
    if _has_any(names, _HYG_COLORS) or _has_any(names, {"proper", "propername"}):
        return "HYG"
    ra = columns["ra"].name
    return "archive" if _has_any(names, {"photgmeanmag"}) or ra.startswith("_") or "icrs" in plain(ra) else None


def _has_any(names: list[str], keys: set[str]) -> bool:
    return not keys.isdisjoint(map(plain, names))

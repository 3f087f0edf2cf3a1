"""What a file declares about a column: its unit, what it holds, and its frame. Any of these beats its name."""

import re
import warnings
from contextlib import suppress
from typing import NamedTuple

from bhtrace.assets.stars.catalog.frames import J2000, Frame, frame_named

ANGLE_UNITS = {
    "degrees": "deg|degs|degrees?|dms|dd|ddmmss",
    "hours": "hh?|hrs?|hours?|hourangle|hms|hhmmss",
    "radians": "rad|radians?",
}
_MAGNITUDES = r"(?:ab|vega|st)?(?:mag(?:nitude)?s?)?(?:ab|vega|st)?|m|none|null|unitless|dimensionless"
JANSKYS_AT_ZERO = 3640  # magnitude in V: Bessell 1979, PASP 91, 589. AB magnitudes differ by 0.003.
# For each role, what the UCD of its column must contain, and what it must not.
_FITTING_UCDS = {
    "ra": (r"pos[._](eq|galactic|ecliptic|supergalactic)(?![._](dec|lat))|^pos$", r"stat\.error|arith\.diff"),
    "dec": (r"pos[._](eq|galactic|ecliptic|supergalactic)(?![._](ra|lon))|^pos$", r"stat\.error|arith\.diff"),
    "magnitude": (r"phot(?![._](color|ci))", r"magabs|stat\.error|arith\.diff|\.(bc|distmod|sb|calib)"),
    "color": ("phot", r"stat\.error|excess"),
}
_PLANE = re.compile(r"pos[._](eq|galactic|ecliptic|supergalactic)[._](?:ra|dec|lon|lat)")


class Field(NamedTuple):
    name: str
    unit: str = ""
    ucd: str = ""  # the Unified Content Descriptor, the archives' standard words for what a column holds
    frame: Frame | None = None  # the column's own
    table_frame: Frame | None = None

    def reading(self, role: str) -> tuple[float, bool] | None:
        """The factor for its values, and whether they are fluxes. None means that it is declared as something else."""
        ucd = self.ucd.lower().replace("meta.main", "").strip("; ")
        if role == "name":
            return 1, False
        if re.match(r"[a-z]+[._]|error", ucd) and (
            not re.search(_FITTING_UCDS[role][0], ucd) or re.search(_FITTING_UCDS[role][1], ucd)
        ):
            return None
        if role in ("ra", "dec"):
            return (1, False) if not self.unit or angle_unit(self.unit) else _by_astropy(self.unit, role)
        if re.fullmatch(_MAGNITUDES, plain(self.unit)):
            return None if re.search(r"phot\.(flux|count)", ucd) and "mag" not in self.unit else (1, False)
        return _by_astropy(self.unit, role)

    def frame_of_position(self, named: Frame | None, alone: bool) -> Frame:
        """`named` is the frame that its name suggests, and `alone` says that the table has no other position."""
        described = frame_named(match[1]) if (match := _PLANE.search(self.ucd.lower())) else None
        if self.frame and (not described or described.plane == self.frame.plane):
            return self.frame
        guess = described if described and described.plane != (named or J2000).plane else named
        # A table may give positions in several frames, so its own does not cover a column that is named for another.
        covered = not guess or guess.plane or (alone and guess == J2000)
        if self.table_frame and self.table_frame.plane == (guess or J2000).plane and covered:
            return self.table_frame
        return guess or J2000


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.lower().replace("°", "deg"))


def angle_unit(text: str) -> str | None:
    """The unit that a word such as deg or "h:m:s" stands for."""
    if plain(text) == "d":
        return "degrees"
    return next((unit for unit, pattern in ANGLE_UNITS.items() if re.fullmatch(pattern, plain(text))), None)


def _by_astropy(text: str, role: str) -> tuple[float, bool] | None:
    """The factor to degrees, to magnitudes, or to fluxes in which magnitude 0 has 1."""
    with suppress(ImportError), warnings.catch_warnings(action="ignore"):
        from astropy import units

        spellings = (units.Unit(text[:100], format=form, parse_strict="silent") for form in ("generic", "cds"))
        unit = next((unit for unit in spellings if not isinstance(unit, units.UnrecognizedUnit)), None)
        if role in ("ra", "dec"):
            if unit is None or unit == units.one:  # a remark, such as "sexagesimal"
                return None if "/" in text else (1, False)
            targets = [(units.deg, False), (4 * units.min, False)]  # The sky turns by a degree in four minutes.
        else:
            targets = [(units.mag, False)] + [(JANSKYS_AT_ZERO * units.Jy, True), (units.mgy, True)] * (role != "color")
        for target, flux in targets:
            if unit is not None and unit.is_equivalent(units.Unit(target)):
                return float(unit.to(units.Unit(target))), flux
    return None

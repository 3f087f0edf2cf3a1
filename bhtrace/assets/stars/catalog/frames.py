"""Systems of coordinates, and turning positions from any of them into J2000, which astropy does."""

import re
from typing import NamedTuple

import numpy as np

from bhtrace.errors import InputError
from bhtrace.extras import require
from bhtrace.languages import message, message_in

# Each system, and the words for it in FITS, VOTable and IPAC files and in UCDs.
_SYSTEMS = {
    "supergalactic": "super",
    "galactic": "gal|^g$",
    "ecliptic": "ecl|^ec?$",
    "icrs": "icr[sf]|gcrs|hcrs",
    "fk4noeterms": "fk4.?no",
    "fk4": "fk4|1950",
    "fk5": "fk5",
}
_ANY_EQUATOR = "|c|q|equ?|equatorial|celestial|j2000|barycentric"
_FIRST_FK5 = 1984  # By the FITS standard, an earlier equinox means FK4.


class Frame(NamedTuple):
    system: str = "icrs"
    equinox: str = ""  # such as B1950

    @property
    def plane(self) -> str:
        """The plane that latitude is measured from, or nothing for the equator."""
        return self.system if self.system in ("galactic", "supergalactic", "ecliptic") else ""


J2000 = Frame()  # ICRS and FK5 at that equinox differ by less than 0.1 arcseconds.


def frame_named(system: object, equinox: object = None) -> Frame | None:
    """The frame that a file's own words stand for, or None if it has neither word."""
    word = str(system or "").strip().lower()
    found = re.search(r"(?<![\d.])[12]\d{3}(?:\.\d*)?", str(equinox or ""))
    year = float(found[0]) if found else 0
    if not word and not year:
        return None
    name = next((name for name, pattern in _SYSTEMS.items() if re.search(pattern, word)), word)
    if re.fullmatch(_ANY_EQUATOR, name):
        name = "fk4" if 0 < year < _FIRST_FK5 else "fk5"
    if name.startswith("fk4"):
        return Frame(name, f"B{year or 1950:g}")
    if name in ("fk5", "ecliptic") and year not in (0, 2000):
        return Frame(name, f"J{year:g}")
    return J2000 if name == "fk5" else Frame(name)


def frame_in(keywords: dict[str, object]) -> Frame | None:
    """The frame that a table's keywords give, as the FITS standard spells them."""
    keywords = {name.upper(): value for name, value in keywords.items()}
    system = next((keywords[name] for name in ("RADESYS", "RADECSYS", "COORDSYS", "CSYS") if name in keywords), None)
    # EPOCH is the old name of EQUINOX, but newer files put the date of their observations in it.
    epoch = keywords.get("EPOCH")
    return frame_named(system, keywords.get("EQUINOX") or (epoch if re.match("B?19[05]0", str(epoch)) else None))


def in_j2000(longitude: np.ndarray, latitude: np.ndarray, frame: Frame) -> tuple[np.ndarray, np.ndarray, str]:
    """Right ascension and declination in degrees, and a remark on what was done."""
    name = " ".join(filter(None, (frame.plane or frame.system.upper(), frame.equinox)))
    if frame.system not in _SYSTEMS:
        raise InputError(
            message_in(
                "follows a file's name",
                "gives positions in the system {system}; export them as J2000, ICRS or galactic",
                system=name[:30],
            )
        )
    # Translators: The system is a name that astronomers' files use, such as FK4 B1950 or galactic.
    given = message_in("follows a file's name", "gives {system} positions", system=name)
    require("astropy", message_in("subject of 'needs'", "Turning them into J2000"), given)
    from astropy.coordinates import SkyCoord

    equinox = {"equinox": frame.equinox} if frame.equinox else {}
    system = frame.system.replace("ecliptic", "barycentricmeanecliptic")
    stars = SkyCoord(longitude, np.clip(latitude, -90, 90), unit="deg", frame=system, **equinox).icrs
    return stars.ra.deg, stars.dec.deg, message("its {system} positions were turned into J2000", system=name)

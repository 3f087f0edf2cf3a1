"""Finding a cube's six faces in a folder by their names."""

import logging
import os
import re
from collections.abc import Hashable
from pathlib import Path

from bhtrace.assets import cache
from bhtrace.assets.images.formats import SUFFIXES
from bhtrace.assets.images.pictures import Picture, read_picture
from bhtrace.errors import InputError
from bhtrace.languages import message

Naming = tuple[str, ...]  # a pattern for each face; bars part the spellings of one name

_SIGNS = ("pos", "p", r"\+"), ("neg", "n", "-")
_WORDS: tuple[Naming, ...] = (  # in the order of cube.FACES
    ("px", "nx", "py", "ny", "pz", "nz"),
    tuple(f"{sign}{axis}|{sign}(?:itive|ative)?[-_ ]?{axis}" for axis in "xyz" for sign in ("pos", "neg")),
    ("right|rt", "left|lf", "top|up", "bottom|down|dn|bot", "front|ft|forward|fr", "back|bk|rear"),
    tuple(
        f"{axis}{word}|{axis}[-_ ]?(?:{word}(?:itive|ative)?|{letter})" for axis in "xyz" for word, letter, _ in _SIGNS
    ),
    ("east", "west", "up|top", "down|bottom", "north", "south"),
)
_LETTERS: tuple[Naming, ...] = (
    ("r", "l", "u", "d", "f", "b"),
    tuple(f"{sign}{axis}|{axis}{sign}" for axis in "xyz" for _, _, sign in _SIGNS),
)
_NUMBERS = tuple(tuple(f"name-{index}|0*{index}" for index in range(first, first + 6)) for first in (0, 1))
_START, _END = r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z])|(?=[-+]))", r"(?![a-z])"  # of a word
# Where a face's name may stand in a file's, from the surest place to the least sure.
_SEARCHES = (
    (_START + "{}$", _WORDS),  # sky_right, skyRight
    (r"{}[\W_]*\d*$", _WORDS),  # skyright, sky_right1
    ("^{}", _WORDS),  # right_sky
    (_START + "{}" + _END, _WORDS),  # sky_right_large
    (_START + "{}$", _LETTERS),  # sky_r, sky+x
    (r"(?<!\d){}$", _NUMBERS),  # sky0
    ("{}$", _LETTERS),  # skyr
    (r"(?<!\d){}(?!\d)", _NUMBERS),  # 0_sky
)


def read_faces(folder: Path) -> tuple[list[Picture], bool]:
    """The faces, and whether their names say which is which. Numbers do not."""
    files, named = _face_files(folder)
    faces = []
    for file in files:
        faces.append(face := read_picture(file, one_of=len(files)))
        if face.size[0] != face.size[1]:
            raise InputError(
                message(
                    "a cube's faces must be square, but {path} is {size}", path=file, size="{}x{}".format(*face.size)
                )
            )
    if len({face.size for face in faces}) > 1:
        sizes = ", ".join(f"{file.name} {face.size[0]}" for file, face in zip(files, faces, strict=True))
        logging.getLogger("bhtrace").warning(
            message("{name}: faces of unequal size are scaled to match ({sizes})", name=folder.name, sizes=sizes)
        )
    return faces, named


def sky_stamp(name: str) -> Hashable:
    """A value that changes when the file does, or any face in the folder."""
    if not os.path.isdir(name):
        return cache.stamp(name)
    try:
        return tuple((file.name, cache.stamp(str(file))) for file in face_files(Path(name)))
    except InputError:
        return None


def face_files(folder: Path) -> list[Path]:
    return _face_files(folder)[0]


def _face_files(folder: Path) -> tuple[list[Path], bool]:
    try:
        names = sorted(name for name in os.listdir(folder) if name.lower().endswith(SUFFIXES) and name[0] != ".")
    except OSError as error:
        raise InputError(
            message("cannot read the folder {folder}: {cause}", folder=folder, cause=error.strerror)
        ) from None
    searches = [{naming: _matches(naming, place, names) for naming in namings} for place, namings in _SEARCHES]
    options = [(naming, found, matches) for matches in searches for naming, found in matches.items()]
    naming, found, matches = max(options, key=lambda option: sum(map(bool, option[1])))
    if not any(found) or (sum(map(bool, found)) < 3 and matches is not searches[0]):
        # Translators: The names of the files stay as they are, from px to back.
        raise InputError(
            message(
                "the folder {folder} has no cube faces: it needs six pictures named px nx py ny pz nz, posx to negz, "
                "right left top bottom front back, or name-0 to name-5",
                folder=folder,
            )
        )
    if missing := [face.split("|")[0].lstrip("\\") for face, files in zip(naming, found, strict=True) if not files]:
        raise InputError(
            message(
                "the folder {folder} has no picture for the cube's face {names}",
                folder=folder,
                names=", ".join(missing),
            )
        )
    rivals = [] if naming in _NUMBERS else matches.values()
    rival = next((other for other in rivals if all(other) and sorted(other) != sorted(found)), found)
    for files, others in zip(found, rival, strict=True):
        if len(both := sorted({*files, *others})) > 1:
            raise InputError(
                message(
                    "the folder {folder} has both {first} and {second} for one face; keep only one",
                    folder=folder,
                    first=both[0],
                    second=both[1],
                )
            )
    return [folder / files[0] for files in found], naming not in _NUMBERS


def _matches(naming: Naming, place: str, names: list[str]) -> list[list[str]]:
    """The files for each face. A name that fits two goes to the last and longest: skyleft is not skyle_ft."""
    found: list[list[str]] = [[] for _ in naming]
    for name in names:
        stem = os.path.splitext(name)[0].strip()
        hits = [
            (hit.end(1), len(hit[1]), index)
            for index, face in enumerate(naming)
            for hit in re.finditer(place.format(f"((?i:{face}))"), stem)
        ]
        if hits:
            found[max(hits)[2]].append(name)
    return found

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

_NAMINGS = (  # in the order of cube.FACES; bars part the spellings of one name
    ("px", "nx", "py", "ny", "pz", "nz"),
    tuple(f"{sign}{axis}|{sign}(?:itive|ative)?[-_ ]?{axis}" for axis in "xyz" for sign in ("pos", "neg")),
    ("right|rt", "left|lf", "top|up", "bottom|down|dn", "front|ft", "back|bk"),
    tuple(f"name-{index}|0*{index}" for index in range(6)),
)
_HINT = "px nx py ny pz nz, posx to negz, right left top bottom front back, or name-0 to name-5"


def read_faces(folder: Path) -> list[Picture]:
    files = face_files(folder)
    faces = []
    for file in files:
        faces.append(face := read_picture(file, one_of=len(files)))
        if face.size[0] != face.size[1]:
            raise InputError(f"a cube's faces must be square, but {file} is {face.size[0]}x{face.size[1]}")
    if len({face.size for face in faces}) > 1:
        sizes = ", ".join(f"{file.name} {face.size[0]}" for file, face in zip(files, faces, strict=True))
        logging.getLogger("bhtrace").warning("%s: faces of unequal size are scaled to match (%s)", folder.name, sizes)
    return faces


def sky_stamp(name: str) -> Hashable:
    """A value that changes when the file does, or any face in the folder."""
    if not os.path.isdir(name):
        return cache.stamp(name)
    try:
        return tuple((file.name, cache.stamp(str(file))) for file in face_files(Path(name)))
    except InputError:
        return None


def face_files(folder: Path) -> list[Path]:
    try:
        names = sorted(name for name in os.listdir(folder) if name.lower().endswith(SUFFIXES) and name[0] != ".")
    except OSError as error:
        raise InputError(f"cannot read the folder {folder}: {error.strerror}") from None
    matches = {naming: [[name for name in names if _names(face, name)] for face in naming] for naming in _NAMINGS}
    naming, found = max(matches.items(), key=lambda item: sum(map(bool, item[1])))
    if not any(found):
        raise InputError(f"the folder {folder} has no cube faces: it needs six pictures named {_HINT}")
    if missing := [face.split("|")[0] for face, files in zip(naming, found, strict=True) if not files]:
        raise InputError(f"the folder {folder} has no picture for the cube's face {', '.join(missing)}")
    rival = next((other for other in matches.values() if all(other) and sorted(other) != sorted(found)), found)
    for files, others in zip(found, rival, strict=True):
        if len(both := sorted({*files, *others})) > 1:
            raise InputError(f"the folder {folder} has both {both[0]} and {both[1]} for one face; keep only one")
    return [folder / files[0] for files in found]


def _names(face: str, name: str) -> bool:
    """Whether a file's name ends with the face's, as a word: sky_right, skyRight or sky3."""
    stem = os.path.splitext(name)[0].strip()
    start = r"(?<!\d)" if face[-1].isdigit() else r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    return bool(re.search(f"{start}(?i:{face})$", stem))

"""Radio pictures as FITS files, laid out as eht-imaging writes and reads them.

Stokes I is the primary image, and Q and U are extensions. The last extension, SCENE, is a list of the scene's bytes
in UTF-8, because a header can hold only ASCII. With astropy, `fits.getdata(path, "SCENE").tobytes().decode()` reads it.
"""

import re
import unicodedata
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.physics.radio import FREQUENCY, SOURCES, janskys, pixel_angle, source_at
from bhtrace.scene import Scene
from bhtrace.scene.schema import RADIO_DISKS

_BLOCK = 2880  # bytes; every header, and the data after it, fills a whole number of blocks
_MICROARCSECONDS_PER_DEGREE = 3.6e9

_Value = bool | int | float | str


def check_for_fits(scene: Scene, path: Path) -> None:
    """Raises InputError unless the scene is one flat picture of radio light."""
    if scene.disk.model not in RADIO_DISKS:
        raise InputError(
            f"cannot write {path}: FITS holds radio light, so disk.model must be {' or '.join(RADIO_DISKS)}"
        )
    if (scene.camera.projection, scene.camera.stereo) != ("pinhole", "none"):
        raise InputError(
            f"cannot write {path}: FITS holds one flat picture, so it needs a pinhole camera without stereo"
        )


def fits_of(renderer: Renderer, scene: Scene, size: Size, quality: str, scene_text: str) -> bytes:
    """A hole at the distance of M87* or Sgr A* gets its name and place, which eht-imaging needs to match its data."""
    angle, source = pixel_angle(scene, size), source_at(scene.hole.distance)
    stokes = renderer.stokes(scene, size, quality).astype(float) * janskys(scene, angle * angle)
    name = next((name for name, known in SOURCES.items() if known is source), "bhtrace")
    return encode_fits(stokes, angle, name, source.position if source else (0.0, 0.0), FREQUENCY, scene_text)


def encode_fits(
    stokes: np.ndarray, pixel_size: float, source: str, position: tuple[float, float], frequency: float, scene_text: str
) -> bytes:
    """`stokes` is (H, W, 3): I, Q and U in janskys per pixel, with north in row 0 and east on the left.

    `pixel_size` is in microarcseconds, `position` is the center's right ascension and declination in degrees, and
    `frequency` is in hertz.
    """
    height, width, _ = stokes.shape
    ra, dec = float(position[0]) % 360, float(position[1])
    step = float(pixel_size) / _MICROARCSECONDS_PER_DEGREE
    cards: dict[str, _Value] = {"OBJECT": source, "ORIGIN": "bhtrace", "BUNIT": "JY/PIXEL", "RADESYS": "ICRS"}
    cards |= {"CTYPE1": "RA---SIN", "CUNIT1": "deg", "CRVAL1": ra, "CRPIX1": (width + 1) / 2, "CDELT1": -step}
    cards |= {"CTYPE2": "DEC--SIN", "CUNIT2": "deg", "CRVAL2": dec, "CRPIX2": (height + 1) / 2, "CDELT2": step}
    cards |= {"OBSRA": ra, "OBSDEC": dec, "FREQ": float(frequency), "POLCCONV": "IAU"}
    # FITS stores the bottom row first. eht-imaging tells the images apart by their STOKES cards, not by their names.
    parts = [
        _header_and_data(name, stokes[::-1, :, index].astype(">f4"), cards | {"STOKES": name}, primary=index == 0)
        for index, name in enumerate("IQU")
    ]
    if scene_text:  # eht-imaging passes over an extension with one axis, but fails on an empty one.
        parts.append(_header_and_data("SCENE", np.frombuffer(scene_text.encode(errors="replace"), np.uint8), {}))
    return b"".join(parts)


def _header_and_data(name: str, data: np.ndarray, cards: dict[str, _Value], primary: bool = False) -> bytes:
    """The standard fixes the order of the first cards."""
    header: dict[str, _Value] = {"SIMPLE": True} if primary else {"XTENSION": "IMAGE"}
    header |= {"BITPIX": data.itemsize * (-8 if data.dtype.kind == "f" else 8), "NAXIS": data.ndim}
    header |= {f"NAXIS{axis}": length for axis, length in enumerate(data.shape[::-1], 1)}
    header |= {"EXTEND": True} if primary else {"PCOUNT": 0, "GCOUNT": 1, "EXTNAME": name}
    text = "".join(f"{key:8}= {_format(value):70}" for key, value in (header | cards).items()) + "END"
    return text.encode("ascii") + b" " * (-len(text) % _BLOCK) + data.tobytes() + bytes(-data.nbytes % _BLOCK)


def _format(value: _Value) -> str:
    if isinstance(value, str):
        printable = re.sub(r"[^ -~]", "", unicodedata.normalize("NFKD", value))
        quoted = printable.replace("'", "''")[:68]
        quoted = quoted[:-1] if quoted.count("'") % 2 else quoted  # The cut must not split a doubled quote.
        return f"'{quoted:8}'"
    return ("FT"[value] if isinstance(value, bool) else repr(value).upper()).rjust(20)

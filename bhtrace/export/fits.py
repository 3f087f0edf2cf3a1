"""Radio pictures as FITS files, laid out as eht-imaging writes and reads them.

Stokes I is the primary image, and Q and U are extensions. The last extension, SCENE, is a list of the scene's bytes
in UTF-8, because a header can hold only ASCII. With astropy, `fits.getdata(path, "SCENE").tobytes().decode()` reads it.
"""

import re
import unicodedata

import numpy as np

_BLOCK = 2880  # bytes; every header, and the data after it, fills a whole number of blocks
_MICROARCSECONDS_PER_DEGREE = 3.6e9

_Value = bool | int | float | str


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

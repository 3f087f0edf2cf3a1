"""Radio images in FITS files.

This needs only numpy and the standard library, because it also runs in a browser and on an install without astropy.
"""

import logging
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.languages import labeled, message, message_in
from bhtrace.limits import MAX_FITS_SIDE
from bhtrace.text import open_unpacked

MAX_KEPT_SIDE = 1024  # pixels; a larger image is reduced
_BLOCK = 2880  # bytes; every header, and the data after it, fills a whole number of blocks
_MAX_HEADER_BLOCKS, _MAX_HEADERS = 5000, 8
_TYPES = {8: "u1", 16: ">i2", 32: ">i4", 64: ">i8", -32: ">f4", -64: ">f8"}  # by BITPIX
_MICROARCSECONDS = {"deg": 3.6e9, "rad": math.degrees(3.6e9), "arcmin": 6e7, "arcsec": 1e6, "mas": 1e3, "uas": 1.0}
_CARD = re.compile(r"([\w-]+) *= *(?:'((?:[^']|'')*)'|([^/]*))")


@dataclass(frozen=True)
class RadioImage:
    pixels: np.ndarray  # float32 (H, W) of Stokes I, with north in row 0 and east on the left
    pixel_size: float  # microarcseconds, or 0.0 if the file does not say
    janskys: bool  # whether the values are janskys per pixel
    source: str  # the object's name, or ""


class _Header(dict[str, str]):
    def number(self, key: str, default: float = 0.0) -> float:
        with suppress(ValueError):
            value = float((self.get(key) or str(default)).upper().replace("D", "E"))  # Fortran writes 1.5D-10.
            if abs(value) < 1e100:  # which leaves out NaN, and keeps products finite
                return value
        raise InputError(
            message_in(
                "follows a file's name",
                "has a damaged header: {key} is {value}, which is not a usable number",
                key=key,
                value=repr(self[key]),
            )
        )


def is_radio_image(path: Path) -> bool:
    """Whether this is a FITS file other than a table, so that `read_radio_image` can read it or say why not."""
    is_fits = False
    with suppress(InputError), open_unpacked(path) as file:
        is_fits = file.read(9) == b"SIMPLE  ="
        file.seek(0)
        return not _is_table(_find_data(file))
    return is_fits


def read_radio_image(path: Path) -> RadioImage:
    """The first plane of the first image in the file. Blank pixels become zero."""
    try:
        with open_unpacked(path) as file:
            header = _find_data(file)
            _check_is_intensity(header)
            pixels, reduction = _read_plane(file, header)
            file.read(_BLOCK)  # gzip compares its checksum only on reaching the end.
        pixels, size = _north_up(pixels, header)
        factor = _janskys_per_pixel(header, size)
        with np.errstate(over="ignore", invalid="ignore"):
            pixels = np.ascontiguousarray(pixels * (factor or 1.0), np.float32)
        if not np.isfinite(pixels).all():
            raise InputError(
                message_in("follows a file's name", "is damaged: its values are too large to be a brightness")
            )
        if not pixels.any():
            raise InputError(message_in("follows a file's name", "is blank: every pixel is zero or has no value"))
        if any(header.number(f"NAXIS{axis}") > 1 and header.get(f"CTYPE{axis}") != "STOKES" for axis in (3, 4)):
            logging.getLogger("bhtrace").warning(
                message("{path} holds several images, and only the first was read.", path=path)
            )
    except InputError as error:
        raise InputError(labeled(path, error)) from None
    return RadioImage(pixels, size * reduction, bool(factor), header.get("OBJECT", ""))


def _read_header(file: BufferedIOBase) -> _Header:
    header = _Header()
    for _ in range(_MAX_HEADER_BLOCKS):
        block = file.read(_BLOCK).decode("latin-1")
        if len(block) < _BLOCK:
            raise InputError(
                message_in("follows a file's name", "is a FITS file with no image in it, or one that is cut short")
            )
        for card in (block[start : start + 80] for start in range(0, _BLOCK, 80)):
            if card[:8].rstrip(" \0") == "END":
                return header
            if match := _CARD.match(card):
                header.setdefault(match[1], (match[2] or match[3] or "").replace("''", "'").strip())
    raise InputError(message_in("follows a file's name", "has a damaged header, which never ends"))


def _find_data(file: BufferedIOBase) -> _Header:
    """The header of the first image or table, with the primary header's other cards. The file is left at its data."""
    if file.read(9) != b"SIMPLE  =":
        raise InputError(message_in("follows a file's name", "is not a FITS file"))
    file.seek(0)
    header = primary = _read_header(file)
    for _ in range(_MAX_HEADERS):
        if header.number("NAXIS") >= 2 or header.get("GROUPS") == "T":
            return _Header(primary | header)
        # A list of values is not an image. TOPCAT, for one, puts a table's description in such a list.
        length = header.number("NAXIS") * header.number("NAXIS1") * header.number("BITPIX") / 8
        file.read(_BLOCK * min(math.ceil(abs(length) / _BLOCK), _MAX_HEADER_BLOCKS))
        header = _read_header(file)
    raise InputError(message_in("follows a file's name", "is a FITS file with no image in it"))


def _is_table(header: _Header) -> bool:
    return "TABLE" in header.get("XTENSION", "") and header.get("ZIMAGE") != "T"


def _check_is_intensity(header: _Header) -> None:
    if header.get("GROUPS") == "T":
        raise InputError(
            message_in(
                "follows a file's name",
                "holds visibilities in the uvfits format, not an image; use the CSV file of the same data",
            )
        )
    if header.get("ZIMAGE") == "T":
        raise InputError(
            message_in(
                "follows a file's name",
                "is a tile-compressed FITS image; unpack it with funpack, or save it without compression",
            )
        )
    if _is_table(header):
        raise InputError(message_in("follows a file's name", "is a FITS table, not an image"))
    stokes = header.get("STOKES")
    for n in 3, 4:
        if header.get(f"CTYPE{n}") == "STOKES":
            steps = 1 - header.number(f"CRPIX{n}", 1)
            first = header.number(f"CRVAL{n}", 1) + steps * header.number(f"CDELT{n}", 1)
            stokes = {2: "Q", 3: "U", 4: "V"}.get(round(first))
    if stokes in ("Q", "U", "V"):
        raise InputError(
            message_in(
                "follows a file's name",
                "is an image of polarization (Stokes {stokes}); use the one of brightness (Stokes I)",
                stokes=stokes,
            )
        )


def _read_plane(file: BufferedIOBase, header: _Header) -> tuple[np.ndarray, int]:
    """The sums over squares of pixels, in the file's order, and the side of those squares."""
    width, height, bits = (int(header.number(key)) for key in ("NAXIS1", "NAXIS2", "BITPIX"))
    if bits not in _TYPES or min(width, height) < 1:
        raise InputError(
            message_in(
                "follows a file's name",
                "has a damaged header: no image has {size} pixels and BITPIX = {bits}",
                size=f"{width}x{height}",
                bits=str(bits),
            )
        )
    if max(width, height) > MAX_FITS_SIDE:
        raise InputError(
            message_in(
                "follows a file's name",
                "has {size} pixels, and the limit is {most} a side; crop it",
                size=f"{width}x{height}",
                most=str(MAX_FITS_SIDE),
            )
        )
    reduction, strips = math.ceil(max(width, height) / MAX_KEPT_SIDE), []
    scale, zero = header.number("BSCALE", 1), header.number("BZERO")
    blank = header.number("BLANK") if bits > 0 and header.get("BLANK") else math.nan
    for row in range(0, height, reduction):  # a strip at a time, so that a large image is never in memory
        length = min(reduction, height - row) * width * abs(bits) // 8
        content = file.read(length)
        if len(content) < length:
            raise InputError(
                message_in("follows a file's name", "is a FITS file that is cut short: part of its image is missing")
            )
        stored = np.frombuffer(content, _TYPES[bits]).reshape(-1, width)
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.where(np.isfinite(stored) & (stored != blank), stored.astype(float) * scale + zero, 0.0)
            strips.append(np.add.reduceat(values.sum(axis=0), np.arange(0, width, reduction)))
    return np.array(strips), reduction


def _north_up(pixels: np.ndarray, header: _Header) -> tuple[np.ndarray, float]:
    """The image as it is seen on the sky, and the size of the file's pixels in microarcseconds."""
    steps = _pixel_steps(header)
    if not steps.any():
        return pixels[::-1], 0.0
    if abs(steps[0, 1]) > abs(steps[0, 0]):
        pixels, steps = pixels.T, steps[:, ::-1]
    east, north = steps.diagonal()
    if max(abs(steps[0, 1]), abs(steps[1, 0])) > 0.02 * abs(north):  # A turn of about a degree does not show.
        raise InputError(message_in("follows a file's name", "is rotated on the sky; resample it with north up"))
    if not math.isclose(abs(east), abs(north), rel_tol=0.01):
        width, height = (float(f"{abs(side):.4g}") for side in (east, north))
        raise InputError(
            message_in(
                "follows a file's name",
                "has pixels of {width} by {height} microarcseconds; they must be square",
                width=width,
                height=height,
            )
        )
    return pixels[:: -1 if north > 0 else 1, :: -1 if east > 0 else 1], float(abs(north))


def _pixel_steps(header: _Header) -> np.ndarray:
    """The microarcseconds east (row 0) and north (row 1) of a step along each axis, or zeros if they are unknown."""
    axes = 1, 2
    steps = np.array([[header.number(f"CD{i}_{j}") for j in axes] for i in axes])
    if not steps.any():
        sizes = np.diag([header.number("CDELT1", -header.number("CDELT2")), header.number("CDELT2")])
        sizes[1, 1] = sizes[1, 1] or abs(sizes[0, 0])
        turn = math.radians(header.number("CROTA2"))
        if any(f"PC{i}_{j}" in header for i in axes for j in axes):
            mixing = np.array([[header.number(f"PC{i}_{j}", float(i == j)) for j in axes] for i in axes])
            steps = sizes @ mixing if sizes.any() else mixing
        else:
            steps = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]]) @ sizes
    if not header.get("CUNIT1") and np.array_equal(steps, np.eye(2)):  # Some programs write this for no scale at all.
        return 0 * steps
    for row, axis in zip(steps, axes, strict=True):
        unit = (header.get(f"CUNIT{axis}") or header.get("CUNIT1") or "deg").lower()
        unit = re.sub(r"^(?:micro|mu|u)(?:as|arcsec)", "uas", unit.replace("milliarcsec", "mas"))
        row *= next((size for name, size in _MICROARCSECONDS.items() if unit.startswith(name)), 0.0)
    return steps[::-1] if header.get("CTYPE1", "").startswith("DEC") else steps


def _janskys_per_pixel(header: _Header, size: float) -> float:
    """The factor that turns the file's values into janskys per pixel, or zero if there is none."""
    unit = re.fullmatch(r"(m?)jy(?:[/.]?(pix|pixel|beam)(?:-1)?)?", header.get("BUNIT", "").lower().replace(" ", ""))
    if not unit or header["BUNIT"].startswith("MJy"):  # which is megajanskys
        return 0.0
    factor = 1e-3 if unit[1] else 1.0
    if unit[2] != "beam":
        return factor
    # The beam is a Gaussian, and BMAJ and BMIN are its full widths at half maximum, in degrees.
    area = math.pi / math.log(16) * header.number("BMAJ") * header.number("BMIN") * _MICROARCSECONDS["deg"] ** 2
    return factor * size * size / area if area > 0 else 0.0

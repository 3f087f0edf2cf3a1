"""Radiance HDR (Ward, Graphics Gems II): three 8-bit mantissas and a shared exponent, kept so until they are needed."""

import re
from pathlib import Path
from typing import BinaryIO

import numpy as np

from bhtrace.assets.images.formats.samples import Box, Samples, check_size, cutter
from bhtrace.errors import InputError

_LONGEST_HEADER = 65536
_LINES = 256  # decoded side by side
_SCALES = np.where(np.arange(256) > 0, np.ldexp(1.0, np.arange(256) - 136), 0).astype("f4")
# A packet's first byte is a count: up to 128, of bytes that follow; above it, of repeats of one byte.
_CODES = np.arange(256)
_PACKET_BYTES = np.where(_CODES > 128, 2, 1 + _CODES)
_PACKET_SAMPLES = np.where(_CODES > 128, _CODES - 128, np.where(_CODES > 0, _CODES, 2**20))  # 0 spoils its line
_ORIENTATIONS = {"-Y+X": 1, "-Y-X": 2, "+Y-X": 3, "+Y+X": 4, "+X-Y": 5, "-X-Y": 6, "-X+Y": 7, "+X+Y": 8}


def read_radiance(path: Path, one_of: int) -> Samples:
    with path.open("rb") as file:
        start = file.read(_LONGEST_HEADER)
        found = re.search(rb"\n\r?\n([-+][XY]) +(\d{1,12}) +([-+][XY]) +(\d{1,12})\r?\n", start)
        if not found or (axes := (found[1] + found[3]).decode()) not in _ORIENTATIONS:
            raise InputError("its header is damaged or cut short")
        if b"FORMAT=32-bit_rle_xyze" in start[: found.start()]:
            raise InputError("its colors are XYZ; save it as RGB")
        height, width = int(found[2]), int(found[4])
        check_size(width, height, 4, one_of)
        file.seek(found.end())
        rgbe, done = np.empty((height, width, 4), np.uint8), 0
        while done < height:
            done += _read_lines(file, rgbe[done : done + _LINES])

    def cut(box: Box) -> np.ndarray:
        part = cutter(rgbe)(box)
        return part[..., :3] * _SCALES[part[..., 3:]]

    return Samples((width, height), cut, "rgb", orientation=_ORIENTATIONS[axes])


def _read_lines(file: BinaryIO, lines: np.ndarray) -> int:
    """Fill the first few of `lines`, at least one, and say how many."""
    width, origin = lines.shape[1], file.tell()
    mark = bytes([2, 2, *divmod(width % 65536, 256)])  # starts each run-length encoded line
    data = file.read(4 * width)
    if not (data.startswith(mark) and 8 <= width < 32768):
        if len(data) < 4 * width:
            raise InputError("it is damaged or cut short")
        lines[0] = np.frombuffer(data, np.uint8).reshape(width, 4)
        if (lines[0, :, :3] == 1).all(axis=1).any() or (data[:2] == mark[:2] and data[2] < 128 and width >= 8):
            raise InputError("it is damaged, or has the run-length encoding of before 1991")
        return 1
    data += file.read(lines.nbytes + 4 * width + 4)  # holds at least one line, however badly it is packed
    # Where a line starts is known only from the one before, so every mark is tried; a few are mere pixels.
    starts = [found.start() for found, _ in zip(re.finditer(re.escape(mark), data), range(_LINES), strict=False)]
    packed = np.frombuffer(data, np.uint8)
    packets, whole = _walk(packed, np.array(starts) + len(mark), 4 * width)
    columns = {start: column for column, start in enumerate(starts) if whole[column]}
    done = at = 0
    while done < len(lines) and at in columns:
        places = packets[:, columns[at]]
        at = int(places[-1])
        lines[done] = _unpacked(packed[places[0] : at], places[places < at] - places[0]).reshape(4, width).T
        done += 1
    if not done:
        raise InputError("it is damaged or cut short")
    file.seek(origin + at)
    return done


def _walk(packed: np.ndarray, at: np.ndarray, samples: int) -> tuple[np.ndarray, np.ndarray]:
    """The places of the packets of many lines, (steps, lines), each ending on its end; and which lines are sound."""
    places, left = [at.astype("i4")], np.full(len(at), samples)
    while (going := left > 0).any():
        codes = packed.take(at, mode="clip")
        at = at + going * _PACKET_BYTES[codes]
        left -= going * _PACKET_SAMPLES[codes]
        places.append(at.astype("i4"))
    return np.array(places, order="F"), (left == 0) & (at <= len(packed))


def _unpacked(line: np.ndarray, packets: np.ndarray) -> np.ndarray:
    repeats = np.ones(len(line), np.intp)
    repeats[packets] = 0
    runs = packets[line[packets] > 128]
    repeats[runs + 1] = line[runs] - 128
    return np.repeat(line, repeats)

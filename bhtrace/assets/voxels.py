"""Reading a user's grid of densities, or of colors and densities, from a .npy file."""

import math
from pathlib import Path
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy

from bhtrace.errors import InputError
from bhtrace.languages import message, message_plural
from bhtrace.limits import MAX_VOXEL_SIDE, MAX_VOXELS

_PEAK = 2.0**15  # near the top of float16, which leaves 12 decades below it


def read_voxels(path: Path) -> tuple[np.ndarray, float]:
    """The densities, float16 (nx, ny, nz), and the factor that makes their mean 1.

    A colored grid gives (nx, ny, nz, 4): red, green and blue, each at most 1 and multiplied by the density, and then
    the density. Interpolating those products keeps an empty voxel's color from tinting its neighbors.
    """
    try:
        grid = _mapped(path)
    except OSError as error:
        raise InputError(
            message("cannot read the voxels {path}: {cause}", path=path, cause=error.strerror or error)
        ) from None
    least, most = grid.min(), grid.max()
    if not (np.isfinite(least) and np.isfinite(most)):
        raise InputError(message("the voxels {path} hold NaN or infinite values; all must be finite", path=path))
    if least < 0:
        raise InputError(
            message(
                "the voxels {path} hold negative values, down to {least}; all must be 0 or more",
                path=path,
                least=float(least),
            )
        )
    values, total = np.zeros(grid.shape, "f2"), 0.0
    colored, wide = grid.ndim == 4, np.result_type(grid.dtype, "f8").type
    densities = grid[..., 3] if colored else grid
    if (densest := wide(densities.max())) == 0:
        return values, 0.0
    brightest = wide(max(_colors(layer).max() for layer in grid) or 1) if colored else 1
    for x, layer in enumerate(densities):  # a layer at a time, to spare memory
        scaled = layer / densest * _PEAK
        values[x] = np.dstack([_colors(grid[x]) / brightest * scaled[..., None], scaled]) if colored else scaled
        total += float(scaled.sum())
    return values, densities.size / total


def _colors(layer: np.ndarray) -> np.ndarray:
    """The colors of the voxels that hold any gas, and black for the rest."""
    return layer[..., :3] * (layer[..., 3:] > 0)


def _mapped(path: Path) -> np.ndarray:
    """The file's array, not yet read, once its header has passed."""
    with path.open("rb") as file:
        try:
            read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
            shape, by_columns, dtype = read_header(file)
        except (ValueError, TypeError, SyntaxError, TokenError):
            raise InputError(
                message("the voxels {path} are not a .npy file, as numpy.save writes", path=path)
            ) from None
        start = file.tell()
    if len(shape) < 3 or shape[3:] not in ((), (4,)) or min(shape) < 1:
        raise InputError(
            message(
                "the voxels {path} must have three axes, none empty, not the shape {shape}; "
                "for colors, add a fourth axis of length 4, with red, green, blue and density",
                path=path,
                shape=shape,
            )
        )
    if dtype.kind not in "buif":
        raise InputError(message("the voxels {path} must be real numbers, not of type {type}", path=path, type=dtype))
    if math.prod(shape) > MAX_VOXELS or max(shape) > MAX_VOXEL_SIDE:
        raise InputError(
            message(
                "the voxels {path} are too many, with the shape {shape}: "
                "the limit is {most} numbers in all and {side} along an axis",
                path=path,
                shape=shape,
                most=MAX_VOXELS,
                side=str(MAX_VOXEL_SIDE),
            )
        )
    if (missing := start + math.prod(shape) * dtype.itemsize - path.stat().st_size) > 0:
        raise InputError(
            message_plural(
                "the voxels {path} are cut short: {count} byte is missing",
                "the voxels {path} are cut short: {count} bytes are missing",
                missing,
                path=path,
            )
        )
    return np.memmap(path, dtype, "r", start, shape, "F" if by_columns else "C")

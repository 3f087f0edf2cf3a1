"""The lens map as a NumPy .npz file: what `Renderer.trace` reports, for the center of every pixel."""

import shutil
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import fields
from pathlib import Path

import numpy as np

from bhtrace.gpu.device import Size
from bhtrace.gpu.renderer import Renderer
from bhtrace.gpu.trace.rays import Rays
from bhtrace.physics.camera.view import pixel_looks
from bhtrace.scene import Scene

_BAND = 1 << 18  # pixels traced at once


def write_lens_file(
    renderer: Renderer, scene: Scene, size: Size, text: str, path: Path, progress: Callable[[int, int], None]
) -> None:
    """A band of rows at a time, by way of a temporary file for each array: a poster's would not fit in memory."""
    width, height = size
    bands = np.array_split(np.arange(height), min(-(-width * height // _BAND), height))
    with ExitStack() as stack:
        names = ["look", *(field.name for field in fields(Rays))]
        files = {name: stack.enter_context(tempfile.TemporaryFile(dir=path.parent)) for name in names}
        for done, rows in enumerate(bands, 1):
            for name, values in _traced(renderer, scene, size, rows).items():
                if done == 1:
                    header = {"descr": "<f4", "fortran_order": False, "shape": (height, width, *values.shape[1:])}
                    np.lib.format.write_array_header_1_0(files[name], header)
                files[name].write(values.astype("<f4").tobytes())
            progress(done, len(bands))
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, file in files.items():
                file.seek(0)
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    shutil.copyfileobj(file, member)
            with archive.open("scene.npy", "w") as member:
                np.save(member, text)


def _traced(renderer: Renderer, scene: Scene, size: Size, rows: np.ndarray) -> dict[str, np.ndarray]:
    points = np.stack(np.meshgrid(np.arange(size[0]), rows), axis=-1).reshape(-1, 2) + 0.5
    looks = pixel_looks(scene, size, points)
    arrays = {"look": looks, **vars(renderer.trace(scene, looks))}
    if scene.camera.projection == "fisheye":
        outside = np.hypot(*(points - np.divide(size, 2)).T) > min(size) / 2
        for values in arrays.values():
            values[outside] = np.nan
    return arrays

"""Numbered screenshots that never replace a file."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.gpu.renderer import Renderer
from bhtrace.overlays.annotator import Annotator, has_marks
from bhtrace.scene import Scene
from bhtrace.scene.saving import save_picture


def save_annotated(renderer: Renderer, pixels: np.ndarray, scene: Scene, quality: str = "normal") -> Path:
    return save_screenshot(annotated(renderer, pixels, scene, quality == "basic"), scene)


def annotated(renderer: Renderer, pixels: np.ndarray, scene: Scene, basic: bool = False) -> np.ndarray:
    """The picture with the scene's overlays drawn on it."""
    return Annotator(renderer, basic).annotate(pixels, scene) if has_marks(scene) else pixels


def save_screenshot(pixels: np.ndarray, scene: Scene, folders: Sequence[Path] | None = None) -> Path:
    """Write bhtrace-NNN.png in the first folder that takes it: by default the working, pictures or home folder."""
    import platformdirs  # A browser downloads its screenshots, and does without this package.

    cause: object = "there is no folder for it"
    for folder in (Path(), platformdirs.user_pictures_path(), Path.home()) if folders is None else folders:
        try:
            return _save_in(folder, pixels, scene)
        except OSError as error:
            cause = f"cannot write in {folder}: {error.strerror}"
        except InputError as error:
            cause = error
    raise InputError(f"The screenshot was not saved: {cause}")


def _save_in(folder: Path, pixels: np.ndarray, scene: Scene) -> Path:
    for number in itertools.count(1):
        path = folder / f"bhtrace-{number:03}.png"
        with suppress(FileExistsError):
            path.touch(exist_ok=False)  # claims the name, even against a second viewer
            break
    try:
        save_picture(pixels, path, scene)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    return path

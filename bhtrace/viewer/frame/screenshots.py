"""Numbered screenshots that never replace a file."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bhtrace.errors import InputError
from bhtrace.experiments.table import Measurement
from bhtrace.gpu.renderer import Renderer
from bhtrace.languages import message
from bhtrace.overlays.annotator import Annotator, has_marks
from bhtrace.scene import Scene
from bhtrace.scene.saving import save_picture
from bhtrace.storage import save_numbered


def save_annotated(renderer: Renderer, pixels: np.ndarray, scene: Scene, quality: str = "normal") -> Path:
    return save_screenshot(annotated(renderer, pixels, scene, quality == "basic"), scene)


def annotated(
    renderer: Renderer, pixels: np.ndarray, scene: Scene, basic: bool = False, measurements: Sequence[Measurement] = ()
) -> np.ndarray:
    """The picture with the scene's overlays drawn on it."""
    return Annotator(renderer, basic, measurements).annotate(pixels, scene) if has_marks(scene) else pixels


def save_screenshot(pixels: np.ndarray, scene: Scene, folders: Sequence[Path] | None = None) -> Path:
    """Write bhtrace-NNN.png in the first folder that takes it: by default the working, pictures or home folder."""
    import platformdirs  # A browser downloads its screenshots, and does without this package.

    folders = (Path(), platformdirs.user_pictures_path(), Path.home()) if folders is None else folders
    try:
        return save_numbered("bhtrace.png", lambda path: save_picture(pixels, path, scene), folders)
    except InputError as error:
        raise InputError(message("The screenshot was not saved: {cause}", cause=error)) from None

"""Tries the teacher's scenes and lessons before they go into a site, so that no pupil is the first to meet a fault."""

import logging
from collections.abc import Iterable
from pathlib import Path

from bhtrace.assets.images.formats import needs_desktop
from bhtrace.assets.images.pictures import read_picture
from bhtrace.assets.images.point_spread import read_point_spread
from bhtrace.assets.radio.fits_image import read_radio_image
from bhtrace.assets.radio.visibilities import read_visibilities
from bhtrace.assets.skies import read_sky
from bhtrace.assets.skies.folder import face_files
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.voxels import read_voxels
from bhtrace.errors import InputError
from bhtrace.overlays.gui.font_fallback import letter_names
from bhtrace.overlays.gui.font_files import shipped_characters
from bhtrace.overlays.gui.pen import plain_letters
from bhtrace.scene import Scene
from bhtrace.scene.paths import files_of


def check_for_browsers(scenes: Iterable[tuple[str, Scene]]) -> None:
    """Each scene comes with the words that say where it is. Raises InputError for a file that a page cannot read."""
    tried: set[tuple[str, ...]] = set()
    mentioned = set(shipped_characters())
    for where, scene in scenes:
        for key, file in files_of(scene):
            if (use := (key, file, scene.sky.layout, scene.wormhole.layout, scene.stars.ra_unit)) not in tried:
                tried.add(use)
                try:
                    _read(scene, key, Path(file))
                except InputError as error:
                    raise InputError(f"{where}: {key}: {error}") from None
        letters = dict.fromkeys(plain_letters(scene.overlay.labels))
        if missing := [letter for letter in letters if letter not in mentioned and not letter.isascii()]:
            mentioned.update(missing)
            note = "%s: a browser cannot draw %s in a label, and will show a box. A caption can have any letter."
            logging.getLogger("bhtrace").warning(note, where, letter_names(missing))


def _read(scene: Scene, key: str, path: Path) -> None:
    if key in ("sky.stars", "wormhole.stars"):
        read_catalog(str(path), scene.stars.ra_unit)
        return
    if key == "disk.voxels":
        read_voxels(path)
        return
    if key.startswith("telescope."):
        (read_visibilities if key == "telescope.data" else read_radio_image)(path)
        return
    if key == "film.psf":
        read_point_spread(path)
    elif key == "disk.image":
        read_picture(path)
    else:
        setting = "sky.layout" if key == "sky.image" else "wormhole.layout"
        read_sky(path, scene.get(setting), setting)
    for picture in face_files(path) if path.is_dir() else [path]:
        if picture.suffix.lower() != ".tga" and needs_desktop(picture):  # The site gets a TGA picture as a PNG.
            raise InputError(f"a browser cannot read {picture.name}; save it as JPEG or PNG")

"""The measurements and the image that a scene names. Each is read again only when its file changes."""

from functools import lru_cache
from pathlib import Path

from bhtrace.assets import cache
from bhtrace.assets.radio.fits_image import RadioImage, is_radio_image, read_radio_image
from bhtrace.assets.radio.visibilities import Visibilities, is_visibility_table, read_visibilities
from bhtrace.scene import Scene


def radio_key(path: Path) -> str | None:
    """The setting that takes such a file, if it is a radio telescope's. Star catalogs have the same suffixes."""
    return "telescope.image" if is_radio_image(path) else "telescope.data" if is_visibility_table(path) else None


def visibilities_of(scene: Scene) -> Visibilities | None:
    name = scene.telescope.data
    return None if name == "none" else _visibilities(name, cache.stamp(name))


def image_of(scene: Scene) -> RadioImage | None:
    name = scene.telescope.image
    return None if name == "none" else _image(name, cache.stamp(name))


@lru_cache(maxsize=2)
def _visibilities(name: str, stamp: object) -> Visibilities:
    return read_visibilities(Path(name))


@lru_cache(maxsize=2)
def _image(name: str, stamp: object) -> RadioImage:
    return read_radio_image(Path(name))

"""Catalogs of stars: the one that ships, a seeded one, and users' own files."""

from pathlib import Path

import numpy as np

from bhtrace.assets.procedural.star_field import star_field
from bhtrace.assets.stars.catalog.reader import read_file
from bhtrace.assets.stars.catalog.stars import Catalog, make_catalog
from bhtrace.errors import InputError
from bhtrace.languages import labeled, message
from bhtrace.storage import TEXTURES

__all__ = ["CATALOG_SUFFIXES", "Catalog", "read_catalog"]

CATALOG_SUFFIXES = (".csv", ".tsv", ".ecsv", ".fits", ".fit", ".fts", ".vot", ".votable", ".tbl", ".ipac")
HIPPARCOS = TEXTURES / "hipparcos.npz"  # written by tools/make_stars.py


def read_catalog(source: str, ra_unit: str = "auto", seed: int = 0) -> Catalog:
    """The stars of `source`: "hipparcos", "procedural" or a path. `ra_unit` is "auto", "hours" or "degrees"."""
    if ra_unit not in ("auto", "hours", "degrees"):
        raise InputError(f"stars.ra_unit must be auto, hours or degrees, not {ra_unit!r}")
    if source == "hipparcos":
        return _read_hipparcos()
    if source == "procedural":
        return make_catalog(*star_field(seed), {})
    try:
        return read_file(Path(source), ra_unit)
    except InputError as error:
        raise InputError(labeled(source, error)) from None


def _read_hipparcos() -> Catalog:
    if not HIPPARCOS.exists():  # as in a browser, until it has been downloaded
        raise InputError(message("the catalog of stars is missing: {path}", path=HIPPARCOS))
    with np.load(HIPPARCOS, allow_pickle=False) as data:
        names = dict(zip(data["named"].tolist(), data["names"].tolist(), strict=True))
        return make_catalog(data["ra"], data["dec"], data["magnitude"], data["bv"], names)

"""Catalogs of stars: the one that ships, and users' own files."""

from pathlib import Path

from bhtrace.assets.stars.catalog.hipparcos import read_hipparcos
from bhtrace.assets.stars.catalog.reader import read_file
from bhtrace.assets.stars.catalog.stars import Catalog
from bhtrace.errors import InputError

__all__ = ["CATALOG_SUFFIXES", "Catalog", "read_catalog"]

CATALOG_SUFFIXES = (".csv", ".tsv", ".ecsv", ".fits", ".fit", ".fts", ".vot", ".votable")


def read_catalog(source: str, ra_unit: str = "auto") -> Catalog:
    """The stars of `source`, which is "hipparcos" or a path. `ra_unit` is "auto", "hours" or "degrees"."""
    if ra_unit not in ("auto", "hours", "degrees"):
        raise InputError(f"stars.ra_unit must be auto, hours or degrees, not {ra_unit!r}")
    if source == "hipparcos":
        return read_hipparcos()
    try:
        return read_file(Path(source), ra_unit)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None

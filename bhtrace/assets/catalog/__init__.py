"""Catalogs of stars: the one that ships, and users' own files."""

from bhtrace.assets.catalog.hipparcos import read_hipparcos
from bhtrace.assets.catalog.stars import Catalog
from bhtrace.errors import InputError

__all__ = ["Catalog", "read_catalog"]


def read_catalog(source: str, ra_unit: str = "auto") -> Catalog:
    """The stars of `source`, which is "hipparcos" or a path. `ra_unit` is "auto", "hours" or "degrees"."""
    if source == "hipparcos":
        return read_hipparcos()
    raise InputError(f"there is no star catalog named {source}")

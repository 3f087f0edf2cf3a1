"""The shipped catalog's file, which tools/make_stars.py writes."""

import numpy as np

from bhtrace.assets.stars.catalog.stars import Catalog, make_catalog
from bhtrace.errors import InputError
from bhtrace.storage import TEXTURES

PATH = TEXTURES / "hipparcos.npz"


def read_hipparcos() -> Catalog:
    if not PATH.exists():  # as in a browser, until it has been downloaded
        raise InputError(f"the catalog of stars is missing: {PATH}")
    with np.load(PATH, allow_pickle=False) as data:
        names = dict(zip(data["named"].tolist(), data["names"].tolist(), strict=True))
        return make_catalog(data["ra"], data["dec"], data["magnitude"], data["bv"], names)

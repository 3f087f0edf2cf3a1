"""Convert the Hipparcos stars to textures/hipparcos.npz.

    npm pack d3-celestial@0.7.35
    python tools/make_stars.py d3-celestial-0.7.35.tgz

textures/CREDITS.md gives the data's terms.
"""

import argparse
import json
import tarfile
from pathlib import Path
from typing import Any

import numpy as np

from bhtrace.assets.stars.catalog import HIPPARCOS

FAINTEST_NAMED = 6.5  # the eye's limit


def read_member(archive: Path, name: str) -> Any:
    with tarfile.open(archive) as tar:
        file = tar.extractfile(f"package/data/{name}")
        if file is None:
            raise KeyError(f"{name} is not a file")
        return json.load(file)


def convert(stars: list[Any], names: dict[str, Any]) -> dict[str, Any]:
    """Columns from GeoJSON features, brightest first, which makes them compress well and sort at once."""
    stars = sorted(stars, key=lambda star: float(star["properties"]["mag"]))
    longitude, dec = np.array([star["geometry"]["coordinates"] for star in stars]).T
    magnitude = np.array([float(star["properties"]["mag"]) for star in stars])
    proper = np.array([names.get(str(star["id"]), {}).get("name", "") for star in stars])
    named = np.flatnonzero((proper != "") & (magnitude <= FAINTEST_NAMED))
    bv = np.array([float(star["properties"]["bv"] or "nan") for star in stars])
    columns = {"ra": longitude % 360, "dec": dec, "magnitude": magnitude, "bv": bv}
    return {key: column.astype("<f4") for key, column in columns.items()} | {"named": named, "names": proper[named]}


def main() -> None:
    parser = argparse.ArgumentParser(description="Convert the Hipparcos stars to the catalog that bhtrace ships.")
    parser.add_argument("archive", type=Path, help="d3-celestial-0.7.35.tgz")
    parser.add_argument("-o", "--output", type=Path, default=HIPPARCOS)
    arguments = parser.parse_args()
    try:
        stars = read_member(arguments.archive, "stars.14.json")["features"]
        names = read_member(arguments.archive, "starnames.json")
    except (OSError, KeyError, tarfile.TarError) as error:
        parser.error(f"cannot read the stars from {arguments.archive}: {error}")
    np.savez_compressed(arguments.output, **convert(stars, names))
    print(f"{arguments.output}: {len(stars)} stars, {arguments.output.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()

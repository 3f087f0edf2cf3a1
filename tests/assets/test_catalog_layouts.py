"""Catalogs whose columns need a choice, whose angles are split or paired, and those in FITS or VOTable."""

import gzip
import sys
from pathlib import Path

import numpy as np
import pytest

from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.stars.catalog.stars import color_temperature
from bhtrace.errors import InputError

FAULTS = Path(__file__).parents[1] / "data" / "faults"
STARS = np.array([(88.793, 7.407), (83.0, -0.3)])
SPLIT = "5,55,10.3,7,24,25,1\n5,32,0,-0,18,0,2\n"
SIGNED = "5,55,10.3,+,7,24,25,1\n5,32,0,-,0,18,0,2\n"
LAYOUTS = {
    "yale": "RAh,RAm,RAs,DE-,DEd,DEm,DEs,Vmag\n" + SIGNED,
    "yale with units": "RAh,RAm,RAs,DE-,DEd,DEm,DEs,Vmag\nh,min,s,,deg,arcmin,arcsec,mag\n" + SIGNED,
    "merged": "RA,,,Dec,,,mag\n" + SPLIT,
    "merged with a sign": "RA,,,Dec,,,,mag\nh,m,s,sign,d,m,s,\n" + SIGNED,
    "two rows": "Right ascension,,,Declination,,,\nh,m,s,°,',s,Vmag\n" + SPLIT,
    "centered": ",RA,,,Dec,,mag\nh,m,s,d,m,s,\n" + SPLIT,
    "merged last": "mag,RA,,,Dec,,\n1,5,55,10.3,7,24,25\n2,5,32,0,0,-18,0\n",
    "repeated": "RA,RA,RA,Dec,Dec,Dec,mag\n" + SPLIT,
    "pandas": "RA,Unnamed: 1,Unnamed: 2,Dec,Unnamed: 4,Unnamed: 5,mag\n" + SPLIT,
    "numbered": "ra1,ra2,ra3,dec1,dec2,dec3,mag\n" + SPLIT,
    "no seconds": "ra_h,ra_m,dec_d,dec_m,mag\n5,55.172,7,24.42,1\n5,32,-00,18,2\n",
    "spaces": "ra dec mag\n" + SPLIT.replace(",", " "),
    "pair": "coordinates,mag\n05:55:10.3+07:24:25,1\n05 32 00 -00 18,2\n",
    "decimal pair": 'RA Dec,mag\n"88.793, 7.407",1\n83.0 -0.3,2\n',
    "simbad": "#\tidentifier\tcoord1 (ICRS,J2000/2000)\tMag V\n-\t--\t--\t--\n1\t* alf Ori\t05 55 10.3 +07 24 25\t1\n"
    "2\tb\t05 32 00 -00 18 00\t2\n================\n",
    "weak names": "alpha,delta,V,ra,dec,Gmag\n1,2,3,88.793,7.407,1\n1,2,3,83,-0.3,2\n",
}


def positions(catalog):
    x, y, z = catalog.directions.astype(float).T
    return np.degrees(np.column_stack([np.arctan2(y, x) % (2 * np.pi), np.arcsin(z)]))


@pytest.fixture
def load(tmp_path):
    def load(content):
        (tmp_path / "stars").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_catalog(str(tmp_path / "stars"))

    return load


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_stars(load, caplog, name):
    catalog = load(LAYOUTS[name])
    assert positions(catalog) == pytest.approx(STARS, abs=1e-3)
    assert catalog.magnitude.tolist() == [1, 2]
    assert "skipped" not in caplog.text and "fewer cells" not in caplog.text


def test_a_velocity_is_not_a_magnitude(load):
    assert read_catalog(str(FAULTS / "velocity-V.csv")).magnitude == pytest.approx([7.0, 8.1, 9.4])
    for content in "ra,dec,U,V,W\n30,0,1,2,3\n", "ra,dec,V\ndeg,deg,km/s\n30,0,2\n":
        with pytest.raises(InputError, match="V is a velocity"):
            load(content)


def test_choices_and_assumed_units_are_reported(load, caplog):
    load(LAYOUTS["weak names"])
    assert "ra as right ascension (not alpha)" in caplog.text and "Gmag as the magnitude (not V)" in caplog.text
    read_catalog(str(FAULTS / "hyg-names-degrees.csv"))
    assert "read as hours" in caplog.text and "stars.ra_unit" in caplog.text


@pytest.mark.parametrize(
    ("name", "magnitude", "bv"), [("split-angles.csv", 0.45, 1.5), ("simbad-style.txt", 0.42, 1.85)]
)
def test_samples_of_betelgeuse(caplog, name, magnitude, bv):
    catalog = read_catalog(str(FAULTS / name))
    assert positions(catalog) == pytest.approx(STARS[:1], abs=1e-3)
    assert catalog.magnitude == pytest.approx([magnitude])
    assert catalog.kelvin == pytest.approx(color_temperature(np.array([bv])))
    assert caplog.messages == []


def test_only_the_sun_is_dropped_as_the_sun(load, caplog):
    catalog = load("name,ra,dec,mag\nSun,40,5,-26.7\n,0,0,-26.7\nNova,50,5,-27\n")
    assert catalog.names == {0: "Nova"} and len(catalog.magnitude) == 1
    assert "kept 1 row as bright as the Sun" in caplog.text


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("kind", ["fits", "votable"])
def test_archive_files_are_read_by_their_units(load, tmp_path, caplog, kind, pack):
    tables = pytest.importorskip("astropy.table")
    table = tables.Table()
    ra, dec = ("x", "y") if kind == "votable" else ("ra", "dec")
    table[ra] = tables.Column(np.radians([*STARS[:, 0], 9]), unit="rad", meta={"ucd": "pos.eq.ra;meta.main"})
    table[dec] = tables.Column([*STARS[:, 1] * 3600, 9], unit="arcsec", meta={"ucd": "pos.eq.dec;meta.main"})
    table["V"] = tables.Column([5.0, 6, 7], unit="km/s")
    table["Gmag"] = tables.MaskedColumn([1.0, 2, 3], mask=[0, 0, 1])
    table["name"] = ["a", "b", "c"]
    table.write(tmp_path / "table", format=kind)
    content = (tmp_path / "table").read_bytes()
    catalog = load(pack(content))
    assert positions(catalog) == pytest.approx(STARS, abs=1e-3)
    assert catalog.magnitude.tolist() == [1, 2] and catalog.names == {0: "a", 1: "b"}
    assert "no magnitude (row 3)" in caplog.text
    with pytest.raises(InputError, match="cut short"):
        load(pack(content[: 5770 if kind == "fits" else -60]))


def test_a_blank_in_a_fits_table_of_text_is_not_zero(load, tmp_path):
    fits = pytest.importorskip("astropy.io.fits")
    values = {"RAJ2000": [30, 40], "DEJ2000": [5, 6], "Vmag": [1.5, 7.77]}
    columns = [fits.Column(name, "F6.2", array=np.array(array, float)) for name, array in values.items()]
    fits.TableHDU.from_columns(columns).writeto(tmp_path / "table")
    assert load((tmp_path / "table").read_bytes().replace(b"7.77", b"    ")).magnitude.tolist() == [1.5]


def test_the_fits_sample_is_read_and_linked_data_is_refused(load):
    pytest.importorskip("astropy")
    assert len(read_catalog(str(FAULTS / "stars.fits")).magnitude) == 2
    with pytest.raises(InputError, match="links to data"):
        load('<VOTABLE><STREAM href="rows.bin"/></VOTABLE>')


def test_fits_without_astropy_says_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "astropy", None)
    with pytest.raises(InputError, match=r"is a file in FITS format.*CSV.*pip install astropy"):
        read_catalog(str(FAULTS / "stars.fits"))


@pytest.mark.parametrize("row", ["Total,10,87,10.3,7,42,25,3", "c,5,99,0,7,0,0,3", "c,5,,0,7,0,0,3"])
def test_one_bad_row_does_not_change_how_split_angles_are_read(load, caplog, row):
    good = "".join(f"a,{line}\n" for line in SPLIT.splitlines())
    assert positions(load(f"name,RA,,,Dec,,,mag\n{good}{row}")) == pytest.approx(STARS, abs=1e-3)
    assert "skipped 1 row" in caplog.text

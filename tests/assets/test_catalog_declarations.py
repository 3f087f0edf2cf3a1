"""Tables that declare their units, nulls, frames and meanings. The positions are SIMBAD's."""

import base64
import gzip
import io
import random
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from astropy import units
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.table import Column, MaskedColumn, Table

from bhtrace import limits
from bhtrace.assets.stars.catalog import read_catalog
from bhtrace.assets.stars.catalog.stars import color_temperature
from bhtrace.errors import InputError
from tests.assets.test_catalog import mangled, positions

FAULTS = Path(__file__).parents[1] / "data" / "faults"
# Sirius, Vega and Betelgeuse, which is their order of brightness.
J2000 = np.array([(101.28716, -16.71612), (279.23473, 38.78369), (88.79294, 7.40706)])
GALACTIC = np.array([(227.23029, -8.89028), (67.44821, 19.23725), (199.78723, -8.95860)])
B1950 = np.array([(100.7284, -16.6629), (278.815, 38.7403), (88.1163, 7.3995)])  # with no proper motion
MAGNITUDES = [-1.44, 0.03, 0.45]
FORMATS = ["fits", "votable", "ascii.ecsv", "ascii.ipac"]


@pytest.fixture
def load(tmp_path):
    def load(content, kind=None, **options):
        path = tmp_path / "stars"
        if kind:
            content.write(path, format=kind, overwrite=True, **options)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_catalog(str(path))

    return load


def table(place=J2000, names=("ra", "dec"), unit="deg", **more):
    angles = {name: (values * units.deg).to(unit) for name, values in zip(names, place.T, strict=True)}
    return Table(angles | (more or {"Vmag": MAGNITUDES}))


def votable(fields, rows, before="", attributes="", version="1.3"):
    declared = "".join(f"<FIELD {field}" + ' datatype="double"' * ("datatype" not in field) + "/>" for field in fields)
    cells = "".join("<TR>" + "".join(f"<TD>{cell}</TD>" for cell in row) + "</TR>" for row in rows)
    return (
        f'<VOTABLE version="{version}"><RESOURCE>{before}<TABLE {attributes}>{declared}'
        f"<DATA><TABLEDATA>{cells}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    )


def are_the_three(catalog):
    assert positions(catalog) == pytest.approx(J2000, abs=1e-3)
    assert catalog.magnitude == pytest.approx(MAGNITUDES, abs=1e-5)


@pytest.mark.parametrize("name", ["equinox-a.vot", "absolute-a.vot", "skycoord-a.ecsv", "ipac.tbl"])
def test_the_samples_of_three_stars(name):
    are_the_three(read_catalog(str(FAULTS / name)))


@pytest.mark.parametrize(
    ("name", "magnitudes", "note"),
    [
        ("null-magnitude-a.fits", [-1.44, 0.03], "skipped 1 row with no magnitude (row 2)"),
        ("text-fits-a.fits", [-1.44, 0.03], "skipped 1 row with no magnitude (row 2)"),
        ("flux-a.fits", [5, 6, 8], "the fluxes in FLUX_V were turned into magnitudes"),
        ("survey-names-a.csv", [-1.1, 0.1, 0.5, 6], "RArad was read as degrees"),
        ("survey-names-b.csv", [5, 6.1], ""),
    ],
)
def test_the_other_samples(caplog, name, magnitudes, note):
    catalog = read_catalog(str(FAULTS / name))
    assert catalog.magnitude == pytest.approx(magnitudes, abs=1e-4) and note in caplog.text
    assert positions(catalog)[0] == pytest.approx(J2000[0], abs=1e-3)
    assert name != "survey-names-a.csv" or positions(catalog)[3] == pytest.approx((2.5, 1.2))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("has-header-a.csv", r"has no positions.*\(star, distance_ly, spectral_type\)"),
        ("has-header-b.csv", r"has no positions.*\(source_id, parallax, teff\)"),
        ("wide-column.vot", "name, is declared 400,000,000 wide"),
    ],
)
def test_the_samples_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_catalog(str(FAULTS / name))


def test_stars_with_no_header_are_not_taken_for_one(load):
    with pytest.raises(InputError, match="has no header"):
        load("Sirius,101.3,-16.7,-1.4\nVega,279.2,38.8,0.0\n")


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("unit", ["rad", "arcmin", "mas"])
def test_any_unit_of_angle(load, kind, unit):
    are_the_three(load(table(unit=unit), kind))


def test_small_angles_in_small_units_and_seconds_of_time(load):
    fields = ['name="ra" unit="s"', 'name="dec" unit="0.1arcsec"', 'name="Vmag" unit="mmag"']
    catalog = load(votable(fields, [(48, 36, 1500)]))
    assert positions(catalog)[0] == pytest.approx((0.2, 0.001), abs=1e-6) and catalog.magnitude.tolist() == [1.5]


@pytest.mark.parametrize("kind", FORMATS)
def test_fluxes_become_magnitudes_and_a_color(load, caplog, kind):
    flux = 10 ** (-0.4 * np.array([*MAGNITUDES[:2], 0.45]))
    fluxes = {"FLUX_V": 3640e3 * flux * units.mJy, "FLUX_B": 4260 * flux * 10**-0.4 * units.Jy}
    catalog = load(table(**fluxes), kind)
    are_the_three(catalog)
    assert catalog.kelvin == pytest.approx(color_temperature(np.ones(3)), rel=1e-4)
    assert len(load(table(FLUX_V=[1, 0, -1] * units.Jy), kind).magnitude) == 1 and "no magnitude" in caplog.text


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(("unit", "named"), [("ct", "ct|count"), ("W/m2", "W"), ("mag/arcsec2", "arcsec")])
def test_a_unit_that_gives_no_magnitude_is_named(load, kind, unit, named):
    with pytest.raises(InputError, match=f"has no magnitudes.*it declares Vmag as .*({named})"):
        load(table(Vmag=Column(MAGNITUDES, unit=unit)), kind)


def test_a_row_of_units_in_plain_text_is_a_declaration_too(load):
    assert load("ra,dec,FLUX_V\ndeg,deg,Jy\n30,5,36.4\n").magnitude == pytest.approx([5])
    assert load("ra,dec,Vmag\ndeg,J2000,Johnson\n30,5,4\n").magnitude.tolist() == [4]


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("dtype", ["f4", "i2", "u1"])
def test_a_null_is_no_star(load, caplog, kind, dtype):
    column = MaskedColumn([1, 2, 3], mask=[0, 1, 0], dtype=dtype, fill_value=np.nan if dtype == "f4" else 7)
    assert load(table(Vmag=column), kind).magnitude.tolist() == [1, 3]
    assert "skipped 1 row with no magnitude" in caplog.text


@pytest.mark.parametrize("kind", ["fits", "ascii.ecsv"])
def test_a_mask_in_a_column_of_its_own_is_obeyed(load, kind):
    stars = table(Vmag=MaskedColumn([1.0, 2, 3], mask=[0, 1, 0]))
    assert load(stars, kind, serialize_method="data_mask").magnitude.tolist() == [1, 3]


@pytest.mark.parametrize("version", ["1.1", "1.3", "1.4"])
def test_a_votables_nulls(load, version):
    text = votable(
        ['name="ra"', 'name="dec"', 'name="mag" datatype="short"'], [(30, 5, 1), (40, 5, "")], version=version
    )
    assert load(text).magnitude.tolist() == [1]
    text = votable(['name="ra"', 'name="dec"', 'name="mag"'], [(30, 5, 1), (40, 5, -9.99)], version=version)
    assert load(text.replace("/><DATA>", '><VALUES null="-9.99"/></FIELD><DATA>')).magnitude.tolist() == [1]


def test_nulls_are_found_before_scaling_in_any_column(load):
    columns = [
        fits.Column(name, "J", null=-1, array=values) for name, values in {"ra": [30, -1], "dec": [5, 5]}.items()
    ]
    part = fits.BinTableHDU.from_columns([*columns, fits.Column("mag", "B", array=[10, 20])])
    part.header.update(TSCAL1=2.0, TZERO1=100.0, TSCAL3=0.1, TZERO3=-2.0)
    part.writeto(content := io.BytesIO())
    catalog = load(content.getvalue())
    assert positions(catalog) == pytest.approx(np.array([(160, 5)])) and catalog.magnitude == pytest.approx([-1])


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize(
    ("place", "names"), [(GALACTIC, ("GLON", "GLAT")), (GALACTIC, ("l", "b")), (B1950, ("RAB1950", "DEB1950"))]
)
def test_frames_that_the_names_give(load, caplog, kind, place, names):
    are_the_three(load(table(place, names), kind))
    assert "positions were turned into J2000" in caplog.text


@pytest.mark.parametrize("kind", ["fits", "ascii.ecsv"])
@pytest.mark.parametrize(
    "frame",
    [
        {"frame": "galactic"},
        {"frame": "fk4"},
        {"frame": "fk5", "equinox": "J1975"},
        {"frame": "barycentricmeanecliptic"},
    ],
    ids=lambda frame: frame["frame"],
)
def test_a_skycoord_in_any_frame(load, kind, frame):
    there = SkyCoord(*J2000.T, unit="deg").transform_to(SkyCoord(0, 0, unit="deg", **frame).frame)
    are_the_three(load(Table({"where": there, "Vmag": MAGNITUDES}), kind))


@pytest.mark.parametrize("kind", ["fits", "ascii.ecsv", "ascii.ipac"])
@pytest.mark.parametrize("keywords", [{"EQUINOX": 1950.0}, {"EQUINOX": "B1950"}, {"RADESYS": "FK4"}, {"EPOCH": 1950}])
def test_a_tables_own_equinox(load, kind, keywords):
    meta = {"keywords": {name: {"value": value} for name, value in keywords.items()}} if "ipac" in kind else keywords
    are_the_three(load(Table(table(B1950), meta=meta), kind))
    both = table(B1950, RAJ2000=J2000[:, 0], DEJ2000=J2000[:, 1], Vmag=MAGNITUDES)
    assert np.array_equal(load(Table(both, meta=meta), kind).directions, load(table(), kind).directions)


@pytest.mark.parametrize("keywords", [{"EQUINOX": 2000.0}, {"EPOCH": 1991.25}, {"RADESYS": "ICRS", "EQUINOX": 2016.0}])
def test_j2000_is_left_exactly_as_it_is(load, caplog, keywords):
    assert np.array_equal(load(Table(table(), meta=keywords), "fits").directions, load(table(), "fits").directions)
    assert "turned" not in caplog.text


@pytest.mark.parametrize(
    ("before", "fields", "place"),
    [
        ('<COOSYS ID="a" system="eq_FK4"/>', ['name="RAJ2000" ref="a"', 'name="DEJ2000" ref="a"'], B1950),
        ('<COOSYS ID="a" system="eq_FK4" equinox="B1950"/>', ['name="ra"', 'name="dec"'], B1950),
        ('<COOSYS ID="a" system="galactic"/>', ['name="ra" ref="a"', 'name="dec" ref="a"'], GALACTIC),
        ('<COOSYS ID="a" system="galactic"/>', ['name="ra"', 'name="dec"'], J2000),
        ("", ['name="ra" ucd="pos.galactic.lon"', 'name="dec" ucd="pos.galactic.lat"'], GALACTIC),
        (
            '<COOSYS ID="a" system="ICRS"/>',
            ['name="x" ucd="pos.galactic.lon" ref="a"', 'name="y" ucd="pos.galactic.lat" ref="a"'],
            GALACTIC,
        ),
    ],
)
def test_a_votables_frames(load, before, fields, place):
    are_the_three(load(votable([*fields, 'name="Vmag"'], np.column_stack([place, MAGNITUDES]), before)))


def test_a_frame_that_needs_a_date_is_refused(load):
    with pytest.raises(InputError, match="system GAPPT"):
        load(Table(table(), meta={"RADESYS": "GAPPT"}), "fits")


@pytest.mark.parametrize("kind", FORMATS[:3])
def test_a_description_beats_a_name(load, kind):
    def described(values, ucd):
        return Column(values, meta={"ucd": ucd})

    wrong = {"ra": [1.0, 2, 3], "dec": [1.0, 2, 3], "mag": [9.0, 9, 9], "Vmag": described([5.0, 5, 5], "phys.magAbs")}
    right = {"x": described(J2000[:, 0], "pos.eq.ra;meta.main"), "y": described(J2000[:, 1], "pos.eq.dec;meta.main")}
    are_the_three(load(Table(wrong | right | {"m": described(MAGNITUDES, "phot.mag;em.opt.V")}), kind))
    with pytest.raises(InputError, match=r"it declares Vmag as phys\.magAbs"):
        load(table(Vmag=wrong["Vmag"]), kind)


def test_text_needs_no_astropy_and_is_not_misread_without_it(tmp_path):
    stars = {
        "plain": table(unit="rad"),
        "old": Table(table(B1950), meta={"EQUINOX": 1950}),
        "flux": table(FLUX_V=[1, 2, 3] * units.Jy),
    }
    stars |= {
        name: Table({"coord": SkyCoord(*J2000.T, unit="deg", frame=name), "mag": MAGNITUDES})
        for name in ("icrs", "fk4")
    }
    for name, each in stars.items():
        each.write(tmp_path / name, format="ascii.ecsv")
    script = """import sys
sys.modules["astropy"] = None
from bhtrace.assets.stars.catalog import read_catalog
for path in sys.argv[1:]:
    try:
        print(round(float(read_catalog(path).directions[0, 2]), 4))
    except Exception as error:
        print(error)"""
    paths = [*(tmp_path / name for name in stars), FAULTS / "survey-names-b.csv"]
    lines = subprocess.check_output([sys.executable, "-c", script, *paths], text=True).splitlines()
    assert lines[0] == lines[3] == lines[5] == "-0.2876"
    assert "pip install astropy" in lines[1] and "FLUX_V as Jy" in lines[2] and "pip install astropy" in lines[4]


def fits_header(rows, width):
    cards = {"XTENSION": "BINTABLE", "BITPIX": 8, "NAXIS": 2, "NAXIS1": width, "NAXIS2": rows, "PCOUNT": 0, "GCOUNT": 1}
    return (fits.PrimaryHDU().header.tostring() + fits.Header(cards).tostring()).encode()


THREE = ['name="ra"', 'name="dec"', 'name="mag"']
STREAM = "<BINARY><STREAM encoding='base64'>" + base64.b64encode(bytes(28 * 3000)).decode() + "</STREAM></BINARY>"
TOO_LARGE = {
    "rows of FITS": (fits_header(limits.MAX_CATALOG_LINES + 1, 1), "20,000,000 rows"),
    "bytes of FITS": (fits_header(10**6, 3000), "holds more than 16 MB"),
    "stated rows": (votable(THREE, [], attributes='nrows="2000000000"'), "20,000,000 rows"),
    "an array": (votable([*THREE, 'name="a>b" arraysize="30000x30000"'], []), "a>b, is declared 900,000,000 wide"),
    "an escape": (votable([*THREE, 'name="n" datatype="char" arraysize="&#52;00000000*"'], []), "400,000,000 wide"),
    "a parameter": (votable(THREE, [], '<PARAM name="p" datatype="double" arraysize="400000000" value=""/>'), "p, is"),
    "many wide rows": (
        votable([*THREE, 'name="n" datatype="char" arraysize="99999"'], [(1, 2, 3, 4)] * 3000),
        "99,999",
    ),
    "a binary stream": (
        votable([*THREE, 'name="n" datatype="char" arraysize="99999*"'], []).replace("<TABLEDATA></TABLEDATA>", STREAM),
        "99,999 wide",
    ),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_table_past_the_limits_is_refused_before_memory_is_spent(load, name, pack):
    content, cause = TOO_LARGE[name]
    load(votable(THREE, [(30, 5, 1)]))  # which imports astropy
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            load(pack(content if isinstance(content, bytes) else content.encode()))
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("start", [fits_header(1, 1), b"<VOTABLE>"])
def test_a_file_that_is_too_large_is_not_read(load, monkeypatch, start):
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 2_000_000)
    with pytest.raises(InputError, match="holds more than 2 MB"):
        load(start + b" " * 3_000_000)


@pytest.mark.parametrize("kind", FORMATS)
def test_mangled_tables_give_sound_stars_or_an_input_error(load, tmp_path, kind):
    load(table(GALACTIC, ("l", "b"), FLUX_V=[1, 2, 3] * units.Jy), kind)
    content, chance, loaded = (tmp_path / "stars").read_bytes(), random.Random(27), 0
    for _ in range(80):
        at = chance.choice([place for place, byte in enumerate(content) if byte not in b" \0"])
        flipped = content[:at] + bytes([chance.choice(b"09-. 'x")]) + content[at + 1 :]
        try:
            catalog = load(chance.choice([flipped, flipped, mangled(content, chance)]))
        except InputError:
            continue
        loaded += 1
        assert np.allclose(np.linalg.norm(catalog.directions, axis=1), 1, atol=1e-6)
        assert np.isfinite(catalog.magnitude).all()
    assert 5 < loaded < 75

"""Star catalogs: the shipped one, the formats that people bring, and the ways that their files are saved."""

import codecs
import gzip
import random

import numpy as np
import pytest

from benchmarks.synthetic import write_catalog
from bhtrace import text
from bhtrace.assets.stars.catalog import read_catalog, reader, rows
from bhtrace.errors import InputError

SIRIUS, BETELGEUSE, POLARIS = (101.2872, -16.7161), (88.7929, 7.4071), (37.9546, 89.2641)

PLAIN = """\
name,ra,dec,mag,bv
Betelgeuse,88.7929,7.4071,0.45,1.5
Étoile polaire,37.9546,89.2641,1.97,
Sirius,101.2872,-16.7161,-1.44,0.009
"""
FORMATS = {
    "plain": "ra,dec,mag,bv\n88.7929,7.4071,0.45,1.5\n101.2872,-16.7161,-1.44,0.009\n",
    "hyg2": """\
StarID,Hip,ProperName,RA,Dec,Distance,Mag,AbsMag,Spectrum,ColorIndex
0,,Sol,0,0,0.000004848,-26.73,4.85,G2V,0.656
27919,27989,Betelgeuse,5.919527,7.4071,131.06,0.45,-5.14,M2Ib,1.5
32263,32349,Sirius,6.752480,-16.7161,2.637,-1.44,1.45,A0m...,0.009
""",
    "hyg4": """\
"id","proper","ra","dec","mag","absmag","ci","rarad","decrad","gl"
0,Sol,0.0,0.0,-26.7,4.85,0.656,0.0,0.0,""
27919,Betelgeuse,5.919527,7.4071,0.45,-5.47,1.5,1.5497285,0.1292783,""
32263,Sirius,6.752480,-16.7161,-1.44,1.45,0.009,1.7677951,-0.2917510,"Gl 244A"
""",
    "vizier": """\
#   VizieR Astronomical Server
#Column\tVmag\t(F5.2)\tVisual magnitude

RAB1950;DEB1950;_RAJ2000;_DEJ2000;Vmag;B-V
deg;deg;deg;deg;mag;mag
-------;-------;--------;--------;-----;-----
088.116;+07.399;088.7929;+07.4071; 0.45; 1.50
100.736;-16.646;101.2872;-16.7161;-1.44; 0.01

#END#
""",
    "vizier sexagesimal": """\
HR\tRAJ2000\tDEJ2000\tVmag\tB-V
 \t"h:m:s"\t"d:m:s"\tmag\tmag
----\t----------\t---------\t-----\t-----
2061\t05 55 10.3\t+07 24 25\t 0.45\t 1.50
2491\t06 45 08.9\t-16 42 58\t-1.44\t 0.01
""",
    "gaia": """\
source_id,ra,ra_error,dec,phot_g_mean_mag,bp_rp
1,88.7929,0.1,7.4071,0.45,2.23
2,101.2872,null,-16.7161,-1.44,-0.03
""",
    "ecsv": """\
# %ECSV 1.0
# ---
# datatype:
# - {name: designation, datatype: string}
# - {name: ra, unit: hourangle, datatype: float64}
# -
#   name: dec
#   datatype: float64
#   unit: rad
designation ra dec parallax phot_g_mean_mag bp_rp
"Gaia DR3 1" 5.919527 0.1292783 "" 0.45 2.23
"Gaia DR3 2" 6.752480 -0.2917510 379.2 -1.44 -0.03
""",
    "colons": "ra,dec,mag,bv\n5:55:10.3,7:24:25,0.45,1.5\n06:45:08.9,-16:42:58,-1.44,0.01\n",
    "marks": "ra,dec,mag,bv\n5h55m10.3s,+7°24'25\",0.45,1.5\n101°17'14\",−16° 42.97',−1.44,0.01\n",
    "units in names": "RA (h),Dec [°],V (mag),B−V\n5.919527,7.4071,0.45,1.5\n6.752480,-16.7161,-1.44,0.01\n",
    "mixed": 'ra,dec,mag,bv\n05 55 10.3,"7,4071",0.45,1.5\n101.2872,-16 42 58,-1.44,0.01\n',
    "savetxt": "# ra dec mag bv\n8.87929e+01  7.4071 0.45 1.5\n1.012872e+02 -16.7161 -1.44 0.01\n",
}
SAVED = {
    "utf-8 mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16-be mark": codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
    "utf-16-le": PLAIN.encode("utf-16-le"),
    "utf-16-be": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "gzip": gzip.compress(PLAIN.encode("utf-16"), mtime=0),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.rstrip(),
    "capitals": PLAIN.replace("name,ra,dec,mag,bv", "NAME,RA,Dec,MAG,B-V"),
    "spaces": PLAIN.replace(",", " ,\u00a0"),
    "quotes": '"' + PLAIN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "empty rows": PLAIN.replace("\n", "\n\n,,,,\n  \n"),
    "empty columns": PLAIN.replace("\n", ",,\n"),
    "title": "My stars: name ra dec mag bv,,,,\n\n" + PLAIN,
    "tabs": PLAIN.replace(",", "\t"),
    "decimal commas": "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
    "quoted decimal comma": PLAIN.replace("0.45", '"0,45"'),
    "full-width marks": PLAIN.replace(".", "\uff0e").replace("-", "\uff0d"),
    "line break in a cell": PLAIN.replace("Étoile polaire", '"Étoile\npolaire"'),
}


@pytest.fixture
def load(tmp_path):
    def load(content, ra_unit="auto"):
        path = tmp_path / "my 100% {stars}.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_catalog(str(path), ra_unit)

    return load


def positions(catalog):
    x, y, z = catalog.directions.astype(float).T
    return np.degrees(np.column_stack([np.arctan2(y, x) % (2 * np.pi), np.arctan2(z, np.hypot(x, y))]))


def table(stars):
    return "ra,dec,mag,bv\n" + "".join(f"{ra},{dec},5,0.5\n" for ra, dec in stars)


def test_hipparcos_is_whole_and_sorted():
    catalog = read_catalog("hipparcos")
    assert catalog.directions.shape == (118_216, 3)
    assert catalog.directions.dtype == catalog.magnitude.dtype == catalog.kelvin.dtype == np.float32
    assert np.all(np.diff(catalog.magnitude) >= 0)
    assert np.allclose(np.linalg.norm(catalog.directions, axis=1), 1, atol=1e-6)
    assert np.all((catalog.kelvin > 2000) & (catalog.kelvin < 40_000))


@pytest.mark.parametrize(
    ("name", "place", "magnitude", "kelvin"),
    [("Sirius", SIRIUS, -1.46, 9900), ("Betelgeuse", BETELGEUSE, 0.5, 3600), ("Polaris", POLARIS, 1.98, 6000)],
)
def test_known_stars_have_their_place_and_color(name, place, magnitude, kelvin):
    catalog = read_catalog("hipparcos")
    (row,) = [row for row, known in catalog.names.items() if known == name]
    assert positions(catalog)[row] == pytest.approx(place, abs=0.01)
    assert catalog.magnitude[row] == pytest.approx(magnitude, abs=0.1)
    assert catalog.kelvin[row] == pytest.approx(kelvin, rel=0.06)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_stars(load, caplog, name):
    catalog = load(FORMATS[name])
    assert positions(catalog) == pytest.approx(np.array([SIRIUS, BETELGEUSE]), abs=3e-4)
    assert catalog.magnitude == pytest.approx([-1.44, 0.45])
    assert catalog.kelvin == pytest.approx([10_000, 3800], rel=0.01)
    said = {"hyg2": "read as hours, as in HYG", "hyg4": "took rarad as right ascension (not ra)"}
    assert len(caplog.messages) == (name in said) and said.get(name, "") in caplog.text


@pytest.mark.parametrize("name", SAVED)
def test_how_a_file_is_saved_changes_nothing(load, caplog, name):
    clean, saved = load(PLAIN), load(SAVED[name])
    assert saved.names == {0: "Sirius", 1: "Betelgeuse", 2: "Étoile polaire"}
    for column in ("directions", "magnitude", "kelvin"):
        assert np.array_equal(getattr(saved, column), getattr(clean, column))
    assert caplog.messages == []


def test_a_code_page_is_read_with_a_note(load, caplog, monkeypatch):
    monkeypatch.setattr(text.locale, "getencoding", lambda: "UTF-8")
    assert load(PLAIN.encode("cp1252")).names[2] == "Étoile polaire"
    assert "read as cp1252" in caplog.text
    monkeypatch.setattr(text.locale, "getencoding", lambda: "cp1251")
    assert load("name,ra,dec,mag,bv\nВега,279,39,0,0".encode("cp1251")).names == {0: "Вега"}  # noqa: RUF001


def test_small_files_are_read_whole(tmp_path):
    (tmp_path / "scene").write_bytes('title = "é"\r\nspin = 0.5\r'.encode("utf-16-le"))
    assert text.read_text(tmp_path / "scene") == 'title = "é"\nspin = 0.5\n'


def test_a_missing_color_is_the_suns(load, caplog):
    assert load(PLAIN).kelvin[2] == pytest.approx(5772, rel=0.01)
    assert load("ra,dec,mag\n30,0,1").kelvin == pytest.approx([5772], rel=0.01)
    assert "every star has the Sun's color" in caplog.text


def test_a_declination_just_south_of_the_equator_keeps_its_sign(load):
    assert positions(load(table([("05 32 00", "-00 18 00")])))[0] == pytest.approx((83, -0.3), abs=1e-4)


def test_equally_bright_stars_keep_their_order(load):
    stars = [(ra, 0) for ra in range(359, 0, -1)]
    assert positions(load(table(stars))) == pytest.approx(np.array(stars), abs=1e-4)


@pytest.mark.parametrize("block", [16, 1 << 17])
def test_bad_rows_are_reported_by_cause_and_line(load, caplog, monkeypatch, block):
    monkeypatch.setattr(rows, "_BLOCK", block)
    lines = ["# mine", "ra,dec,mag,bv", "30,0,1,0", "", ",0,1,0", "nan,0,1,0", "#REF!,0,1,0", "40,95,1,0", "40,0,,0"]
    lines += ["40,0,inf,0", "40,0,99.9,0", "40,5,0,1,0", "400,0,1,0", '"40,0,1,0', "50,0,2,red", "60,0,3"]
    assert positions(load("\n".join(lines)))[:, 0] == pytest.approx([30, 50, 60])
    for note in [
        "skipped 3 rows with no position (lines 5, 6, 14)",
        "skipped 1 row with an unreadable position (line 7)",
        "declination past 90 degrees (line 8)",
        "no magnitude (line 9)",
        "unreadable magnitude (line 10)",
        "impossible magnitude (line 11)",
        "more cells than the header (line 12)",
        "past a full turn (line 13)",
        "impossible color (line 15)",
        "took the last cells as blank (lines 14, 16)",
    ]:
        assert note in caplog.text


def test_a_few_stars_below_24_are_degrees_with_a_note(load, caplog):
    assert positions(load(table([(10, 20)])))[0] == pytest.approx((10, 20))
    assert "stars.ra_unit" in caplog.text


@pytest.mark.parametrize("stray", [[], [(99, 0)]])
def test_a_whole_sky_below_24_needs_its_unit(load, caplog, stray):
    stars = [(0.2 * step, 1.6 * step - 80) for step in range(1, 101)]
    with pytest.raises(InputError, match=r"hours or in degrees.*stars\.ra_unit"):
        load(table(stars + stray))
    assert positions(load(table(stars), "hours")) == pytest.approx(np.array(stars) * [15, 1], abs=1e-4)
    assert positions(load(table(stars), "degrees")) == pytest.approx(np.array(stars), abs=1e-4)
    assert caplog.messages == []


def test_hygs_names_alone_mean_hours_until_the_values_pass_24(load, caplog):
    assert positions(load("ra,dec,mag,ci\n90,0,1,0"))[0, 0] == pytest.approx(90)
    assert caplog.messages == []
    assert positions(load("ra,dec,mag,ci\n6,0,1,0"))[0, 0] == pytest.approx(90)
    assert "stars.ra_unit" in caplog.text


@pytest.mark.parametrize("name", ["hyg2", "colons"])
def test_a_setting_against_a_formats_habit_is_obeyed_with_a_note(load, caplog, name):
    assert positions(load(FORMATS[name], "degrees"))[0, 0] == pytest.approx(SIRIUS[0] / 15, abs=1e-4)
    assert "mostly has hours" in caplog.text


def test_rows_that_are_left_out_on_purpose_are_mentioned(load, caplog):
    assert len(load(PLAIN.replace("Sirius", "#1")).magnitude) == 2
    assert "1 row with # in front (line 4)" in caplog.text
    assert len(load(PLAIN + "Total,228,79,0.98,1.5").magnitude) == 3
    assert "1 row with totals (line 5)" in caplog.text
    assert len(load(FORMATS["vizier"] + "#Table\tnext:\na;b;c;d;e;f\n30;30;30;30;3;0\n").magnitude) == 2
    assert "only the first was read" in caplog.text


def test_a_unit_in_the_file_outranks_the_setting(load, caplog):
    assert positions(load("ra_deg,dec_deg,mag,bv\n10,0,1,0", "hours"))[0, 0] == pytest.approx(10)
    assert "stars.ra_unit was not used" in caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("ra,dec,mag,bv\n", "no stars"),
        ("30,0,1,0\n", "no header"),
        ("#VizieR\nHIP;Vmag;Plx;B-V\n ;mag;mas;mag\n1; 9.10; 3.54; 0.482\n", "no positions.*HIP, Vmag.*_RAJ2000"),
        ("ra,dec,absmag\n30,0,1\n", "no magnitudes"),
        ("ra,dec,mag,mag\n30,0,1,2\n", "more than one column named mag"),
        ("ra,dec,mag,bv\n30,5,10,5,1,5,0,5\n", "no usable stars.*more cells"),
        ('<?xml version="1.0"?>\n<html>', "as CSV"),
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (SAVED["gzip"][:-12], "cut short"),
        (SAVED["utf-16"][:-1], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_an_unusable_file_is_named_with_the_cause(load, content, cause):
    with pytest.raises(InputError, match=rf"stars\}}\.csv: .*{cause}"):
        load(content)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_catalog(str(path))


def test_limits_are_met_before_any_row_is_parsed(load, monkeypatch):
    monkeypatch.setattr(reader, "read_header", None)
    with pytest.raises(InputError, match="unpacks to more than"):
        load(gzip.compress(b"30,0,1,0\n" * 2_000_000))
    with pytest.raises(InputError, match="line of over"):
        load(b"3" * 3_000_000)
    monkeypatch.setattr(reader, "MAX_CATALOG_LINES", 3)
    with pytest.raises(InputError, match="limit of 3 lines"):
        load(PLAIN)


def test_the_brightest_stars_keep_their_names(load, monkeypatch):
    monkeypatch.setattr(reader, "MAX_NAMES", 2)
    assert load(PLAIN).names == {0: "Sirius", 1: "Betelgeuse"}


def test_a_file_of_many_blocks_matches_numpys_reading(tmp_path, caplog):
    write_catalog(tmp_path / "stars.csv", 20_000)
    expected = np.genfromtxt(tmp_path / "stars.csv", delimiter=",", skip_header=1)
    expected = expected[np.argsort(expected[:, 2], kind="stable")]
    catalog = read_catalog(str(tmp_path / "stars.csv"))
    assert np.allclose(positions(catalog), expected[:, :2], rtol=0, atol=1e-4)
    assert np.allclose(catalog.magnitude, expected[:, 2])
    assert caplog.messages == []


def mangled(content, chance):
    scraps = [
        b'"',
        b",",
        b";",
        b"\t",
        b" ",
        b"\n",
        b"\r",
        b"#",
        b"-",
        b":",
        b"\0",
        b"\xff",
        b"nan",
        b"1e308",
        b"9" * 400,
    ]
    for _ in range(chance.randint(1, 6)):
        at = chance.randint(0, len(content))
        scrap = chance.choice([*scraps, b"", chance.randbytes(2), content[chance.randint(0, at) : at]])
        content = content[:at] + scrap + content[at + chance.choice([0, 0, 1, 5, 40, len(content)]) :]
    return content


@pytest.mark.filterwarnings("error")
def test_mangled_files_give_sound_stars_or_an_input_error(load):
    chance, loaded = random.Random(5), 0
    samples = [sample if isinstance(sample, bytes) else sample.encode() for sample in (FORMATS | SAVED).values()]
    for _ in range(1500):
        try:
            catalog = load(mangled(chance.choice(samples), chance), chance.choice(["auto", "hours", "degrees"]))
        except InputError:
            continue
        loaded += 1
        assert np.allclose(np.linalg.norm(catalog.directions, axis=1), 1, atol=1e-6)
        assert np.isfinite(catalog.magnitude).all() and (catalog.kelvin > 0).all()
        assert all(0 <= row < len(catalog.magnitude) for row in catalog.names)
    assert 150 < loaded < 1350

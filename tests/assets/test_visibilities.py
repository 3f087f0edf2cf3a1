"""Tables of visibilities, as the collaboration writes them and as spreadsheets save them again."""

import gzip
import re

import numpy as np
import pytest
from radio_files import write_visibilities

from bhtrace import InputError
from bhtrace.assets.radio.visibilities import is_visibility_table, read_visibilities

U, V, AMPLITUDE = [-4395897344.0, 123456.0, 2.5e9], [3.4e9, -7.25e8, 1e6], [0.155, 1.125, 0.02]


@pytest.fixture
def table(tmp_path):
    return write_visibilities(tmp_path / "night.csv", U, V, AMPLITUDE)


def grouped(text):
    return re.sub(r"-?\d{6,}\.0000", lambda number: f'"{float(number[0]):,.0f}"', text)


SAVED = {
    "as published": str.encode,
    "with spaces": lambda text: text.replace(",", "    ").replace("#", "# ").encode(),
    "with spaces before units": lambda text: text.replace(",", " ").replace("(", " (").encode(),
    "for Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "as Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "with decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "with quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text).encode(),
    "with trailing separators": lambda text: (text + "\n").replace("\n", ",,\n").encode(),
    "with grouped digits": lambda text: grouped(text).encode(),
    "in another order": lambda text: (
        "\n".join(",".join(row.split(",")[::-1]) for row in text.split("\n")).replace("#", "").encode()
    ),
    "with gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_measurements(table, form, caplog):
    table.write_bytes(SAVED[form](table.read_text(encoding="utf-8")))
    assert is_visibility_table(table)
    found = read_visibilities(table)
    assert (found.source, found.u.tolist(), found.v.tolist()) == ("M87", U, V)
    assert (found.amplitude.tolist(), found.sigma.tolist()) == (AMPLITUDE, [0.01] * 3)
    assert not caplog.records


def test_units_are_converted_and_errors_are_optional(table):
    table.write_text("u (Gλ),v (Mlambda),Amplitude (mJy)\n3.4,-20,150\n", encoding="utf-8")
    found = read_visibilities(table)
    assert is_visibility_table(table) and found.source == ""
    assert np.allclose([found.u, found.v, found.amplitude, found.sigma], [[3.4e9], [-2e7], [0.15], [0]])


def test_unusable_rows_are_skipped_with_one_warning(table, caplog):
    rows = [
        "1,AA,PV,nan,2,0.1,0,0.01",
        "1,AA,PV,1,2,-0.1,0,0.01",
        "1,AA,PV,1.234.567,2,0.1,0,0.01",
        "Total,,,1,2,3,4,5",
    ]
    table.write_text(table.read_text(encoding="utf-8") + "\n".join(rows), encoding="utf-8")
    assert read_visibilities(table).u.tolist() == U
    (warning,) = caplog.messages
    assert "night.csv" in warning and "lines 6, 7, 8" in warning and "line 9" in warning


def test_a_header_alone_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"empty\.csv: has no usable measurements"):
        read_visibilities(write_visibilities(tmp_path / "empty.csv", [], [], []))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "has no header"),
        (b"ra,dec,U,V,amp\n10,20,5.1,4.2,0.3\n", "has no header"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(b"u,v,amp\n")[:14], "cut short"),
        (None, "cannot be read"),
    ],
    ids=["empty", "variable stars", "binary", "damaged gzip", "missing"],
)
def test_other_files_are_not_taken_for_visibilities(tmp_path, content, cause):
    path = tmp_path / "other.csv"
    if content is not None:
        path.write_bytes(content)
    assert not is_visibility_table(path)
    with pytest.raises(InputError, match=rf"other\.csv: .*{cause}"):
        read_visibilities(path)

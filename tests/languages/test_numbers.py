"""Numbers follow the language on the screen, when typed, and in an experiment's table."""

import csv
import random
import re
from dataclasses import replace
from functools import cache, partial

import pytest

from bhtrace import InputError, load_scene
from bhtrace.experiments.table import plain
from bhtrace.languages import Language, number, using
from bhtrace.languages.catalogs import available_codes, find_language
from bhtrace.overlays.cards.quantities import Quantity, Unit, figure
from bhtrace.scene import SETTINGS
from bhtrace.viewer.state import edits, experimenting, potential
from bhtrace.viewer.state.rollback import attempt
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.state.typed_numbers import typed_number
from bhtrace.viewer.ui.panel.scales import written

language = cache(find_language)


def spaced(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("en", ["1,410", "1.41", "4.30 million", "6.50 billion", "2.00 trillion"]),
        ("de", ["1.410", "1,41", "4,30 Millionen", "6,50 Milliarden", "2,00 Billionen"]),
        ("es", ["1 410", "1,41", "4,30 millones de", "6 500 millones de", "2,00 billones de"]),
        ("fr", ["1 410", "1,41", "4,30 millions de", "6,50 milliards de", "2 000 milliards de"]),
        ("pt", ["1.410", "1,41", "4,30 milhões de", "6,50 bilhões de", "2,00 trilhões de"]),
        ("zh", ["1,410", "1.41", "430万", "65.0亿", "2.00万亿"]),
    ],
)
def test_large_numbers_have_the_languages_own_names(code, words):
    with using(language(code)):
        assert [spaced(figure(value)) for value in (1407, 1.407, 4.3e6, 6.5e9, 2e12)] == words


def test_one_and_a_half_is_singular_in_french_and_plural_in_german():
    with using(language("fr")):
        assert [spaced(str(Quantity(time, Unit.SECONDS))) for time in (1.5, 2.5)] == ["1,50 seconde", "2,50 secondes"]
    with using(language("de")):
        assert spaced(str(Quantity(1.5, Unit.SECONDS))) == "1,50 Sekunden"


@pytest.mark.parametrize(
    ("code", "text", "value"),
    [
        ("en", "1,407", 1407),
        ("en", "1,5", 1.5),
        ("de", "1,407", 1.407),
        ("de", "1.407", 1407),
        ("de", "1.407,5 km", 1407.5),
        ("de", "0.125", 0.125),
        ("de", "1.5", 1.5),
        ("fr", "1.407", 1.407),
        ("fr", "696\u202f000,5", 696000.5),
        ("es", "1.407,5", 1407.5),
        ("es", "1.407.000", 1407000),
        ("pt", "−2,5e3", -2500),
        ("zh", "\uff11\uff0c407\u30025", 1407.5),
    ],
)
def test_typed_numbers(code, text, value):
    with using(language(code)):
        assert typed_number(text, "Radius", "km") == value
        with pytest.raises(InputError):
            typed_number("1,2,3", "Radius")


@pytest.mark.parametrize("code", available_codes())
def test_what_is_shown_reads_back_the_same(code):
    chance, state = random.Random(code), opening(load_scene("grid"))
    with using(language(code)):
        for value in (float(f"{10 ** chance.uniform(-3, 7):.{chance.randint(1, 5)}g}") for _ in range(200)):
            assert typed_number(plain(value), "x") == typed_number(number(value, ",.8f"), "x") == value
            assert edits.typed(state, "hole.mass", written(value)).scene.hole.mass == value
        for vector in (1.125, -2.0, 0.5), (1.0, 0.0, 0.0):
            assert edits.typed(state, "sky.rotation", written(vector)).scene.sky.rotation == vector


def test_the_panel_takes_a_decimal_comma_and_leaves_words_alone():
    state = opening(load_scene("orbiting-star"))
    with using(language("de")):
        for text in "0,5; 1; 2", "0,5 1 2", "0,5, 1, 2", "0.5,1,2":
            assert edits.typed(state, "sky.rotation", text).scene.sky.rotation == (0.5, 1, 2)
        assert edits.typed(state, "radio.mu", "Inner horizon").scene.radio.mu == SETTINGS["radio.mu"].default
        assert edits.typed(state, "overlay.star", "170,5").scene.overlay.star == "170,5"
        assert potential.shown_potential(potential.typed_energy(state, "1.005").scene).energy == pytest.approx(1.005)


@pytest.mark.parametrize("code", available_codes())
def test_a_refusal_names_a_value_that_can_be_typed_back(code):
    state = opening(load_scene("grid"))
    with using(language(code)):
        said = attempt(state, partial(edits.typed, key="camera.r", text="1,5")).message
        nearest = re.findall(r"\d[\d.,]*\d", said)[-1]
        assert edits.typed(state, "camera.r", nearest).scene.camera.r == 2.001
        said = attempt(state, partial(edits.typed, key="hole.spin", text="1\u30025")).message
        assert number(0.9999) in said and number(1.5) in said


def measured(text):
    state = experimenting.choose(opening(load_scene("grid")), "deflection")
    return experimenting.record(experimenting.typed_value(state, text))


@pytest.mark.parametrize(("code", "delimiter"), [("en", ","), ("de", ";"), ("fr", ";"), ("zh", ",")])
def test_a_saved_table_opens_in_that_countrys_spreadsheet(code, delimiter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    english = experimenting.table_of(measured("1407.5")).text().splitlines()[1].split(",")
    with using(language(code)):
        state = measured(number(1407.5))
        experimenting.save(state)
        copied = experimenting.copy(state).requests[-1].text
    content = (tmp_path / "bhtrace-deflection-001.csv").read_bytes()
    headings, row = csv.reader(content.decode("utf-8-sig").splitlines(), delimiter=delimiter)
    assert (
        row
        == [cell.replace(".", language(code).decimal_mark) for cell in english]
        == copied.splitlines()[1].split("\t")
    )
    assert ("Impact" in headings[0]) == (code == "en") and (content.isascii() or content.startswith(b"\xef\xbb\xbf"))


def test_a_translated_heading_is_never_a_formula():
    with using(replace(Language("it"), entries={"Spin": ["=1+1"]})):
        assert ",'=1+1," in experimenting.table_of(measured("20")).text()

"""Each catalog that comes with bhtrace has every text, with the same places, and can be drawn."""

import re
from collections import Counter

import make_catalogs
import pytest

from bhtrace.experiments.definitions import EXPERIMENTS
from bhtrace.languages import translated, using
from bhtrace.languages.catalogs import TEMPLATE, catalogs_in, find_language
from bhtrace.languages.editing import check_catalog
from bhtrace.languages.messages import PLACE
from bhtrace.languages.po_files import english_of, forms_of, po_bytes, read_po_file
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.translation import translated_lesson
from bhtrace.overlays.gui.font_files import chinese_characters, shipped_characters
from bhtrace.scene import SETTINGS
from bhtrace.scene.files import presets
from bhtrace.scene.labels import parse_labels
from bhtrace.scene.screen_names import choice_name, preset_name
from bhtrace.storage import LOCALES
from bhtrace.viewer.state.actions import MASSES
from bhtrace.web import controls

CATALOGS = catalogs_in(LOCALES)


@pytest.fixture(scope="module", params=CATALOGS)
def language(request):
    return find_language(request.param)


def test_the_five_languages_are_there_and_say_that_they_are_model_translated():
    assert list(CATALOGS) == ["de", "es", "fr", "pt", "zh"]
    assert all("model-translated" in path.read_text(encoding="utf-8").partition("\n")[0] for path in CATALOGS.values())


def test_the_template_has_the_texts_of_the_source():
    assert po_bytes(make_catalogs.template()) == TEMPLATE.read_bytes(), "run tools/make_catalogs.py"


def test_no_text_is_missing_and_all_have_their_places(language):
    report = check_catalog(CATALOGS[language.code])
    assert (report.missing, report.faults) == ([], []) and report.total > 2000


@pytest.mark.parametrize(
    ("change", "missing", "fault"),
    [
        (lambda text: re.sub(r'(msgid "Fall in"\nmsgstr )".*"', r'\1""', text), "Fall in", None),
        (lambda text: re.sub(r'\n(msgid "Fall in")', r"\n#, fuzzy\n\1", text), "Fall in", None),
        (
            lambda text: re.sub(r'(msgid "Saved {file}"\nmsgstr ".*){file}', r"\1{Datei}", text),
            "Saved {file}",
            "{Datei}",
        ),
        (lambda text: re.sub(r'(msgid "Saved {file}"\nmsgstr ".*){file}', r"\1", text), "Saved {file}", "are none"),
    ],
)
def test_that_check_notices_a_missing_text_and_a_changed_place(change, missing, fault, tmp_path):
    (path := tmp_path / "de.po").write_text(change(CATALOGS["de"].read_text(encoding="utf-8")), encoding="utf-8")
    report = check_catalog(path)
    assert report.missing == [missing] and [fault in each for each in report.faults] == [True] * bool(fault)


def test_the_shipped_fonts_have_every_letter(language):
    letters = set("".join(form for forms in language.entries.values() for form in forms) + language.group_mark)
    assert letters - shipped_characters() - (chinese_characters() if language.code == "zh" else set()) == set()


def test_a_lessons_decimals_are_kept_and_written_in_the_languages_way(language):
    """They may be regrouped, as 4.3 million is into 430万, so their digits are compared without zeros at the ends."""

    def digits(pattern, text):
        return Counter(re.sub(r"\D", "", each).strip("0") for each in re.findall(pattern, text))

    for entry in read_po_file(CATALOGS[language.code]).entries:
        if entry.context in ("lesson", "label"):
            english, (text,) = english_of(entry), forms_of(entry, 1)
            assert not digits(r"\d+\.\d+", english) - digits(r"\d+(?:[.,\s]\d+)?", text), text
            assert language.decimal_mark == "." or not re.search(r"\d\.(?!\d{3}(?!\d))\d", text), text


def test_every_label_of_a_lesson_is_translated_and_keeps_its_feature(language):
    for lesson in map(read_lesson, lessons()):
        with using(language):
            for old, new in zip(lesson.steps, translated_lesson(lesson).steps, strict=True):
                before, after = (parse_labels(step.scene.overlay.labels) for step in (old, new))
                wanted = [(label.feature, language.lookup("label", label.words)) for label in before]
                assert [(label.feature, translated(label.words)) for label in after] == [
                    (feature, " ".join(words.split())) for feature, words in wanted
                ]


def test_choices_that_stand_side_by_side_have_different_words(language):
    groups = [[choice_name(key, name) for name in setting.names] for key, setting in SETTINGS.items()]
    groups += [list(map(preset_name, presets())), MASSES, [each.button for each in EXPERIMENTS.values()]]
    groups += [controls._DISKS, controls._RINGS, controls._FIELDS, controls._SHIFTS, controls._LAYOUTS]
    with using(language):
        assert [group for group in groups if len(set(map(translated, group))) < len(group)] == []


def test_the_english_of_a_plural_has_the_same_places_in_both_forms():
    plurals = [entry.id for entry in read_po_file(TEMPLATE).entries if entry.pluralizable]
    assert len(plurals) > 30
    assert [one for one, many in plurals if set(PLACE.findall(one)) != set(PLACE.findall(many))] == []

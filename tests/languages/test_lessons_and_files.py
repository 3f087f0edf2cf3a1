"""Lessons, stills, movies and the worksheet in another language."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import xvfb
from PIL import Image
from teacher import SPY, Teacher

from bhtrace import InputError, cli, load_scene
from bhtrace.export.frame_plan import FramePlan
from bhtrace.export.frame_renderer import FrameRenderer
from bhtrace.export.timeline import lesson_timeline
from bhtrace.languages import using
from bhtrace.languages.catalogs import find_language
from bhtrace.lessons.drafts import Draft
from bhtrace.lessons.files import Caption, lesson_files, read_lesson
from bhtrace.lessons.teaching import start
from bhtrace.lessons.writer import save_lesson
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.gui.text_layout import broken_lines, from_left, joined_letters
from bhtrace.scene.labels import reworded
from bhtrace.viewer.state import actions, lesson_editing, playback, timeline
from bhtrace.viewer.state import lesson_files as lesson_saving
from bhtrace.viewer.state.state import opening

GERMAN = find_language("de")
ARABIC = "M87 هو ثقب أسود"


def written(tmp_path, text):
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    return read_lesson(tmp_path / "mine.toml")


def test_a_shipped_lesson_is_translated_and_a_teachers_copy_is_not(tmp_path):
    shipped, own = read_lesson("shadow"), written(tmp_path, lesson_files()["shadow"].read_text(encoding="utf-8"))
    with using(GERMAN):
        caption, state = start(shipped).caption, opening(shipped)
        assert (caption.text, caption.language) == (GERMAN.lookup("lesson", shipped.steps[0].text), "de")
        assert "Ereignishorizont" in playback.as_labeled(state, state.scene).overlay.labels
        assert "Ereignishorizont" in playback.leave_lesson(state).scene.overlay.labels
        assert start(own).caption == Caption(own.steps[0].text, own.title, 1, caption.steps)
        assert playback.as_labeled(opening(own), state.scene) is state.scene
    with using(replace(GERMAN, entries={"Sky": ["Himmel"]})):  # A caption that stays English is spoken as English.
        assert start(shipped).caption.language == "en"


def test_a_shipped_lesson_is_edited_and_saved_in_the_language_on_the_screen(tmp_path):
    with using(GERMAN):
        state = lesson_editing.open_editor(opening(read_lesson("shadow")))
        caption = state.teaching.caption
        assert not state.document.unsaved
        lesson_saving.save_document(state, tmp_path / "mine.toml")
    saved = read_lesson(tmp_path / "mine.toml")
    assert start(saved).caption == caption and "Ereignishorizont" in saved.steps[0].scene.overlay.labels


def test_a_translated_label_cannot_add_or_break_a_label():
    for words in "a; shadow", "a, sky", "a; b", "a\nb", "a" * 101:
        assert reworded("horizon = Edge; flat edge", lambda _, words=words: words) == "horizon = Edge; flat edge"
    assert reworded("horizon = Edge; flat edge", lambda _: "a, b = c") == "horizon = a, b = c; flat edge"


def test_a_lesson_states_its_language_and_keeps_it(tmp_path):
    lesson = written(tmp_path, 'Language = "PT_br"\n[[step]]\ncaption = "Olá"\n')
    save_lesson(Draft.of(lesson), tmp_path / "again.toml")
    assert start(read_lesson(tmp_path / "again.toml")).caption.language == "pt-BR"
    for bad in '"Spanish"', '"es\\" onload=\\""', "3":
        with pytest.raises(InputError, match="language must be"):
            written(tmp_path, f'language = {bad}\n[[step]]\ncaption = "Hola"\n')


@pytest.mark.parametrize(
    ("language", "text", "leftward"),
    [
        ("", ARABIC, True),
        ("", "The word ثقب means a hole", False),
        ("he", "Sagittarius A* עם M87", True),
        ("ar", "E = mc²", False),
    ],
)
def test_a_captions_direction(tmp_path, language, text, leftward):
    lesson = written(tmp_path, f'language = "{language}"\n[[step]]\ncaption = "{text}"\n')
    assert start(lesson).caption.right_to_left == leftward


def test_the_desktop_joins_arabic_letters_and_orders_them_from_the_right(renderer):
    # The letters of "hole" are in their final, medial and initial forms.
    assert from_left(joined_letters("M87 ثقب (x)"), True) == "(x) \ufe90\ufed8\ufe9b M87"
    black, caption = np.zeros((480, 1280, 3), np.uint8), Caption(ARABIC, right_to_left=True)
    pictures = [
        Annotator(renderer).annotate(black, load_scene("grid"), replace(caption, text=text, right_to_left=leftward))
        for text, leftward in ((ARABIC, True), ("M87", False))
    ]
    whole, name = (picture[-38:].max(axis=(0, 2)) > 128 for picture in pictures)
    name = np.trim_zeros(name)
    assert not whole[:640].any() and (np.trim_zeros(whole)[-len(name) :] == name).mean() > 0.85


def test_chinese_breaks_between_characters_but_not_before_a_full_stop_or_inside_a_name():
    text = "黑洞M87*很大。它“不发光”。"
    assert broken_lines(text, 4, len) == ["黑洞", "M87*", "很大。它", "“不", "发光”。"]
    assert broken_lines("要过24小时才到", 4, len) == ["要过", "24小时", "才到"]
    assert broken_lines(text, -1, len) == [text]


def test_a_still_is_english_unless_another_language_is_asked_for(tmp_path, monkeypatch, capsys):
    def still(name, *more):
        options = "--set", "overlay.units=true", "--size", "320x180", "--quality", "basic"
        assert cli.main(["render", "grid", *options, "-o", str(tmp_path / name), *more]) == 0
        return np.asarray(Image.open(tmp_path / name))

    english = still("a.png", "--language", "en")
    monkeypatch.setenv("LANGUAGE", "zh")
    assert np.array_equal(still("b.png"), english) and "model-translated" not in capsys.readouterr().err
    assert not np.array_equal(still("c.png", "--language", "zh"), english)
    said = capsys.readouterr()
    assert said.out.startswith("Wrote") and "model-translated" in said.err and "bhtrace translate zh" in said.err


def test_the_command_lines_own_messages_stay_english(tmp_path, capsys):
    options = "-o", str(tmp_path / "a.png"), "--language"
    assert cli.main(["render", "--set", "hole.spin=2", *options, "de"]) == 2
    assert "hole.spin must be a number from -0.9999 to 0.9999" in capsys.readouterr().err
    assert cli.main(["render", *options, "xx"]) == 2
    assert "The languages are en, de, es, fr, pt, zh" in capsys.readouterr().err


def test_a_movies_frame_carries_its_language_to_a_worker_and_into_its_stamp(renderer):
    def plan():
        return FramePlan(lesson_timeline(read_lesson("shadow"), None), (240, 135), 1, "basic")

    with using(GERMAN):
        german = plan()
        request = german.request(0, ".png")
        here = FrameRenderer(renderer).render(request)
    assert FrameRenderer(renderer).render(pickle.loads(pickle.dumps(request))) == here
    with using(replace(GERMAN, entries={**GERMAN.entries, "Question": ["Frage?"]})):
        assert len({german.stamp(0), plan().stamp(0)}) == 2


def test_the_render_button_keeps_english_unless_asked_and_takes_a_decimal_comma(tmp_path):
    state = replace(opening(load_scene("grid")), movie_fps="29,97")
    with using(GERMAN):
        orders = [
            timeline.render(replace(state, movie_translated=asked), tmp_path).requests[0] for asked in (False, True)
        ]
    assert [(order.language, order.fps) for order in orders] == [("en", "29.97"), ("de", "29.97")]


def test_the_render_button_checks_its_boxes_in_the_language(tmp_path):
    state = replace(opening(load_scene("grid")), movie_fps="23.976")
    with using(GERMAN):
        assert timeline.render(state, tmp_path).requests[0].fps == "23.976"
        for bad in {"movie_size": "gross"}, {"movie_fps": "30/viel"}:
            with pytest.raises(InputError, match="muss"):
                timeline.render(replace(state, **bad), tmp_path)


def test_a_message_names_the_key_as_the_users_keyboard_does():
    state = replace(opening(load_scene("grid", {"sky.image": "none"})), key_labels={"Z": "Y"})
    assert "Y adds a sky" in actions.toggle_lensing(state).message


def test_the_worksheet(tmp_path):
    assert cli.main(["worksheet", "--answers", "--language", "fr", "-o", str(tmp_path / "sheet.html")]) == 0
    page = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert '<html lang="fr">' in page and "1,75" in page and "<footer>" in page and " the " not in page


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_the_window_follows_the_system_and_its_menu_keeps_the_view(tmp_path):
    arguments = [str(SPY), "grid", "--size", "640x400", "--quality", "basic"]
    with xvfb.desktop() as desktop, desktop.python(arguments, tmp_path, environment={"LANGUAGE": "de"}) as app:
        teacher = Teacher(app, tmp_path)
        app.press("space", "l")
        assert "Ablenkung" in teacher.look()["message"]
        teacher.click("Panel")
        teacher.enter("hole.spin", "0,125")
        view = teacher.scene()
        teacher.click("Language", "Español")
        assert "modelo" in teacher.look()["message"] and teacher.scene() == view and view.hole.spin == 0.125
        teacher.click("English", "Close", "Hide")
        app.press("l")
        assert teacher.look()["message"] == "Deflection on"

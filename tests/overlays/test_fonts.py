"""Users' text is drawn in the shipped fonts or the system's, and what cannot be drawn is named once."""

import subprocess
import sys
import unicodedata
from contextlib import closing

import numpy as np
import pytest
from fontTools.ttLib import TTFont, newTable

from bhtrace import load_scene
from bhtrace.lessons.files import Caption
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.gui import backend as gui
from bhtrace.overlays.gui import font_files
from bhtrace.overlays.gui.font_fallback import FontFallback
from bhtrace.overlays.gui.font_files import (
    CHINESE_FONT,
    SHIPPED_FONTS,
    SHIPPED_LINE_HEIGHT,
    chinese_characters,
    shipped_characters,
)
from bhtrace.overlays.gui.pen import Pen

FORMULAS = "Δλ/λ ≈ GM/rc², θ = 4GM/c²b, M☉ = 2×10³⁰ kg, √(1 − rₛ/r) → 0, π ←↑↓ ≤ ≥ ∞ ° ∝ ħ ∇ ∫ ± – — „“ ⁻¹ ₀"
LANGUAGES = "Światło ugina się. Чёрная дыра. Kara delik ışığı büker. Șț Ґї Ђџ Ẁ ẞ Lỗ đen Μαύρη"


@pytest.fixture
def system_fonts(tmp_path, monkeypatch):
    """An empty folder that stands for the system's fonts, in a process that has drawn no text yet."""
    monkeypatch.setenv("BHTRACE_FONTS", str(tmp_path))
    monkeypatch.setattr(gui, "_fallback", FontFallback())
    return tmp_path


@pytest.fixture
def drawn(renderer, system_fonts):
    def draw(text, title=""):
        return Annotator(renderer).annotate(np.zeros((240, 640, 3), np.uint8), load_scene("grid"), Caption(text, title))

    return draw


def install_font(path, letters, like, table=None):
    """Write a font that draws `letters` as the shipped font draws `like`, but whose lines are twice as tall."""
    font = TTFont(SHIPPED_FONTS[0].path)
    glyphs = font.getBestCmap()
    mapping = {ord(letter): glyphs[ord(model)] for letter, model in zip(letters, like, strict=True)}
    for each in font["cmap"].tables:
        each.cmap = mapping
    font["hhea"].ascent, font["hhea"].descent = 2 * font["hhea"].ascent, 2 * font["hhea"].descent
    metrics = font["OS/2"]
    metrics.sTypoAscender, metrics.sTypoDescender = 2 * metrics.sTypoAscender, 2 * metrics.sTypoDescender
    if table:
        font[table] = newTable(table)
        font[table].strikes = {}
    path.parent.mkdir(exist_ok=True)
    font.save(path)


def test_the_shipped_fonts_have_the_european_alphabets_and_mathematics():
    fonts = [TTFont(font.path) for font in SHIPPED_FONTS]
    assert shipped_characters() - {"\n"} == {chr(code) for font in fonts for code in font.getBestCmap()}
    blocks = [*range(0xA0, 0x250), *range(0x386, 0x3CF), *range(0x400, 0x460), *range(0x2190, 0x2300)]
    wanted = {chr(code) for code in blocks if unicodedata.name(chr(code), "")} | set(FORMULAS + LANGUAGES)
    assert wanted <= shipped_characters()
    for font in fonts:
        height = (font["hhea"].ascent - font["hhea"].descent) / font["head"].unitsPerEm
        assert height == pytest.approx(SHIPPED_LINE_HEIGHT, abs=1e-3)


def test_each_letter_has_a_picture_of_its_own_and_no_note(drawn, caplog):
    drawn(FORMULAS, LANGUAGES)
    assert not caplog.text
    assert len({drawn(letter).tobytes() for letter in "λŚЧ☉ₛ√→?\ufffd"}) == 9


def test_pasted_text_is_drawn_as_it_looked(drawn, caplog):
    pasted = "\ufeffcafe\u0301 \U0001d45f\u200b = hori\u00adzon ☉\ufe0f"
    assert np.array_equal(drawn(pasted), drawn("café r = horizon ☉"))
    assert not caplog.text


def test_a_system_font_draws_other_scripts_at_the_same_size(drawn, system_fonts, caplog):
    install_font(system_fonts / "deep" / "Mine.TTF", "검은", "BH")
    install_font(system_fonts / "A-Bold.ttf", "검은", "XY")
    assert np.array_equal(drawn("The 검은", "은"), drawn("The BH", "H"))
    assert not caplog.text


def test_chinese_needs_no_font_of_the_systems_but_japanese_takes_one(drawn, system_fonts, monkeypatch, caplog):
    install_font(system_fonts / "mine.ttf", "の光", "BH")
    assert np.array_equal(drawn("の光"), drawn("BH"))
    monkeypatch.setattr(gui, "_fallback", FontFallback())
    assert len({drawn(letter).tobytes() for letter in "光黑洞H\ufffd"}) == 5 and not caplog.text
    assert chinese_characters() == set(map(chr, TTFont(CHINESE_FONT.path).getBestCmap()))


def test_a_font_can_join_a_window_that_is_already_drawing(renderer, system_fonts):
    install_font(system_fonts / "mine.ttf", "검", "W")
    with closing(gui.Gui(renderer.device)) as window:
        with window.recording((64, 64)):
            gui.imgui.push_font(None, 40)
            gui.imgui.calc_text_size("검")  # A text box draws a typed letter before any font is sought for it.
            gui.imgui.pop_font()
        for text in "W", "검", "검":
            with window.recording((64, 64)):
                assert Pen(40).measure("W") == Pen(40).measure(text) != Pen(40).measure("\ufffd")


def test_missing_letters_are_named_once_and_unusable_fonts_are_passed_over(drawn, system_fonts, caplog):
    install_font(system_fonts / "color.ttf", "검은", "BH", table="sbix")
    install_font(system_fonts / "cut.ttf", "검은", "BH")
    (system_fonts / "cut.ttf").write_bytes((system_fonts / "cut.ttf").read_bytes()[:-5000])
    (system_fonts / "words.otf").write_text("This is no font.")
    (system_fonts / "empty.ttc").touch()
    for _ in range(2):
        assert np.array_equal(drawn("λ 은", "검"), drawn("λ \ufffd", "\ufffd"))
    (note,) = caplog.messages
    assert "은 (U+C740), 검 (U+AC80)." in note and "λ" not in note


@pytest.mark.parametrize(("text", "words"), [("ไทย", "Thai"), ("कमल", "Devanagari"), ("🚀", "(U+1F680)")])
def test_text_that_is_drawn_wrongly_even_with_a_font_gets_one_note(text, words, drawn, system_fonts, caplog):
    if text != "🚀":
        install_font(system_fonts / "mine.ttf", text, "abc")
    drawn(text[0])
    drawn(text)
    (note,) = caplog.messages
    assert words in note


def test_the_shipped_letters_cost_no_search():
    code = f"""
import os, sys
from bhtrace.overlays.gui.backend import drawable
os.walk = None
drawable({FORMULAS + LANGUAGES!a})
assert "fontTools" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=font_files.FONTS.parents[2])


@pytest.mark.parametrize(
    ("platform", "folder"),
    [("linux", "/usr/share/fonts"), ("darwin", "/System/Library/Fonts"), ("win32", "D:/Windows/Fonts")],
)
def test_each_system_has_its_font_folders(platform, folder, monkeypatch):
    monkeypatch.delenv("BHTRACE_FONTS", raising=False)
    monkeypatch.setenv("WINDIR", "D:/Windows")
    monkeypatch.setattr(sys, "platform", platform)
    assert folder in [path.as_posix() for path in font_files.system_font_folders()]

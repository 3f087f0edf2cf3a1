"""Lessons as teachers mistype them are refused with the way to put them right."""

from pathlib import Path

import numpy as np
import pytest

from bhtrace.errors import InputError
from bhtrace.lessons.files import Caption, read_lesson
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.gui import backend as gui
from bhtrace.overlays.gui.font_fallback import FontFallback

FAULTS = Path(__file__).parents[1] / "data" / "faults"


@pytest.mark.parametrize(
    ("name", "slip", "remedy"),
    [
        ("deflection", "unknown key 'deflection'", "did you mean 'hole.lensing'?"),
        ("distance", "unknown key 'camera.distance'", "did you mean 'camera.r'?"),
        ("inner-quotes", "line 6: a quote inside", r'caption = "This is called the \"shadow\" of the hole."'),
        ("two-lines", "line 6: text in quotes cannot go on", 'caption = "This is a long caption that goes on."'),
        ("single-brackets", "line 5: each step starts with", "Type it as: [[step]]"),
    ],
)
def test_the_slip_and_its_remedy_are_named(name, slip, remedy):
    with pytest.raises(InputError) as refusal:
        read_lesson(FAULTS / f"lesson-{name}.toml")
    assert slip in str(refusal.value) and remedy in str(refusal.value)


def test_only_letters_that_no_font_has_get_a_note(renderer, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("BHTRACE_FONTS", str(tmp_path))
    monkeypatch.setattr(gui, "_fallback", FontFallback())
    annotator, black = Annotator(renderer), np.zeros((240, 640, 3), np.uint8)
    formulas, languages, chinese = read_lesson(FAULTS / "lesson-greek.toml").steps
    for step in formulas, languages, chinese:
        assert annotator.annotate(black, step.scene, Caption(step.text, "")).max() > 200
    assert not caplog.text
    annotator.annotate(black, chinese.scene, Caption("블랙홀", ""))
    assert "블" in caplog.text and "홀" in caplog.text

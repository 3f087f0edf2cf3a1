"""A teacher makes, saves and teaches a lesson in a real window, with real clicks and typing."""

import pytest
import xvfb
from teacher import SPY, Teacher

from bhtrace.lessons.files import read_lesson

pytestmark = pytest.mark.skipif(not (xvfb.AVAILABLE and xvfb.HAS_WINDOW_MANAGER), reason="needs Xvfb, xdotool, openbox")

ADD = "Add this view as a step"
FIRST = 'A "hole" ## C:\\new'


def test_a_two_step_lesson_is_made_saved_taught_and_never_lost(tmp_path):
    with (
        xvfb.desktop((800, 700), window_manager=True) as desktop,
        desktop.python([str(SPY), "grid", "--size", "480x600"], tmp_path) as app,
    ):
        teacher, path = Teacher(app, tmp_path), tmp_path / "mine.toml"

        def type_in(box, text):
            teacher.click(box)
            desktop.xdotool("type", "--delay", 1, "--", text)

        app.press("space", "Home", "l")
        teacher.click("Panel", "Teach", ADD)
        first = teacher.scene()
        teacher.enter("lesson title", "Light bends")
        type_in("caption", FIRST)
        app.press("Escape")
        assert teacher.look()["caption"] == FIRST and teacher.report["panel"], "Escape leaves the box, and no more"
        app.press("l")
        teacher.click(ADD)
        second = teacher.scene()
        teacher.enter("question", "What now?")
        type_in("caption", "It bends.")
        app.press("ctrl+Return", "x", "alt+F4")
        app.until(lambda: teacher.look()["asking"] == ["lesson"], "closing the window asks")
        app.press("l", "Escape")
        assert not teacher.look()["asking"] and teacher.scene() == second

        teacher.click("Save lesson")
        teacher.look()
        desktop.xdotool("type", "--delay", 1, "mine\r")
        app.until(path.exists, "the lesson is saved")
        lesson = read_lesson(path)
        wanted = [(FIRST, first), ("What now?", first), ("It bends.\nx", second)]
        assert [(step.text, step.scene) for step in lesson.steps] == wanted and lesson.title == "Light bends"
        assert not first.hole.lensing and second.hole.lensing

        teacher.click("Teach it")
        for text, scene in wanted:
            app.until(lambda scene=scene: teacher.scene() == scene, "the step's picture is shown")
            assert teacher.report["caption"] == text
            app.press("Next")

        path.write_text(path.read_text().replace("It bends.", "Edited."))
        app.until(lambda: teacher.look()["caption"] == "Edited.\nx", "the lesson follows its file")

        teacher.click("Panel", "Move up")
        teacher.look()
        app.press("alt+F4")
        app.until(lambda: teacher.look()["asking"], "closing the window asks")
        teacher.click("Save")
        assert app.process.wait(xvfb.PATIENCE) == 0 and "Traceback" not in app.output
        assert [step.scene for step in read_lesson(path).steps] == [first, second, first]

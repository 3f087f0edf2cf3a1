"""Making, editing, saving and following lessons, and the guard on unsaved work, without a window."""

import random
from dataclasses import replace

import pytest
from keyboard import tried
from PIL import Image

from bhtrace import load_scene
from bhtrace.lessons.drafts import Draft, DraftStep
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.lessons.rounding import rounded_view
from bhtrace.lessons.writer import save_lesson
from bhtrace.scene import SETTINGS
from bhtrace.scene.disk_defaults import DISK_DEFAULT_KEYS
from bhtrace.viewer.state import actions, documents, edits, lesson_files, playback, timeline, unsaved
from bhtrace.viewer.state import lesson_editing as editing
from bhtrace.viewer.state.clock import run_clock
from bhtrace.viewer.state.state import opening

THREE_STEPS = """scene = "grid"
[[step]]
caption = "One"
[[step]]
question = "Two?"
caption = "Two"
camera.r = 12
[[step]]
caption = "Three"
camera.r = 8
"""


def contents(step):
    """All that a step holds but its number and the clock."""
    values = {key: step.scene.get(key) for key in SETTINGS if key != "time" or step.scene.disk.model == "swatches"}
    return values | {name: value for name, value in vars(step).items() if name not in ("scene", "number")}


def reopened(draft, path):
    save_lesson(draft, path)
    return read_lesson(path)


def opened(path, text=THREE_STEPS):
    path.write_text(text, encoding="utf-8")
    return opening(read_lesson(path))


def with_view(state, values):
    return replace(state, scene=state.scene.updated(values))


@pytest.mark.parametrize("name", lessons())
def test_a_shipped_lesson_keeps_every_picture_when_saved_reordered_and_shortened(name, tmp_path):
    lesson = read_lesson(name)
    draft, order = Draft.of(lesson), list(range(1, lesson.steps[-1].number + 1))
    shuffled, new_order = draft.moved(0, 3).moved(len(order) - 1, 0).without(2), order[:]
    new_order.insert(3, new_order.pop(0))
    new_order.insert(0, new_order.pop())
    del new_order[2]
    for version, numbers in (draft, order), (shuffled, new_order):
        wanted = [contents(step) for number in numbers for step in lesson.steps if step.number == number]
        for result in version.lesson(), reopened(version, tmp_path / "copy.toml"):
            assert result.title == lesson.title
            assert [contents(step) for step in result.steps] == wanted


def test_the_file_holds_only_what_changes(tmp_path):
    state = with_view(opening(load_scene("gargantua")), {"time": 81.234567891, "camera.yaw": 3e-17})
    state = editing.set_words(editing.add_step(state), "caption", "Far")
    state = with_view(state, {"time": 99.87654321, "camera.r": 31.41592653589, "camera.phi": 12.3456789012})
    state = editing.set_words(editing.set_words(editing.add_step(state), "caption", "Near"), "question", "Why?")
    state = lesson_files.save_document(editing.set_title(state, "Mine"), tmp_path / "a.toml")
    assert (tmp_path / "a.toml").read_text() == (
        'version = 1\ntitle = "Mine"\nscene = "gargantua"\n\n[[step]]\ncaption = "Far"\n\n'
        '[[step]]\nquestion = "Why?"\ncaption = "Near"\ncamera.r = 31.416\ncamera.phi = 12.346\n'
    )
    assert not state.document.unsaved
    assert contents(read_lesson(tmp_path / "a.toml").steps[-1]) == contents(state.teaching.step)


def test_rounding_is_finer_in_a_narrow_view_and_near_the_horizon():
    view = load_scene("grid", {"camera.fov": 0.01, "camera.yaw": 14.123456789})
    assert 0 < abs(rounded_view(view).camera.yaw - view.camera.yaw) < 0.01 / 4000
    view = load_scene("grid", {"camera.r": 2.000123456789})
    assert 0 < abs(rounded_view(view).camera.r - view.camera.r) < (view.camera.r - 2) / 4000


def test_text_stays_text_and_paths_are_relative(tmp_path):
    Image.new("RGB", (8, 4)).save(tmp_path / "my sky.png")
    (tmp_path / "class").mkdir()
    scene, chance = load_scene("grid", {"sky.image": str(tmp_path / "my sky.png")}), random.Random(1)
    pieces = ['"', '"""', "'", "\\", "\\n", "\n", "\t", "##", "#", "%s", " ", "“", "”", "[[step]]", "image = ", "−"]
    pieces += ["Ωж黒🌌", "\u2028", "\u00a0", "\x1a", "\r", "A", "C:\\new"]
    texts = ["".join(chance.choices(pieces, k=chance.randint(1, 7))).strip() or "x" for _ in range(300)]
    draft = Draft('A "title" \\', tuple(DraftStep(scene, text, text) for text in texts))
    lesson = reopened(draft, tmp_path / "class" / "a.toml")
    assert [step.text for step in lesson.steps[1::2]] == texts and lesson.title == draft.title
    assert 'sky.image = "./../my sky.png"' in (tmp_path / "class" / "a.toml").read_text(encoding="utf-8")
    assert lesson.steps[0].scene == scene


@pytest.mark.parametrize(
    ("part", "text", "cause"),
    [("question", "Why?", "needs a caption"), ("caption", "x" * 1001, "1,001"), ("caption", "\udcff", "Unicode")],
)
def test_a_lesson_that_would_not_open_is_not_written(tmp_path, part, text, cause):
    (tmp_path / "a.toml").write_text("precious")
    state = editing.set_words(editing.add_step(opening(load_scene("grid"))), part, text)
    state = tried(lesson_files.save_document, state, tmp_path / "a.toml")
    assert cause in state.message and state.document.unsaved
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_updating_keeps_a_steps_action_and_undo_brings_back_a_deleted_step(tmp_path):
    state = opened(tmp_path / "a.toml", THREE_STEPS + 'seconds = 5\naction = "fall"\nto = 4\nduration = 3\n')
    state = editing.update_view(with_view(editing.go_to_step(state, 2), {"camera.r": 6}))
    step = state.teaching.step
    assert (step.scene.camera.r, step.seconds, step.action, step.to, step.duration) == (6, 5, "fall", 4, 3)
    refused = editing.update_view(with_view(state, {"camera.r": 3}))
    assert "unchanged" in refused.message and refused.document == state.document
    assert editing.undo(editing.delete_step(state)).document.draft == state.document.draft
    for _ in range(3):
        state = editing.delete_step(state)
    assert state.teaching is None and len(editing.add_step(state).teaching.lesson.steps) == 1


def test_an_open_lesson_follows_its_file(tmp_path):
    path = tmp_path / "a.toml"
    state = with_view(editing.go_to_step(opened(path), 2), {"camera.yaw": 5})
    assert lesson_files.follow_file(state) is state

    path.write_text(THREE_STEPS.replace("Three", "Third step").replace('question = "Two?"', ""))
    state = lesson_files.follow_file(state)
    assert (state.teaching.step.text, state.scene.camera.yaw) == ("Third step", 5)

    path.write_text(THREE_STEPS + "camera.fvo = 3")
    state = lesson_files.follow_file(state)
    assert "camera.fvo" in state.message and state.teaching.step.text == "Third step"
    assert lesson_files.save_path(state) is None, "saving must ask before it replaces that edit"

    path.write_text(THREE_STEPS + "camera.fov = 33")
    state = lesson_files.follow_file(state)
    assert (state.scene.camera.fov, state.teaching.step.number, lesson_files.save_path(state)) == (33, 3, path)

    state = editing.set_words(state, "caption", "Mine")
    path.write_text(THREE_STEPS.partition("[[step]]\nquestion")[0])
    state = lesson_files.follow_file(state)
    assert state.teaching.step.text == "Mine" and lesson_files.save_path(state) is None
    assert lesson_files.reload_file(state).teaching.step.text == "One"


def test_a_shipped_lesson_is_never_saved_over():
    assert lesson_files.save_path(opening(read_lesson(lessons()[0]))) is None


def test_a_glowing_disk_in_a_lessons_file_glows_as_it_does_with_x(tmp_path):
    steps = "", 'disk.model = "blackbody"', 'disk.model = "swatches"', "film.bloom = 0.0", 'disk.model = "volume"'
    state = opened(tmp_path / "a.toml", 'scene = "grid"\n' + "".join(f"[[step]]\n{step}\n" for step in steps))
    plain, glowing, painted, _, thick = (step.scene for step in state.teaching.lesson.steps)
    by_key = actions.next_disk(actions.next_disk(state))
    assert glowing == by_key.scene == edits.edited(state, "disk.model", "blackbody").scene
    assert glowing.disk.brightness > 5 and painted == plain.updated({"disk.model": "swatches"})
    assert (thick.disk.brightness, thick.film.bloom) == (glowing.disk.brightness, 0)

    dim = plain.updated({"disk.model": "blackbody"})
    saved = reopened(Draft("", tuple(map(DraftStep, [plain, dim, glowing, plain]))), tmp_path / "b.toml")
    assert [step.scene for step in saved.steps] == [plain, dim, glowing, plain]


def test_a_disk_chosen_during_a_transition_keeps_its_glow(tmp_path):
    text = 'scene = "grid"\n[[step]]\ndisk.model = "blackbody"\n[[step]]\ndisk.model = "swatches"\n'
    state = run_clock(playback.step_lesson(opened(tmp_path / "a.toml", text), 1), 0.01)
    chosen = actions.next_disk(state)
    later = run_clock(chosen, 5).scene
    assert later.disk.model == "page-thorne" and later.disk.brightness > 5
    assert all(later.get(key) == chosen.scene.get(key) for key in DISK_DEFAULT_KEYS)


def test_nothing_unsaved_is_lost_without_a_question(tmp_path):
    plain = opening(load_scene("grid"))
    assert unsaved.ask_to_quit(plain).requests == ("quit",)
    assert unsaved.ask_to_quit(plain, half_typed=True).prompt.work == ("typing",)

    lesson = editing.add_step(plain)
    elsewhere = documents.with_scene(lesson, "nebula")
    assert (
        elsewhere.document.draft == lesson.document.draft
        and len(editing.add_step(elsewhere).teaching.lesson.steps) == 2
    )
    for asked in (
        actions.escape(actions.escape(lesson)),
        documents.with_lesson(lesson, "spin"),
        actions.escape(elsewhere),
    ):
        assert asked.prompt.work == ("lesson",) and not asked.requests
        assert unsaved.answered_by_key(asked, "ESCAPE").document.draft == lesson.document.draft
    assert unsaved.resolved(documents.with_lesson(lesson, "spin")).teaching.lesson == read_lesson("spin")

    keyed = timeline.add_keyframe(plain)
    assert documents.with_scene(keyed, "nebula").prompt.work == actions.escape(keyed).prompt.work == ("keyframes",)
    movie = tmp_path / "movie.toml"
    assert actions.escape(documents.saved(keyed, movie)).requests == (movie, "quit")
    assert actions.escape(opening(load_scene(movie))).requests == ("quit",)

    second = unsaved.resolved(unsaved.ask_to_quit(editing.add_step(keyed)))
    assert second.prompt.work == ("keyframes",) and unsaved.resolved(second).requests == ("quit",)

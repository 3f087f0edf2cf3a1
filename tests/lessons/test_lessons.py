"""Lessons: blending scenes, reading files, stepping through them, and the truth of what the shipped ones say."""

import math
import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bhtrace import InputError, load_scene
from bhtrace.lessons.files import Caption, is_lesson, lessons, read_lesson
from bhtrace.lessons.teaching import advanced, next_step, play, previous_step, start
from bhtrace.lessons.transitions import blend
from bhtrace.moves.flight import Fall
from bhtrace.overlays.annotator import Annotator
from bhtrace.physics import units
from bhtrace.physics.camera import shadow
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.camera.view import azimuth_turn, camera_axes
from bhtrace.physics.disk import disk_radii
from bhtrace.physics.paths.light import follow
from bhtrace.physics.spacetimes import kerr
from bhtrace.physics.spacetimes.kerr import Kerr
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.files import presets

SAMPLE = """
title = "Café: 100% ## sure"
scene = "grid"
camera.r = 30

[[step]]
caption = "One"

[[step]]
question = "Two?"
before.camera.fov = 60
before.seconds = 5
caption = "Two."
camera.r = 10
hole.spin = 0.5

[[step]]
caption = "Three"
action = "fall"
to = 3
duration = 4

[[step]]
caption = "Four"
action = "fall"
"""


@pytest.fixture
def written(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "mine.toml").write_text(text, encoding=encoding)
        return tmp_path / "mine.toml"

    return write


@pytest.fixture
def lesson(written):
    return read_lesson(written(SAMPLE))


def check_exists(scene):
    observer_of(scene)
    if scene.disk.model != "none":
        disk_radii(scene)


def settled(lesson, index):
    """The lesson and the scene once a step has been seen through."""
    teaching = start(lesson)
    for _ in range(index):
        teaching = next_step(*advanced(teaching, teaching.shown, 60))
    return advanced(teaching, teaching.shown, 60)


@st.composite
def scenes(draw):
    spin, theta = draw(st.floats(-0.9999, 0.9999)), draw(st.floats(0, 180))
    motion = draw(st.sampled_from(SETTINGS["camera.motion"].names))
    gap = draw(st.sampled_from([0.011, 0.1, 1, 3, 50, 9000]))
    inner = draw(st.sampled_from(["isco", 0.0, 5.0, 900.0]))
    values = {
        "hole.spin": spin,
        "hole.lensing": draw(st.booleans()),
        "camera.theta": theta,
        "camera.motion": motion,
        "camera.r": Kerr(spin).innermost_radius(theta, motion)[0] + gap,
        "camera.velocity": draw(st.tuples(*[st.floats(-0.57, 0.57)] * 3)),
        "camera.energy": draw(st.floats(0.01, 1)),
        "camera.aim": draw(st.sampled_from(["inward", "shadow"])),
        "camera.yaw": draw(st.floats(-720, 720)),
        "sky.brightness": draw(st.sampled_from([0.0, 1.0, 100.0])),
        "disk.model": draw(st.sampled_from(["none", "swatches", "blackbody"])),
        "disk.inner": inner,
        "disk.outer": 1.01 * (kerr.isco(spin) if inner == "isco" else max(inner, 2)),
    }
    preset = draw(st.sampled_from(presets()))
    if load_scene(preset).hole.kind == "wormhole":  # which has no spin, orbit or disk, but has a far side
        values = {key: values[key] for key in ("hole.lensing", "camera.theta", "camera.aim", "camera.yaw")}
        values["camera.r"] = draw(st.sampled_from([-1, 0, 1])) * gap
    return load_scene(preset, values)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(scenes(), scenes(), st.floats(0, 1))
def test_every_scene_between_two_can_exist(a, b, share):
    assert (blend(a, b, 0), blend(a, b, 1)) == (a, b)
    check_exists(blend(a, b, share))


def test_numbers_ease_by_ratios_or_the_short_way_round():
    a = load_scene(None, {"camera.r": 10, "camera.phi": 350, "film.exposure": 0})
    b = load_scene(None, {"camera.r": 1000, "camera.phi": 30, "film.exposure": 2})
    middle = blend(a, b, 0.5)
    assert (middle.camera.r, middle.camera.phi % 360, middle.film.exposure) == pytest.approx((100, 10, 1))
    assert blend(a, b, 0.01).film.exposure < 0.002


@pytest.mark.parametrize(
    "other",
    [
        {"camera.motion": "orbit", "camera.r": 5, "camera.aim": "shadow", "camera.pitch": 20, "camera.roll": 30},
        {"camera.motion": "fall", "camera.r": 3},
        {"camera.motion": "fall", "camera.r": 1, "camera.energy": 0.8},
    ],
)
def test_a_change_of_motion_or_aim_makes_no_jump(other):
    """A jump would stay as large however finely the way is divided."""
    a = load_scene(None, {"hole.spin": 0.9, "camera.r": 4, "camera.theta": 70})

    def largest_change(count):
        way = [blend(a, a.updated(other), share) for share in np.linspace(0, 1, count)]
        views = [[*observer_of(s).ray_matrix().flat, *camera_axes(s).flat, *azimuth_turn(s).flat] for s in way]
        return np.abs(np.diff(views, axis=0)).max()

    assert largest_change(161) < 0.3 * largest_change(41)


def test_a_tilted_dome_does_not_jump_as_its_aim_starts_to_change():
    a = load_scene(None, {"camera.projection": "fisheye", "camera.tilt": 30, "camera.aim": "shadow", "camera.yaw": 10})
    assert camera_axes(blend(a, a.updated({"camera.aim": "inward"}), 1e-6)) == pytest.approx(camera_axes(a), abs=1e-6)


def test_a_zoom_keeps_its_target_in_view():
    target = Scene().updated({"camera.fov": 0.1, "camera.yaw": 30})
    for camera in (blend(Scene(), target, share).camera for share in np.linspace(0, 1, 20)):
        assert abs(camera.yaw - 30) < camera.fov / 2


def test_what_cannot_be_mixed_changes_out_of_sight():
    a = load_scene("starless", {"hole.lensing": False})
    b = a.updated({"hole.lensing": True, "sky.image": "grid", "disk.model": "swatches"})
    early, middle = blend(a, b, 0.25), blend(a, b, 0.5)
    assert (early.sky.image, early.disk.model) == ("starmap", "blackbody")
    assert 0 == middle.sky.brightness < early.sky.brightness < a.sky.brightness
    assert middle.disk.outer == pytest.approx(6, rel=0.01)
    assert early.overlay.split > middle.overlay.split == 0.5


def test_changes_add_up_and_a_fall_carries_on(lesson):
    assert lesson.title == "Café: 100% ## sure"
    assert [step.number for step in lesson.steps] == [1, 2, 2, 3, 4]
    assert [step.scene.camera.r for step in lesson.steps] == pytest.approx([30, 30, 10, 10, 3])
    assert [step.scene.camera.fov for step in lesson.steps] == [105, 60, 60, 60, 60]
    assert [step.seconds for step in lesson.steps] == [2, 5, 2, 2, 2]


def test_paths_are_relative_to_the_lesson(written, tmp_path):
    (tmp_path / "start.toml").write_text("camera.r = 7")
    (tmp_path / "sky.png").touch()
    scene = read_lesson(written('scene = "start.toml"\n[[step]]\nsky.image = "sky.png"')).steps[0].scene
    assert (scene.camera.r, scene.sky.image) == (7, str(tmp_path / "sky.png"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_lesson_reads_the_same_however_it_was_saved(lesson, written, encoding):
    assert read_lesson(written(SAMPLE, encoding)) == lesson


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ('captoin = "x"', "did you mean 'caption'"),
        ("camera.radius = 3", "did you mean 'camera.r'"),
        ("caption = 3", "caption must be text"),
        (f'caption = "{"x" * 1001}"', "at most 1,000"),
        ("seconds = nan", "seconds must be a number"),
        ("camera.r = 1.5", "nothing can hover"),
        ('camera.r = 2.5\naction = "orbit"', "nothing can orbit"),
        ('disk.model = "swatches"\ndisk.outer = 4', "disk.outer"),
        ('disk.model = "image"', "disk.image must be"),
        ("camera.fov = 200", "for a pinhole"),
        ('action = "dance"', "circle, orbit or fall"),
        ('action = "fall"\nto = 25', "to must be"),
        ('action = "fall"\nto = "middle"', "to must be"),
        ('action = "fall"\ncamera.motion = "fall"\ncamera.r = 0.05', "already at its end"),
        ("to = 3", 'needs action = "fall"'),
        ("duration = 3", "needs one"),
        ('question = "Why?"', "its answer"),
        ("before.camera.r = 9", "for a question"),
        ('question = "Why?"\ncaption = "So."\nbefore.camera.r = 1\ncamera.r = 9', "nothing can hover"),
        ('sky.image = "nebla"', "there is no file"),
        ('scene = "gargantuan"', "did you mean 'gargantua'"),
        ('scene = "mine.toml"', "is a lesson, not a scene"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_step_is_named_with_the_cause(step, cause, written):
    path = written(f'[[step]]\ncaption = "Fine"\n[[step]]\n{step}')
    with pytest.raises(InputError, match=f"^{re.escape(str(path))}: step 2: .*{re.escape(cause)}"):
        read_lesson(path)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "needs steps"),
        ("[step]\ncaption = 'x'", "each step starts with"),
        ("[[steps]]", "needs steps"),
        ("version = 2\n[[step]]", "version is 2"),
        ("titel = 'x'\n[[step]]", "did you mean 'title'"),
        ("[[step]]\ncaption = x", "line 2"),
        ("[[step]]\n" * 1001, "the limit is 1,000"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_lesson_is_explained(text, cause, written):
    with pytest.raises(InputError, match=cause):
        read_lesson(written(text))


def test_lessons_are_told_from_other_files(written, tmp_path):
    assert is_lesson(written(SAMPLE))
    assert not any([is_lesson(written("camera.r = 9")), is_lesson(tmp_path), is_lesson(tmp_path / "gone.toml")])
    with pytest.raises(InputError, match="did you mean 'shadow'"):
        read_lesson("shadows")


def test_a_question_comes_before_its_answer_and_the_changes(lesson):
    asking, scene = settled(lesson, 1)
    assert asking.caption == Caption("Two?", lesson.title, 2, 4, question=True)
    assert (scene.hole.spin, asking.moving) == (0, False)
    answered, scene = advanced(next_step(asking, scene), scene, 60)
    assert (answered.caption, scene.hole.spin) == (Caption("Two.", lesson.title, 2, 4), 0.5)
    back, scene = advanced(previous_step(answered, scene), scene, 60)
    assert (back.caption, scene.hole.spin) == (asking.caption, 0)


def test_there_is_nothing_past_either_end(lesson):
    assert previous_step(*settled(lesson, 0)).index == 0
    last, scene = settled(lesson, 4)
    assert next_step(last, scene) == last
    assert kerr.horizons(0.5)[1] < scene.camera.r < 0.3


def test_the_teacher_can_fly_off_and_the_next_step_starts_from_there(lesson):
    teaching, scene = settled(lesson, 1)
    flown = scene.updated({"camera.r": 500, "camera.yaw": 40})
    assert advanced(teaching, flown, 1)[1] == flown
    teaching, scene = advanced(next_step(teaching, flown), flown, 0.001)
    assert scene.camera.r == pytest.approx(500, rel=1e-4)
    assert advanced(teaching, scene, 60)[1] == lesson.steps[2].scene


def test_what_the_teacher_changes_in_a_transition_stays(lesson):
    teaching, scene = settled(lesson, 1)
    teaching, scene = advanced(next_step(teaching, scene), scene, 1)
    scene = advanced(teaching, scene.updated({"camera.yaw": 40}), 60)[1]
    assert (scene.camera.yaw, scene.camera.r) == (40, 10)


def test_a_fall_goes_on_while_looking_around_and_stops_for_flying(lesson):
    teaching, scene = settled(lesson, 2)
    teaching, scene = advanced(next_step(teaching, scene), scene, 2)
    assert 3 < scene.camera.r < 10
    looked = advanced(teaching, scene.updated({"camera.yaw": 40}), 60)[1]
    assert (looked.camera.yaw, looked.camera.r) == pytest.approx((40, 3))
    assert advanced(teaching, scene.updated({"camera.r": 8}), 60)[1].camera.r == 8


@pytest.mark.parametrize("action", ["circle", "orbit", "fall"])
def test_an_action_is_the_same_at_any_frame_rate(action, written):
    lesson = read_lesson(written(f'scene = "starless"\n[[step]]\naction = "{action}"\nduration = 12'))
    teaching, scene = previous_step(start(lesson), Scene()), Scene()  # on the way in from elsewhere
    at_once = advanced(teaching, scene, 5)[1]
    for _ in range(35):
        teaching, scene = advanced(teaching, scene, 1 / 7)
    for key in "time", "camera.r", "camera.phi":
        assert scene.get(key) == pytest.approx(at_once.get(key))
    assert scene.camera.phi == pytest.approx(0 if action == "fall" else 90)
    if action == "orbit":  # a quarter of Kepler's period, after the transition's 16 M
        assert scene.time - 16 == pytest.approx(math.pi / 2 * 42**1.5)


@pytest.mark.parametrize(("model", "turns"), [("blackbody", True), ("swatches", False)])
def test_gas_turns_and_paint_holds_still(model, turns, written):
    lesson = read_lesson(written(f'scene = "starless"\n[[step]]\n[[step]]\ndisk.model = "{model}"'))
    assert (settled(lesson, 1)[1].time > 0) == turns


def test_the_lessons_ship_in_teaching_order():
    black_holes = ["light-bends", "shadow", "disk", "spin", "interstellar", "falling-in", "clocks", "orbits"]
    assert lessons() == [*black_holes, "wormholes", "how-big", "the-photo"]


@pytest.mark.parametrize("name", lessons())
def test_a_lesson_plays_through_possible_scenes(name):
    lesson = read_lesson(name)
    timeline = play(lesson)
    moments = [timeline.at(seconds) for seconds in np.arange(-1, timeline.seconds + 1, 0.5)]
    for scene, _ in moments:
        check_exists(scene)
    assert list(dict.fromkeys(caption.text for _, caption in moments)) == [step.text for step in lesson.steps]
    for end, following in zip(timeline.ends, lesson.steps[1:], strict=False):
        before, after = (timeline.at(end + gap)[0].updated({"hole.lensing": True}) for gap in (-1e-6, 1e-6))
        if following.seconds == 0:  # a cut, which starts at its own scene
            before = following.scene
        assert observer_of(after).ray_matrix() == pytest.approx(observer_of(before).ray_matrix(), abs=1e-3)


@pytest.mark.parametrize("name", lessons())
def test_a_lesson_can_be_clicked_through_faster_than_it_moves(name):
    lesson = read_lesson(name)
    teaching, scene = previous_step(start(lesson), Scene()), Scene()  # on the way in from elsewhere
    for press in [next_step] * len(lesson.steps) + [previous_step] * len(lesson.steps):
        teaching, scene = advanced(press(teaching, scene), scene, 0.9)
        check_exists(scene)
    first = lesson.steps[0].scene
    assert advanced(teaching, scene, 60)[1].updated({"time": first.time}) == first


def bending(scene):
    look = np.array(scene.overlay.ray)
    return follow(observer_of(scene), look / np.linalg.norm(look), None, 0.08).bending


def shadow_radius(scene, lensing=True):
    return math.degrees(math.acos(-shadow.outline(observer_of(scene.updated({"hole.lensing": lensing})))[0, 0]))


def seconds_left(scene):
    return units.seconds(Fall(scene).time_to(0), scene.hole.mass)


@pytest.mark.parametrize(
    ("name", "words", "measure", "quoted"),
    [
        ("light-bends", "a right angle", bending, 90),
        ("shadow", "59 km across", lambda s: units.meters(4, s.hole.mass), 59e3),
        ("shadow", "two and a half times", lambda s: shadow_radius(s) / shadow_radius(s, False), 2.5),
        ("shadow", "U-turn", bending, 180),
        ("shadow", "all the way around", bending, 360),
        ("shadow", "Exactly half", shadow_radius, 90),
        ("spin", "3 horizon radii", lambda s: disk_radii(s)[0] / kerr.horizons(s.hole.spin)[0], 3),
        ("spin", "about 30%", lambda s: 1 - kerr.orbit_constants(s.hole.spin, disk_radii(s)[0])[0], 0.3),
        ("interstellar", "13 times slower", lambda s: 1 / observer_of(s).hole.clock_rate(observer_of(s)), 13),
        ("falling-in", "about an hour", lambda s: seconds_left(s.updated({"camera.r": 30})) - seconds_left(s), 3600),
        ("falling-in", "80% of light's speed", lambda s: -observer_of(s).velocity[0], 0.8),
        ("falling-in", "21 million g", units.person_stretch, 2.1e7),
        ("falling-in", "half a minute", lambda s: seconds_left(s.updated({"camera.r": 2})), 30),
    ],
)
def test_a_quoted_figure_is_that_of_its_scene(name, words, measure, quoted):
    """To the rounding that a caption allows itself."""
    lesson = read_lesson(name)
    (index,) = (index for index, step in enumerate(lesson.steps) if words in step.text)
    assert measure(settled(lesson, index)[1]) == pytest.approx(quoted, rel=0.08)


@pytest.mark.parametrize("name", lessons())
def test_every_step_renders(name, renderer):
    timeline = play(read_lesson(name))
    shown = (timeline.at(end - 0.01) for end in timeline.ends)
    for scene, caption in {scene.updated({"time": 0}): caption for scene, caption in shown}.items():
        pixels = renderer.render(scene, (256, 144), "draft")
        assert pixels.max() > 60
        assert pixels.std() > 3
        assert (Annotator(renderer).annotate(pixels, scene, caption) != pixels).any()


def test_a_caption_keeps_to_the_bottom_and_to_its_own_words(renderer):
    def drawn(*caption, **more):
        return Annotator(renderer).annotate(np.zeros((360, 640, 3), np.uint8), Scene(), Caption(*caption, **more))

    texts = ["100", "100%", "100%s", "100%s##", "100%s##é", "long words " * 90]
    pictures = [*map(drawn, texts), drawn("100"), drawn("100", question=True), drawn("100", "A title " * 50, 2, 9)]
    assert not any(picture[:210].any() for picture in pictures)
    assert all((one != other).any() for one, other in pairwise(pictures))
    assert (drawn("e\u0301") == drawn("é")).all()


def test_the_manuals_example_is_a_lesson(written):
    page = (Path(__file__).parents[2] / "docs" / "lessons.md").read_text(encoding="utf-8")
    example = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)[0]
    assert [step.action for step in read_lesson(written(example)).steps] == ["", "", "", "fall"]

"""The actions and moves that follow a body or let the camera coast, in lessons and in movies."""

import math

import pytest

import bhtrace
from bhtrace.errors import InputError
from bhtrace.export.timeline import scene_timeline
from bhtrace.lessons.drafts import Draft
from bhtrace.lessons.files import read_lesson
from bhtrace.lessons.teaching import play
from bhtrace.lessons.writer import save_lesson
from bhtrace.physics.bodies.body import body_states, camera_time
from bhtrace.physics.bodies.seen_body import sighting, time_on_board

DROP = 'body.model = "probe"\nbody.motion = "drop"\ndisk.model = "blackbody"\n'
STAR = 'body.model = "star"\nbody.phi = 90\n'
LAP = math.tau * 10**1.5  # of a body at the default radius


@pytest.fixture
def lesson(tmp_path):
    def read(scene, *steps):
        (tmp_path / "lesson.toml").write_text("\n[[step]]\n".join([scene, *steps]))
        return read_lesson(tmp_path / "lesson.toml")

    return read


def last_scenes(lesson):
    schedule = play(lesson)
    return [schedule.at(end - 1e-9)[0] for end in schedule.ends]


def test_a_watch_runs_the_clock_to_its_time_and_the_next_step_goes_on(lesson):
    steps = "", 'action = "watch"\nuntil = 30', "camera.fov = 40", 'action = "watch"\nuntil = 50\nrate = 4'
    taught = lesson(DROP + "body.start = -5", *steps, 'action = "watch"', 'action = "watch"\nuntil = 10')
    scenes = last_scenes(taught)
    assert [scene.time for scene in scenes[:4]] == pytest.approx([0, 25, 25, 45])
    assert taught.steps[3].duration == pytest.approx(5)
    assert sighting(scenes[4]).rate < 0.05
    assert (taught.steps[5].scene.time, scenes[5].time) == pytest.approx((-5, 5))
    assert all(scene.camera.r == 20 for scene in scenes)


def test_an_orbiting_body_is_watched_without_end(lesson):
    schedule = play(lesson(STAR, 'action = "watch"\nduration = 6', 'camera.fov = 40\naction = "watch"\nduration = 6'))
    for seconds in (3, 7.5, 9, 14):
        assert schedule.at(seconds)[0].time == pytest.approx(LAP * seconds / 6)


def test_a_ride_goes_on_from_step_to_step_and_through_the_horizon(lesson):
    scenes = last_scenes(lesson(DROP, "", 'action = "ride"\nuntil = 20', 'action = "ride"\nto = 2', 'action = "ride"'))
    assert time_on_board(scenes[1]) == pytest.approx(20)
    assert [scene.camera.r for scene in scenes[2:]] == pytest.approx([2, 0.1])
    assert body_states(scenes[3], [camera_time(scenes[3])]).r[0] == pytest.approx(0.1, abs=1e-5)


def test_a_coast_takes_the_camera_through_the_equator(lesson):
    schedule = play(lesson('camera.theta = 60\ncamera.motion = "orbit"', 'action = "coast"\nduration = 8'))
    assert [schedule.at(seconds)[0].camera.theta for seconds in (2, 4, 8, 10)] == pytest.approx([90, 120, 60, 90])


def test_the_actions_are_saved(lesson, tmp_path):
    steps = (
        'action = "watch"\nuntil = 30\nrate = 5',
        'action = "ride"\nuntil = 3',
        'action = "coast"\nto = 3',
        "time = 4",
    )
    taught = lesson(DROP, *steps)
    save_lesson(Draft.of(taught), tmp_path / "saved.toml")
    for first, second in zip(last_scenes(taught), last_scenes(read_lesson(tmp_path / "saved.toml")), strict=True):
        assert (first.camera.r, camera_time(first)) == pytest.approx((second.camera.r, camera_time(second)))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ('action = "watch"', "needs a body"),
        ('action = "ride"', "needs a body"),
        ("until = 3", 'needs action = "watch"'),
        ('action = "coast"\nrate = 3', 'needs action = "watch"'),
        ('action = "coast"\nuntil = -1', "until must be"),
        ('action = "coast"\nuntil = 1\nto = 3', "only one"),
        ('action = "coast"\ncamera.motion = "orbit"\nto = 3', "never falls in"),
        (STAR + 'action = "watch"\nrate = 0', "rate must be"),
        ("action = 3", "action must be"),
    ],
)
def test_a_bad_action_is_refused_with_the_cause(lesson, step, cause):
    with pytest.raises(InputError, match=cause):
        lesson("", step)


@pytest.mark.parametrize("changes", [{}, {"camera.r": 500, "body.start": 70}, {"hole.spin": 0.9, "body.phi": 120}])
def test_a_movie_of_a_drop_plays_from_release_until_it_has_faded(changes):
    scene = bhtrace.load_scene(None, {"body.model": "probe", "body.motion": "drop"} | changes)
    timeline = scene_timeline(scene, None, None)
    first, middle, last = (sighting(timeline.at(share * timeline.seconds)[0]) for share in (0, 0.4, 1))
    assert -10 < first.proper_time < 1e-2
    assert middle.rate > 0.5 and last.rate < 0.05


def test_a_movie_of_an_orbiting_body_loops():
    scene = bhtrace.load_scene(None, {"body.model": "star", "time": 7})
    for turns in (None, 2, -0.5):
        timeline = scene_timeline(scene, None, None, turns)
        assert timeline.at(0)[0] == scene
        assert timeline.at(timeline.seconds)[0].time == pytest.approx(7 + (turns or 1) * LAP)

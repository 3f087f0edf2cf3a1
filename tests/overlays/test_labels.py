"""Labels: their text, the features that they point to, and where their plates go."""

import math
from contextlib import closing
from itertools import combinations

import numpy as np
import pytest

from bhtrace import InputError, load_scene
from bhtrace.lessons.files import Caption, lessons, read_lesson
from bhtrace.lessons.teaching import play
from bhtrace.moves.framing import with_whole_frame
from bhtrace.overlays.annotator import Annotator, has_marks
from bhtrace.overlays.caption import draw_caption
from bhtrace.overlays.diagrams.path_figure import bending_reading
from bhtrace.overlays.diagrams.rays import picked_looks, source_text
from bhtrace.overlays.drawing import Overlays, picked
from bhtrace.overlays.gui.backend import Gui
from bhtrace.overlays.gui.pen import YELLOW
from bhtrace.overlays.marks import labels
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.lensing.features import feature_looks
from bhtrace.physics.paths.light import ended_at_camera, follow
from bhtrace.physics.spacetimes import black_hole_of
from bhtrace.scene.labels import FEATURES, RAY_FEATURES, Label, parse_labels

SIZE = (1024, 768)
DISK = {"sky.image": "none", "disk.model": "swatches", "disk.inner": 7.0, "camera.r": 50, "camera.theta": 78}
EVERY_LABEL = "; ".join(FEATURES)


@pytest.fixture
def placed(renderer, monkeypatch):
    """A function that draws a scene's overlays, and returns its labels, the area that they had, and the cards."""
    renderer.render(load_scene(None, {"sky.image": "none"}), (8, 8))
    place, found = labels.place_labels, []

    def with_notes(sides, area, cards):
        found.append((place(sides, area, cards), area, cards))
        return found[-1][0]

    def draw(scene, caption=None, size=SIZE):
        with gui.recording(size):
            taken = draw_caption(caption, (0, 0, *size), 24) if caption else 0
            Overlays(renderer).draw(scene, size, (0, 60, size[0], size[1] - taken), 24, True)
        return found.pop()

    monkeypatch.setattr(labels, "place_labels", with_notes)
    with closing(Gui(renderer.device)) as gui:
        yield draw


def path_of(scene, look, disk=None):
    return follow(observer_of(scene), look, disk, 0.08)


def step_saying(name, words):
    (step,) = (step for step in read_lesson(name).steps if words in step.text)
    return step.scene


def test_labels_are_read_however_they_are_spelled_and_keep_their_own_words():
    text = "Shadow, photon_ring;\n far  side = Дальняя сторона, 100%s ## a=b, sky = Ciel;"
    assert parse_labels(text) == [
        Label("shadow", "Shadow"),
        Label("photon-ring", "Photon ring"),
        Label("far-side", "Дальняя сторона, 100%s ## a=b"),
        Label("sky", "Ciel"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("shadow; foton ring", "did you mean 'photon ring'"),
        ("Schatten", "shadow = My words"),
        ("shadow; shadow = Ombre", "twice"),
        ("shadow = " + "x" * 101, "101 characters"),
        (["shadow"], "must be text"),
    ],
)
def test_a_bad_label_is_explained(text, cause):
    with pytest.raises(InputError, match=f"overlay.labels .*{cause}"):
        load_scene(None, {"overlay.labels": text})


@pytest.mark.parametrize(
    "camera",
    [{}, {"hole.spin": 0.95, "camera.phi": 130}, {"camera.theta": 115}, {"camera.r": 25, "camera.motion": "orbit"}],
)
def test_each_part_of_the_disk_is_where_the_float64_tracer_finds_it(renderer, camera):
    scene = load_scene(None, DISK | camera)
    paths = {
        name: path_of(scene, feature_looks(name, scene, renderer.trace)[0], (6.9, 20))
        for name in ("near-side", "far-side", "underside", "approaching-side", "receding-side", "inner-edge")
    }
    assert {path.source for path in paths.values()} == {"disk"}
    # The camera is at azimuth 0, and the gas moves from +x toward +y. A path runs back, from the camera to the gas.
    assert paths["near-side"].directions[-1, 0] > 0.9 and paths["far-side"].directions[-1, 0] < -0.9
    assert paths["approaching-side"].directions[-1, 1] < -0.9 and paths["receding-side"].directions[-1, 1] > 0.9
    assert paths["underside"].headings[-1, 2] > 0
    assert (paths["far-side"].headings[-1, 2] < 0) == (scene.camera.theta < 90)
    assert 1 / paths["inner-edge"].u[-1] == pytest.approx(7, rel=0.04)


def test_the_shadow_and_the_rings_are_where_the_float64_tracer_finds_them(renderer):
    scene = load_scene(None, {"sky.image": "none", "camera.r": 20})
    dark, ring, einstein, sky = (
        path_of(scene, feature_looks(name, scene, renderer.trace)[0])
        for name in ("shadow", "photon-ring", "einstein-ring", "sky")
    )
    assert (dark.source, sky.source) == ("hole", "sky")
    assert ring.turns > 1.5
    assert einstein.directions[-1] == pytest.approx([-1, 0, 0], abs=0.01)


OF_A_WORMHOLE = {"rim", "near-sky", "far-sky"}


@pytest.mark.parametrize(
    ("change", "absent"),
    [
        ({"hole.spin": 0.99}, {"horizon"}),
        ({"hole.lensing": False}, {"shadow", "photon-ring", "einstein-ring", "flat-edge", "underside"}),
        ({"camera.theta": 0}, {"horizon", "flat-edge", "near-side", "far-side", "approaching-side", "receding-side"}),
    ],
)
def test_a_feature_that_the_scene_lacks_has_no_place(renderer, change, absent):
    scene = load_scene(None, DISK | {"body.model": "star"} | change)
    names = set(FEATURES) - set(RAY_FEATURES)
    assert {name for name in names if not len(feature_looks(name, scene, renderer.trace))} == absent | OF_A_WORMHOLE


@pytest.mark.parametrize(
    "change",
    [
        {"camera.fov": 60, "overlay.rays": True, "overlay.units": True, "overlay.ray": [-1, 0.1, 0.1]},
        {"camera.fov": 60, "overlay.split": 0.5, "camera.roll": 40},
        {"camera.projection": "equirect", "camera.r": 8},
        {"camera.r": 1.2, "camera.motion": "fall", "camera.fov": 150, "hole.spin": 0.9},
    ],
)
def test_labels_keep_to_their_area_and_cover_no_card_and_no_other_label(placed, change):
    shown, area, cards = placed(load_scene(None, DISK | change | {"overlay.labels": EVERY_LABEL}))
    assert len(shown) >= 4
    for label in shown:
        assert np.all(np.array(label.plate[:2]) >= area[:2]) and np.all(np.array(label.plate[2:]) <= area[2:])
        for box in [*cards, *(other.plate for other in shown)]:
            assert not (box[0] < label.anchor[0] < box[2] and box[1] < label.anchor[1] < box[3])
    for one, other in combinations([*cards, *(label.plate for label in shown)], 2):
        assert one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1]


def test_a_label_follows_the_camera_and_goes_when_its_feature_does(placed):
    def anchors(yaw):
        scene = load_scene(None, {"sky.image": "none", "camera.r": 300, "camera.yaw": yaw, "overlay.labels": "shadow"})
        return [label.anchor[0] for label in placed(scene)[0]]

    assert anchors(0)[0] - anchors(20)[0] == pytest.approx(512 * math.tan(math.radians(20)), abs=2)
    assert anchors(120) == []


def test_a_still_shows_a_labels_own_words(renderer):
    scenes = [load_scene(None, {"overlay.labels": text}) for text in ("shadow", "shadow = Σκιά", "shadow = Тень")]
    pictures = [Annotator(renderer).annotate(np.zeros((360, 640, 3), np.uint8), scene) for scene in scenes]
    assert all(map(has_marks, scenes))
    assert all((one != other).any() for one, other in combinations(pictures, 2))


def test_a_click_drops_the_words_about_the_ray_that_it_replaces():
    rays = {"overlay.second_ray": [-1, 1, 0], "overlay.labels": "ray = Old; shadow = Ombre, noire; second ray"}
    overlay = picked(load_scene(None, rays), SIZE, (100, 100)).overlay
    assert (overlay.labels, overlay.second_ray) == ("shadow = Ombre, noire", (0, 0, 0))


@pytest.mark.parametrize("name", lessons())
def test_every_label_of_a_lesson_is_shown_at_full_size_on_a_small_projector(placed, name):
    timeline = play(read_lesson(name))
    screens = [timeline.at(end - 0.01) for end in timeline.ends]
    assert any(scene.overlay.labels for scene, _ in screens)
    for scene, caption in screens:
        if wanted := parse_labels(scene.overlay.labels):
            shown = placed(scene, caption)[0]
            assert [(label.words, label.pen.em) for label in shown] == [(label.words, 24) for label in wanted]


@pytest.mark.parametrize("name", lessons())
def test_every_label_of_a_lesson_is_shown_in_a_very_wide_window(placed, name):
    timeline, size = play(read_lesson(name)), (2400, 768)
    for scene, caption in (timeline.at(end - 0.01) for end in timeline.ends):
        if wanted := parse_labels(scene.overlay.labels):
            shown = placed(with_whole_frame(scene, size), caption, size)[0]
            assert [label.words for label in shown] == [label.words for label in wanted]


def test_two_paths_are_drawn_from_one_spot_on_the_gold_line():
    scene = step_saying("light-bends", "Two paths")
    under, over = (path_of(scene, look) for look in picked_looks(scene))
    assert under.directions[-1] == pytest.approx(over.directions[-1], abs=1e-3)
    assert under.directions[-1, 2] == pytest.approx(0, abs=1e-3)
    assert under.headings[0, 2] < 0 < over.headings[0, 2]


@pytest.mark.parametrize(("words", "from_below"), [("Follow the light", False), ("Its light dives", True)])
def test_the_disk_lessons_rays_leave_the_far_side_by_the_face_that_their_captions_name(words, from_below):
    scene = step_saying("disk", words)
    path = path_of(scene, picked_looks(scene)[0], (scene.disk.inner, scene.disk.outer))
    assert (path.source, path.directions[-1, 0] < 0, path.headings[-1, 2] > 0) == ("disk", True, from_below)


def test_light_that_returns_to_the_camera_is_not_said_to_come_from_the_sky():
    scene = step_saying("shadow", "back of your own head")
    path = ended_at_camera(path_of(scene, picked_looks(scene)[0]))
    assert path.turns == pytest.approx(1, abs=1e-3)
    assert "came back" in source_text([path], black_hole_of(scene))
    scene = step_saying("shadow", "U-turn")
    assert ended_at_camera(path_of(scene, picked_looks(scene)[0])).source == "sky"


def test_a_gently_bent_ray_has_a_straight_line_of_sight_and_no_turns(renderer):
    scene = step_saying("light-bends", "dotted line")
    assert bending_reading([path_of(scene, picked_looks(scene)[0]).bending]).text == "24°"
    diagram = Annotator(renderer).annotate(np.zeros((768, 1024, 3), np.uint8), scene)[:200]
    y, x = np.nonzero(abs(diagram - 255 * np.array(YELLOW[:3])).max(axis=2) < 40)
    assert np.ptp(x) > 150
    assert abs(np.polyval(np.polyfit(x, y, 1), x) - y).max() < 3


def test_no_line_runs_through_a_caption(renderer):
    plain, blank = load_scene(None), np.zeros((360, 640, 3), np.uint8)
    split = plain.updated({"overlay.split": 0.5})
    one, other = (Annotator(renderer).annotate(blank, scene, Caption("Words")) for scene in (plain, split))
    assert np.array_equal(one[320:], other[320:]) and not np.array_equal(one, other)

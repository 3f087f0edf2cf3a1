"""Keyframes: their curves, their files and how the viewer appends them."""

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

import bhtrace
from bhtrace.scene import keyframes
from bhtrace.scene.schema import Keyframe


def keyed(key, track, ease=True):
    return bhtrace.Scene().with_keyframes(Keyframe.of(seconds, {key: value}, ease) for seconds, value in track.items())


def sampled(scene, key, times):
    return np.array([scene.updated(keyframes.values_at(scene, seconds)).get(key) for seconds in times])


def test_a_track_is_the_monotone_cubic_and_rests_at_its_ends():
    track = {0: 10, 1: 30, 4: 170, 4.5: 180, 7: 20, 9: 5}
    scene, inner = keyed("camera.theta", track), np.linspace(1, 7, 61)
    assert sampled(scene, "camera.theta", inner) == pytest.approx(PchipInterpolator([*track], [*track.values()])(inner))
    assert sampled(scene, "camera.theta", [-1, 0, 1e-3, 9 - 1e-3, 9, 10]) == pytest.approx([10] * 3 + [5] * 3, abs=1e-4)


def test_without_ease_two_keyframes_keep_a_steady_pace():
    scene = keyed("camera.phi", {0: 0, 4: 720}, ease=False)
    assert sampled(scene, "camera.phi", [1, 2, 3]) == pytest.approx([180, 360, 540])


def test_distances_go_by_ratios_vectors_by_parts_and_words_at_once():
    assert sampled(keyed("camera.r", {0: 1000, 2: 10}), "camera.r", [1]) == pytest.approx([100])
    assert sampled(keyed("sky.rotation", {2: (2, 4, -6)}), "sky.rotation", [1])[0] == pytest.approx([1, 2, -3])
    assert list(sampled(keyed("sky.image", {2: "nebula"}), "sky.image", [1.9, 2])) == ["grid", "nebula"]


@pytest.mark.parametrize(
    "setting", [s for s in bhtrace.scene.SETTINGS.values() if s.low is not None], ids=lambda s: s.key
)
def test_any_number_can_cross_its_whole_range(setting):
    scene = keyed(setting.key, {0: setting.low, 1: setting.high, 1.1: setting.low})
    if setting.key == "camera.r":  # Only a wormhole has its whole range.
        scene = scene.updated({"hole.kind": "wormhole"})
    values = sampled(scene, setting.key, np.linspace(0, 1, 7))
    assert (values[0], values[-1]) == (setting.low, setting.high) and (np.diff(values) >= 0).all()


def test_appended_views_are_passed_through_and_saved(tmp_path):
    changes = [{"camera.phi": 350}, {"camera.phi": 20, "camera.r": 9}, {"hole.spin": 0.9, "sky.image": "nebula"}]
    scene = previous = bhtrace.Scene()
    for change in changes:
        scene = previous = keyframes.appended(scene.updated(change), previous)
    times = keyframes.SPACING * np.arange(3)
    assert sampled(scene, "camera.phi", times) == pytest.approx([350, 380, 380])
    assert sampled(scene, "hole.spin", times) == pytest.approx([0, 0, 0.9])
    bhtrace.save_scene(scene, tmp_path / "a.toml")
    assert bhtrace.load_scene(tmp_path / "a.toml") == scene
    assert keyframes.duration(keyframes.without(scene, len(scene.keyframes) - 1)) == times[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[keyframe]\nseconds = 1", r"\[\[keyframe\]\]"),
        ("[[keyframe]]\ncamera.r = 5", "keyframe 1: needs its time"),
        ("[[keyframe]]\nseconds = nan", "seconds must be a number"),
        ("[[keyframe]]\nseconds = 1\n[[keyframe]]\nseconds = 1.0", "keyframe 2: .* also at 1 seconds"),
        ("[[keyframe]]\nseconds = 1\ncamera.fvo = 5", "camera.fov"),
        ("[[keyframe]]\nseconds = 1\nhole.spin = 5", "0.9999"),
        ("[[keyframe]]\nseconds = 1\nease = 3", "true or false"),
    ],
)
def test_a_bad_keyframe_is_named_with_its_cause(text, cause, tmp_path):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(bhtrace.InputError, match=cause):
        bhtrace.load_scene(tmp_path / "a.toml")

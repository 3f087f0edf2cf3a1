"""A wormhole in the host: what is refused, the controls, the words on the screen, keyframes, lessons and movies."""

import math
from dataclasses import replace

import numpy as np
import pytest
import strategies
from keyboard import press, tried
from PIL import Image

from bhtrace import InputError, load_scene, save_scene
from bhtrace.export.asset_digests import AssetDigests
from bhtrace.export.timeline import scene_timeline
from bhtrace.lessons.files import read_lesson
from bhtrace.lessons.rounding import rounded_view
from bhtrace.lessons.transitions import blend
from bhtrace.overlays.cards.units import readings
from bhtrace.physics.camera.motion import degrees_apart
from bhtrace.physics.camera.stereo import eyes
from bhtrace.physics.camera.view import camera_axes, look_pixels
from bhtrace.physics.constraints import checked_scene, clamped
from bhtrace.physics.lensing.features import feature_looks
from bhtrace.physics.lensing.visibility import darkness, direction_to_hole
from bhtrace.scene import SETTINGS, Scene
from bhtrace.scene.schema import Keyframe
from bhtrace.viewer.frame.warmup import stand_in
from bhtrace.viewer.input.bindings import KEYS
from bhtrace.viewer.input.controls import Drag, KeyDown, KeyUp, Wheel, advanced, handled
from bhtrace.viewer.state.documents import dropped
from bhtrace.viewer.state.edits import edited
from bhtrace.viewer.state.rollback import reverted
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.ui.panel.scales import in_effect, scale_of
from bhtrace.viewer.ui.readout import readout_rows

SIZE = 160, 90


def wormhole(r=4.0, values=None):
    return load_scene(None, {"hole.kind": "wormhole", "camera.r": r} | (values or {}))


def viewing(scene):
    return replace(opening(scene), paused=True, message="")


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("hole.spin", 0.5, "does not spin"),
        ("hole.grid", True, "no horizon"),
        ("disk.model", "blackbody", "no gravity"),
        ("disk.haze", 0.5, "no gravity"),
        ("body.model", "star", "no gravity"),
        ("camera.motion", "orbit", "no gravity"),
        ("camera.motion", "fall", "no gravity"),
        ("overlay.clocks", True, "no gravity"),
        ("overlay.newton", True, "no mass"),
    ],
)
def test_what_needs_a_black_hole_is_refused_with_the_reason(key, value, reason):
    with pytest.raises(InputError, match=f"{key} cannot be .*{reason}"):
        wormhole(4, {key: value})
    state = tried(edited, viewing(wormhole()), key, value)
    assert state.scene == wormhole() and reason in state.message


@pytest.mark.parametrize("key", ["LEFT_BRACKET", "X", "O", "F", "Y", "J", "M", "N", "G", "BACKSPACE", "5"])
def test_a_key_that_means_nothing_says_so(key):
    state = press(viewing(wormhole()), key)
    assert state.scene == wormhole() and not state.falling and "wormhole" in state.message


@pytest.mark.parametrize("action", ["fall", "coast", "orbit", "watch", "ride"])
def test_a_lesson_cannot_use_gravity(action, tmp_path):
    (tmp_path / "mine.toml").write_text(f'[[step]]\nhole.kind = "wormhole"\naction = "{action}"')
    with pytest.raises(InputError, match=r"step 1: .*no gravity"):
        read_lesson(tmp_path / "mine.toml")


def test_a_black_hole_keeps_its_range_of_distances(tmp_path):
    with pytest.raises(InputError, match=r"from 0\.01 to 10000"):
        load_scene(None, {"camera.motion": "fall", "camera.r": 0.005})
    (tmp_path / "mine.toml").write_text("[[keyframe]]\nseconds = 2\ncamera.r = -3")
    with pytest.raises(InputError, match=r"keyframe at 2 seconds.*from 0\.01"):
        load_scene(tmp_path / "mine.toml")
    assert clamped("camera.r", -1) == 0.01
    assert [scale_of(in_effect("camera.r", Scene())[0]).value(place) for place in (0, 0.5, 1)] == [0.01, 10, 1e4]
    scale = scale_of(in_effect("camera.r", wormhole())[0])
    assert [scale.value(scale.place(r)) for r in (-1e4, -2.5, 0, 30)] == [-1e4, -2.5, 0, 30]


def test_switching_the_kind_of_hole_says_what_it_turned_off():
    before = load_scene(None, {"hole.spin": 0.9, "disk.model": "blackbody", "camera.motion": "orbit"})
    state = edited(viewing(before), "hole.kind", "wormhole")
    assert checked_scene(state.scene).hole.kind == "wormhole" and state.message.endswith("Spin, Disk, Orbit")
    assert stand_in(before, state.scene) == before
    back = edited(edited(state, "camera.r", -0.001), "hole.kind", "kerr").scene
    assert checked_scene(back).hole.kind == "kerr"


@pytest.mark.parametrize("length", [0, 0.01, 10, 1000])
def test_up_flies_through_without_a_jump_or_a_turn_and_down_returns(length):
    start = wormhole(length / 2 + 4, {"wormhole.length": length})
    state, path = handled(viewing(start), KeyDown("UP")), [start.camera.r]
    while path[-1] > -start.camera.r:
        state = advanced(state, 0.1)
        path.append(state.scene.camera.r)
        assert len(path) < 300
    steps = -np.diff(path)
    assert steps.min() > 0 and np.abs(np.diff(np.log(steps[3:]))).max() < 0.1
    assert np.array_equal(camera_axes(state.scene), camera_axes(start)) and state.scene.camera.fov == start.camera.fov
    through = advanced(handled(viewing(start), Wheel(200)), 5)
    assert through.scene.camera.r < -length / 2
    there = advanced(handled(viewing(start), Wheel(30)), 5)
    assert advanced(handled(there, Wheel(-30)), 5).scene.camera.r == pytest.approx(start.camera.r)


def test_the_shape_keys_keep_the_camera_at_its_distance_from_the_mouth():
    state = press(viewing(wormhole(-4.5, {"wormhole.length": 1})), "7", "7", "8")
    assert (state.scene.wormhole.length, state.scene.wormhole.width, state.scene.camera.r) == (2, 0.03, -5)
    assert press(viewing(Scene()), "7").scene == Scene()


@pytest.mark.parametrize(("r", "own", "other"), [(3, "sky.image", "wormhole.sky"), (-3, "wormhole.sky", "sky.image")])
def test_a_new_sky_goes_to_the_cameras_own_side(r, own, other, tmp_path):
    Image.new("RGB", (8, 4)).save(path := tmp_path / "mine.png")
    start = viewing(wormhole(r))
    for state in press(start, "Z"), dropped(start, path):
        assert state.scene.get(own) != start.scene.get(own) and state.scene.get(other) == start.scene.get(other)
    assert str(path) in state.skies and own in AssetDigests().of(state.scene)
    assert str(path) not in reverted(replace(state, before=None), start.scene, InputError("damaged")).skies
    save_scene(state.scene, tmp_path / "saved.toml")
    assert (
        '"./mine.png"' in (tmp_path / "saved.toml").read_text() and load_scene(tmp_path / "saved.toml") == state.scene
    )


def test_the_readouts_give_the_side():
    assert [value for _, value in readout_rows(viewing(wormhole(-2.5)), None)][:2] == ["2.50 throat radii", "far side"]
    rows = {row.label: row.text for row in readings(wormhole(1, {"wormhole.length": 3}))}
    assert rows["Distance"] == "1.00 km, near half of the tunnel" and rows["Tunnel's length"] == "3.00 km"


def test_the_arrow_and_the_dark_notice_know_both_sides():
    assert direction_to_hole(wormhole(5), SIZE) is direction_to_hole(wormhole(-5, {"camera.yaw": 180}), SIZE) is None
    assert direction_to_hole(wormhole(-0.3), SIZE) is None
    assert direction_to_hole(wormhole(-5, {"camera.yaw": 60}), SIZE) == pytest.approx([1, 0])
    assert direction_to_hole(wormhole(5, {"camera.yaw": 120}), SIZE) == pytest.approx([-1, 0])
    for r, yaw, dark in (5, 0, None), (-5, 0, "empty side"), (-5, 180, None), (0, 0, "empty side"), (0, 180, None):
        assert darkness(wormhole(r, {"camera.yaw": yaw, "wormhole.sky": "none"}), SIZE) == dark


@pytest.mark.parametrize("r", [6, 0, -6])
def test_the_labels_of_the_skies_point_at_them(renderer, r):
    scene = wormhole(r)
    for feature, side in ("near-sky", 1), ("far-sky", -1):
        assert (renderer.trace(scene, feature_looks(feature, scene, renderer.trace)).side == side).all()
    assert not len(feature_looks("shadow", scene, renderer.trace))


@pytest.mark.parametrize(("r", "yaw"), [(50, 0), (-50, 180)])
def test_in_stereo_the_wormhole_is_at_the_screen_and_the_sky_behind_it(renderer, r, yaw):
    scene = wormhole(r, {"camera.yaw": yaw, "camera.stereo": "anaglyph", "wormhole.width": 0.0})
    left, right = eyes(scene)
    for eye in left, right:
        assert look_pixels(eye, SIZE, np.array([-np.sign(r), 0, 0])) == pytest.approx([80, 45], abs=0.01)
    # Turning in on the hole leaves the eyes' views of the sky behind them apart by the whole parallax.
    skies = [renderer.trace(eye, -camera_axes(eye)[:, 2][None]).sky[0] for eye in (left, right)]
    assert np.linalg.norm(skies[0] - skies[1]) == pytest.approx(2 * scene.camera.depth, rel=0.01)


def test_keyframes_and_transitions_pass_evenly_through_the_throat():
    first, last = wormhole(100), wormhole(-100)
    movie = scene_timeline(first.with_keyframes([Keyframe.of(1, {"camera.r": -100})]), None, None)
    for at in (lambda share: movie.at(share)[0]), (lambda share: blend(first, last, share)):
        # A quarter of the way through, an eased move has covered 5/32 of its way.
        assert at(0.25).camera.r == pytest.approx(math.sinh(math.asinh(100) * (1 - 10 / 32)))
        assert at(0.5).camera.r == pytest.approx(0, abs=1e-9) and 0 < degrees_apart(at(0.5), at(0.501)) < 3
    assert rounded_view(wormhole(-1.23456789)).camera.r == -1.2346


def test_a_change_of_kind_is_a_cut():
    hole = load_scene(None, {"hole.spin": 0.9, "disk.model": "swatches"})
    cut = {"hole.kind": "wormhole", "hole.spin": 0, "disk.model": "none", "camera.r": -4}
    keyframes = [Keyframe.of(1, cut), Keyframe.of(2, {"camera.r": 4}), Keyframe.of(3, {"hole.kind": "kerr"})]
    movie = scene_timeline(hole.with_keyframes([*keyframes, Keyframe.of(4, {"hole.spin": 0.5})]), None, None)
    scenes = [checked_scene(movie.at(seconds)[0]) for seconds in np.arange(0, 4.1, 0.25)]
    assert [scene.camera.r for scene in scenes[3:9:3]] == pytest.approx([20, 0]) and scenes[14].hole.spin == 0.25
    fade = [checked_scene(blend(hole, wormhole(-4), share)) for share in (0.01, 0.49, 0.51, 0.99)]
    assert [scene.hole.kind for scene in fade] == ["kerr", "kerr", "wormhole", "wormhole"]
    assert [round(scene.film.exposure) for scene in fade] == [0, -10, -10, 0]


@pytest.mark.parametrize(("r", "length"), [(6, 0.01), (0, 0), (-12, 10), (1e4, 1000), (0.1, 1000)])
def test_a_plain_movie_flies_through_and_then_looks_back(r, length):
    movie = scene_timeline(wormhole(r, {"wormhole.length": length}), None, 1)
    cameras, heading = [movie.at(share)[0].camera for share in np.linspace(0, 1, 41)], 1 if r < 0 else -1
    assert cameras[0].r == pytest.approx(r) and cameras[-1].yaw == 180 and heading * cameras[-1].r > length / 2 + 2.9
    assert all(camera.yaw == pytest.approx(0) for camera in cameras if heading * camera.r < length / 2)


def test_keyframes_give_a_velocity_through_the_throat():
    scene = wormhole(1, {"camera.path_velocity": True})
    keyframes = [
        Keyframe.of(0, {"camera.r": 0.01, "time": 0}, False),
        Keyframe.of(1, {"camera.r": -0.01, "time": 0.04}, False),
    ]
    camera = scene_timeline(scene.with_keyframes(keyframes), None, None).at(0.5)[0].camera
    assert camera.velocity == pytest.approx((-0.5, 0, 0), abs=1e-4)


def test_no_input_makes_a_wormhole_that_cannot_exist(tmp_path):
    files = strategies.make_files(tmp_path)
    for seed, rng in strategies.chances(12):
        state = opening(strategies.any_scene(rng, files, {"hole.kind": "wormhole"}))
        for _ in range(40):
            key, setting = rng.choice([*KEYS]), rng.choice([*SETTINGS.values(), *[SETTINGS["hole.kind"]] * 20])
            event = rng.choice([KeyDown(key), KeyDown(key), KeyUp(key), Wheel(rng.gauss(0, 50)), Drag(0.3, -0.4)])
            state = advanced(tried(handled, state, event), rng.random() / 4)
            state = tried(edited, state, setting.key, strategies.any_value(rng, setting, files))
            if state.scene.hole.kind == "wormhole":
                scene = checked_scene(state.scene)
                words = (
                    readout_rows(state, 60),
                    {row.label: row.text for row in readings(scene)},
                    direction_to_hole(scene, SIZE),
                    darkness(scene, SIZE),
                )
                assert "nan" not in str(words) and all(map(checked_scene, eyes(scene))), f"seed {seed}"

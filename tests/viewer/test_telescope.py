"""A radio telescope's files in the viewer, the visibility plot, and weighing a hole by it."""

import math

import numpy as np
import pytest
from gl_calls import forbidden_calls
from keyboard import paused, press, tried
from radio_files import write_fits, write_visibilities
from scipy.special import j0

from bhtrace import InputError, load_scene
from bhtrace.assets.radio.fits_image import read_radio_image
from bhtrace.gpu.jobs import finish
from bhtrace.overlays.annotator import Annotator
from bhtrace.overlays.canvas import Canvas
from bhtrace.overlays.gui.pen import Pen
from bhtrace.overlays.panes import Pane
from bhtrace.overlays.telescope.comparison import resampled
from bhtrace.overlays.telescope.scale import telescope_card
from bhtrace.overlays.telescope.visibility import visibility_figure
from bhtrace.physics.interferometry import amplitudes, averaged
from bhtrace.physics.radio import MICROARCSECOND, angular_scale, pixel_angle
from bhtrace.viewer.state import documents
from bhtrace.viewer.state.clock import animated
from bhtrace.viewer.state.state import opening
from bhtrace.viewer.state.telescope import weighing_masses
from bhtrace.web import controls

BASELINES = np.linspace(1e9, 8e9, 60)
SIZE = 640, 360


def thin_ring(path, source="M87"):
    """The visibilities of one that is 46.4 microarcseconds wide, whose first dip is at 3.4 billion wavelengths."""
    amplitude = 0.6 * abs(j0(math.pi * 46.4 * MICROARCSECOND * BASELINES))
    return write_visibilities(path, 0.6 * BASELINES, -0.8 * BASELINES, amplitude, source)


def figure_of(renderer, scene, memory):
    return visibility_figure(Canvas(renderer, scene, Pane(SIZE), (0, 0, *SIZE), Pen(12), False, memory))


def first_dip(baselines, values):
    order = np.argsort(baselines)
    return baselines[order][np.flatnonzero(np.diff(values[order]) > 0)[0]]


def test_the_transform_is_that_of_a_direct_sum_in_each_direction():
    picture = np.random.default_rng(0).random((24, 24)) ** 8
    found, (down, across) = amplitudes(picture, 0.5), 0.5 * np.indices(picture.shape)
    for direction, angle in (0, 0), (3, math.pi / 4), (6, math.pi / 2), (10, 5 * math.pi / 6):
        for index in 0, 150, 400:
            phases = math.tau * found.frequencies[index] * (down * math.cos(angle) + across * math.sin(angle))
            want = abs(np.sum(picture * np.exp(1j * phases))) / picture.sum()
            assert found.shares[direction, index] == pytest.approx(want, rel=0.03, abs=0.004)
    assert found.flux == pytest.approx(picture.sum() / 4)


def test_averaging_takes_the_noise_out_of_weak_amplitudes():
    noise = np.random.default_rng(0).normal(size=(2, 20000)) * 0.05 / math.sqrt(2)
    ends = np.resize([1.0, -1.0], 20000)
    lengths, means = averaged(3.03e9 * ends, 4.04e9 * ends, np.hypot(0.04 + noise[0], noise[1]), np.full(20000, 0.05))
    assert lengths == pytest.approx([5.05e9]) and means == pytest.approx([0.04], rel=0.03)


@pytest.mark.parametrize(("preset", "scale"), [("m87", 3.82), ("sgr-a", 5.13)])
def test_the_scale_and_the_first_dip_are_the_published_ones(renderer, preset, scale):
    scene = load_scene(preset)
    figure = figure_of(renderer, scene, {})
    assert angular_scale(scene) == pytest.approx(scale, abs=0.01)
    assert first_dip(figure.baselines, figure.model.min(axis=0)) == pytest.approx(
        figure.source.minima[0] / 1e9, abs=0.1
    )
    assert figure.model[:, 0] == pytest.approx(figure.source.flux)


def test_a_pupil_weighs_m87_by_the_dips_and_nothing_more_is_read_back(renderer, tmp_path):
    scene, memory = documents.dropped(paused(), thin_ring(tmp_path / "data.csv")).scene, {}
    assert first_dip(*figure_of(renderer, scene, memory).measured) == pytest.approx(3.4, abs=0.12)  # one row's step

    def miss(mass):
        figure = figure_of(renderer, scene.updated({"hole.mass": mass, "camera.fov": 9, "telescope.beam": 5}), memory)
        return abs(first_dip(figure.baselines, figure.model.min(axis=0)) - 3.4)

    with forbidden_calls() as calls:
        assert min(weighing_masses(scene), key=miss) == pytest.approx(6.5e9, rel=0.04)
    assert not calls


def test_the_overlays_read_nothing_back_while_the_plot_is_closed(renderer, tmp_path, monkeypatch):
    files = {
        "telescope.data": thin_ring(tmp_path / "a.csv"),
        "telescope.image": write_fits(tmp_path / "a.fits", np.eye(8), 9),
    }
    scene, black = load_scene("m87", files), np.zeros((*SIZE[::-1], 3), np.uint8)
    with monkeypatch.context() as patch:
        for method in "stokes", "trace":
            patch.setattr(renderer, method, None)
        closed = Annotator(renderer).annotate(black, scene)
    opened = Annotator(renderer).annotate(black, scene.updated({"overlay.visibility": True}))
    assert closed.any() and np.mean(opened != closed) > 0.05


@pytest.mark.parametrize(
    ("start", "source", "distance"), [("grid", "M87", 16.8e6), ("m87", "SGRA", 8277), ("gargantua", "3C279", 16.8e6)]
)
def test_a_dropped_table_opens_its_own_source_with_the_plot(tmp_path, start, source, distance):
    scene = documents.dropped(opening(load_scene(start)), thin_ring(tmp_path / "data.csv", source)).scene
    assert scene.is_radio and scene.overlay.visibility and scene.hole.distance == distance
    assert (scene.telescope.data, scene.sky.stars) == (str(tmp_path / "data.csv"), "none")


def test_a_radio_scene_keeps_the_users_changes_when_its_files_are_dropped(tmp_path):
    state = opening(load_scene("m87", {"hole.mass": 4e9}))
    for path in thin_ring(tmp_path / "data.csv"), write_fits(tmp_path / "ring.fits", np.ones((64, 64)), 2.0):
        state = documents.dropped(state, path)
    scene = state.scene
    assert scene.hole.mass == 4e9 and "none" not in (scene.telescope.data, scene.telescope.image)
    assert SIZE[0] * pixel_angle(scene, SIZE) > 2.5 * 128  # There is room for the image beside ours.


def test_a_bad_file_is_refused_by_name_and_changes_nothing(renderer, tmp_path):
    (path := tmp_path / "cut.fits").write_bytes(
        write_fits(tmp_path / "a.fits", np.ones((64, 64)), 2.0).read_bytes()[:4000]
    )
    state = tried(documents.dropped, paused(), path)
    assert state.scene == paused().scene and "cut.fits" in state.message
    with pytest.raises(InputError, match=r"cut\.fits"):
        finish(renderer.prepare(load_scene("m87", {"telescope.image": path})))


def test_the_compared_image_is_upright_and_gets_the_beam(tmp_path):
    pixels = np.zeros((41, 41))
    pixels[10, 25] = 1
    light = resampled(read_radio_image(write_fits(tmp_path / "point.fits", pixels, 2.0)), 41, 20.0)
    row, column = np.unravel_index(light.argmax(), light.shape)
    step = 41 / (len(light) - 1)
    assert np.array([row, column]) * step == pytest.approx([10.5, 25.5], abs=step)
    assert np.sum(light[row] > light.max() / 2) * step * 2.0 == pytest.approx(20, abs=1)


@pytest.mark.parametrize(
    ("beam", "words"), [(20, "13,000 km (the whole Earth)"), (2, "130,000 km (11 Earths)"), (200, "1,300 km")]
)
def test_the_card_says_how_large_a_telescope_the_beam_takes(beam, words):
    assert telescope_card(load_scene("m87", {"telescope.beam": beam})).rows[1].text == words


def test_the_disk_key_brings_a_ring_that_reaches_the_horizon_and_leaves_an_edited_edge_alone():
    thick = press(paused({"disk.model": "page-thorne"}), "X")
    assert press(thick, "X").scene.disk.inner == 0
    edited = paused({"disk.model": "blackbody"})
    edited = controls.edited(edited, "disk.inner", 9.0)
    assert press(edited, "X").scene.disk.inner == 9


def test_steady_radio_light_lets_the_viewer_rest():
    assert not animated(load_scene("m87")) and animated(load_scene("m87", {"radio.jet": 1}))


def test_a_page_has_the_beam_the_field_the_plot_and_the_mass():
    state = opening(load_scene("m87", {"radio.field": (0.1, 0.2, 0.3)}))
    for name, index in (
        ("radio.polarization", 2),
        ("visibility", 0),
        ("hole.mass", 0),
        ("telescope.beam", 0),
        ("jet", 0),
    ):
        state = controls.used(state, None, name, index)
    scene = state.scene
    assert (scene.radio.polarization, scene.overlay.visibility, scene.telescope.beam) == ("lines", True, 0)
    assert scene.hole.mass < 3.5e9 and scene.radio.jet == 1
    shown = {control.name: controls.shown(control, state) for control in controls.controls(state, None)["settings"]}
    assert shown["radio.field"]["text"] == "0.1, 0.2, 0.3"
    assert controls.used(state, None, "radio.field", 0).scene.radio.field == (0, 0, 1)

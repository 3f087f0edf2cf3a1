"""The sizes of the governor's levels, and the work done between frames."""

import itertools
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from PIL import Image

from bhtrace import Renderer
from bhtrace.gpu.gl.program import GlProgram
from bhtrace.gpu.jobs import finish
from bhtrace.scene import Scene
from bhtrace.viewer.frame.governor import LEVELS
from bhtrace.viewer.frame.picture import Picture
from bhtrace.viewer.frame.scheduler import FrameScheduler
from bhtrace.viewer.frame.warmup import WarmUp, run_for, stand_in
from bhtrace.viewer.state.clock import is_resting
from bhtrace.viewer.state.state import opening


@pytest.mark.parametrize("window", [(1280, 720), (1366, 767), (3840, 2160), (1, 1), (1, 900)])
def test_sizes_keep_the_shape(window):
    for width, height in (level.size(window) for level in LEVELS):
        assert (width, height) == window or 200 <= height < window[1]
        assert width >= 1 and abs(width - height * window[0] / window[1]) < 1


def test_a_job_runs_for_its_time_and_can_be_carried_on():
    job, ticks = (None for _ in range(5)), itertools.count()
    assert [run_for(job, 2, lambda: next(ticks)) for _ in range(3)] == [False, False, True]


def test_a_stand_in_has_the_new_camera_and_the_old_sky():
    moved = Scene().updated({"hole.spin": 0.99, "camera.r": 1.5})
    assert stand_in(Scene(), moved.updated({"sky.image": "nebula"})) == moved


def test_a_view_that_is_not_circling_rests():
    assert not is_resting(opening(Scene())) and is_resting(replace(opening(Scene()), circling=0))


def warmed_up(state, resting, parallel=False):
    """The switches of the programs that warming up asks for, and the skies that it loads."""
    with Renderer() as renderer, mock.patch.object(renderer, "prepare", return_value=iter(())) as prepare:
        renderer.device.programs.parallel, asked, warm_up = parallel, set(), WarmUp(renderer)

        def ask(program):
            return asked.add(program.variant.removeprefix("common/screen.vert + ")) or True

        with mock.patch.object(GlProgram, "start", ask), mock.patch.object(GlProgram, "link", ask):
            for _ in range(200):
                warm_up.work(state, resting)
        return warm_up, asked, {call.args[0].sky.image for call in prepare.call_args_list}


def test_warming_up_compiles_only_basic_programs_and_loads_one_other_sky():
    state = replace(opening(Scene().updated({"sky.image": "nebula"})), scene=Scene())
    warm_up, asked, skies = warmed_up(state, resting=True)
    assert {"basic/trace.frag FLAT", "basic/trace.frag KERR", "basic/shade.frag STARS"} <= {
        name.replace(" PINHOLE_ONLY", "") for name in asked
    }
    assert all(name.startswith(("basic/trace", "basic/shade")) for name in asked) and skies == {"swatches"}
    assert not warm_up.pending(replace(state, scene=Scene().updated({"camera.r": 9, "time": 3})))
    assert warm_up.pending(replace(state, scene=Scene().updated({"hole.lensing": False})))


def test_a_moving_view_warms_up_only_in_the_background():
    assert warmed_up(opening(Scene()), resting=False)[1:] == (set(), set())
    assert warmed_up(opening(Scene()), resting=False, parallel=True)[1]


def test_the_cubic_filter_agrees_with_pillows(renderer):
    device, size = renderer.device, (50, 40)
    noise = np.random.default_rng(1).integers(64, 192, (16, 20, 4), np.uint8)
    with device.active():
        target = device.target(size, "rgba8")
        program = device.program("common/screen.vert", "ui/picture.frag", CUBIC=True)
        device.draw(program, target, {"picture": device.texture((20, 16), "rgba8", noise), "opacity": 1})
        stretched = device.read(target, components=3)
    expected = np.asarray(Image.fromarray(noise[..., :3]).resize(size, Image.Resampling.BICUBIC))
    error = stretched[::-1].astype(int) - expected
    assert np.abs(error[4:-4, 4:-4]).mean() < 1  # a linear filter is out by several levels


def test_a_scene_is_prepared_only_after_its_files_have_been_fetched(renderer):
    arrived, asked = [], []

    def fetch(scene):
        while not arrived:
            asked.append(scene)
            yield

    state = opening(Scene().updated({"sky.image": "none"}))
    scheduler = FrameScheduler(renderer, Picture(renderer), None, mock.Mock(fetch=fetch, substitutes=lambda _: {}))
    assert scheduler.load(state, None) is None and scheduler.loading
    assert asked == [state.scene], "a turn does not wait for a download"
    arrived.append(True)
    finish(renderer.prepare(state.scene))
    assert any(scheduler.load(state, None) == state.scene for _ in range(20)) and not scheduler.loading

"""A moving frame stays on the GPU: no read-back, no wait, no new object, and no 32-bit floats filtered or blended."""

import json
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pytest
import xvfb
from gl_calls import forbidden_calls

from bhtrace import Renderer, load_scene, presets
from bhtrace.cli.bench.profile import attachment_bytes, render_passes, without_drawing
from bhtrace.gpu.jobs import finish

SMALL, LARGE = (96, 54), [(2560, 1440), (3840, 2160)]
EVERYTHING = {"sky.image": "starmap", "sky.stars": "hipparcos"}
CASES = {name: (name, {}, "normal") for name in presets()} | {
    "side by side": ("gargantua", EVERYTHING | {"camera.stereo": "side-by-side"}, "normal"),
    "anaglyph": ("gargantua", EVERYTHING | {"camera.stereo": "anaglyph"}, "normal"),
    "split view": ("classroom", {"overlay.split": 0.4}, "normal"),
    "star trails": ("milky-way", {"camera.motion": "orbit", "stars.shutter": 5}, "normal"),
    "airy bloom": ("gargantua", {"film.psf": "airy"}, "normal"),
    "polarization": ("m87", {"radio.polarization": "lines", "radio.jet": 1}, "normal"),
    "sharp ring": ("m87", {"telescope.beam": 0, "radio.polarization": "ticks"}, "normal"),
    "basic ring": ("m87", {}, "basic"),
    "basic": ("classroom", {"body.model": "probe"}, "basic"),
    "draft": ("classroom", {}, "draft"),
    "exact": ("classroom", {}, "exact"),
}
BY_SKY = sorted(CASES, key=lambda name: load_scene(*CASES[name][:2]).sky.image)  # so that each is loaded once


@pytest.fixture(scope="module")
def live(each_renderer):
    """A renderer of these tests' own, since it is left with large textures that were never drawn."""
    with Renderer(each_renderer.backend, device=each_renderer.device) as made:
        yield made


def moved(scene, step):
    camera = scene.camera
    place = {"camera.r": camera.r * 0.8**step, "camera.theta": camera.theta - 7 * step, "camera.phi": 5 * step}
    return scene.updated(place | {"time": scene.time + step})


@pytest.mark.parametrize("case", BY_SKY)
def test_a_moving_frame_only_issues_passes(live, case):
    preset, settings, quality = CASES[case]
    scene, shading = load_scene(preset, settings), live.stages.shading
    finish(live.prepare(scene))
    for size in SMALL, *LARGE:
        with nullcontext() if size == SMALL else without_drawing(live.device):
            live.frame(scene, size, quality)
            for step in 1, 3:
                before = shading.rays.latest
                with forbidden_calls() as calls:
                    assert live.frame(moved(scene, step), size, quality).size == size
                assert not calls, size
                assert shading.rays.latest is not before or scene.disk.model == "volume" or case == "basic ring"


def test_the_classroom_has_few_render_passes_and_small_attachments(live):
    scene, size = load_scene("classroom"), (1280, 720)
    finish(live.prepare(scene))
    with without_drawing(live.device), render_passes(live.device) as targets:
        live.frame(moved(scene, 2), size)
    assert 20 < len(targets) <= 32
    assert 20e6 < sum(map(attachment_bytes, targets)) <= 70e6
    assert [target.size for target in targets].count(size) == 2  # the light, and the picture


def test_a_pass_ends_only_when_the_target_changes(renderer):
    device = renderer.device
    with device.active():
        first, second = device.target((8, 4), "rgba16f"), device.target((2, 2), "rgba32f", 2)
        with render_passes(device) as targets:
            for target in first, replace(first, scissor=(0, 0, 1, 1)), second, first:
                device.clear(target)
    assert list(map(attachment_bytes, targets)) == [256, 128, 256]


@pytest.mark.parametrize("case", BY_SKY)
def test_only_the_trails_of_stars_need_a_second_output(live, case):
    """Windows compiles a program with several outputs a second time, at its first draw, when nothing else can run."""
    preset, settings, quality = CASES[case]
    scene = load_scene(preset, settings)
    finish(live.prepare(scene))
    with without_drawing(live.device), render_passes(live.device) as targets:
        live.frame(moved(scene, 2), LARGE[0], quality)
    assert max(len(target.textures) for target in targets) == (2 if case == "star trails" else 1)


def test_the_count_sees_each_kind_of_call(renderer):
    with forbidden_calls() as calls:
        renderer.radiance(load_scene("gargantua"), (41, 23))
        with renderer.device.active():
            renderer.device.finish()
            renderer.device.timer()
    assert {"Context.texture", "Context.finish", "Framebuffer.read_into", "glGenQueries"} <= calls.keys()
    assert all(any(f"{verb} " in call for call in calls) for verb in ("blends", "filters"))


# The viewer's own loop, with a camera that falls a little at each turn.
# A frame at a new level of the governor has another size or quality, needs new textures, and is not counted.
VIEWER = """
import json, sys
from collections import Counter
from dataclasses import replace
from gl_calls import forbidden_calls
from bhtrace import load_scene
from bhtrace.viewer import app

def turn(viewer):
    scene = viewer.state.scene
    viewer.apply(lambda state: replace(state, scene=scene.updated({"camera.r": 20 + (scene.camera.r - 0.1) % 10})))
    viewer.step()

def loop(viewer):
    scheduler, total, traced = viewer.scheduler, Counter(), []
    while not scheduler.settled:
        turn(viewer)
    last_level = None
    while len(traced) < 10:
        level, passes = scheduler.governor.level, scheduler.renderer.stages.tracer.passes
        with forbidden_calls() as calls:
            turn(viewer)
        if level == last_level:
            total += calls
            traced.append(scheduler.renderer.stages.tracer.passes > passes)
        last_level = level
    print(json.dumps([total, all(traced)]))

app.Viewer.loop = loop
app.run(load_scene("gargantua", {"sky.stars": "hipparcos"}), (320, 200), False, sys.argv[1], "full")
"""


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
@pytest.mark.parametrize("backend", ["compute", "fragment"])
def test_the_viewers_loop_only_issues_passes(backend):
    with xvfb.desktop() as desktop:
        options = {
            "cwd": Path(__file__).parents[1] / "support",
            "env": desktop.environment,
            "timeout": 2 * xvfb.PATIENCE,
        }
        done = subprocess.run([sys.executable, "-c", VIEWER, backend], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == [{}, True]

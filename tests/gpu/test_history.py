"""A picture does not depend on what the renderer drew before it, or draws between its steps."""

import numpy as np
import pytest

from bhtrace import Renderer, load_scene
from bhtrace.gpu.jobs import finish
from bhtrace.gpu.post import frames

SIZE = 200, 112
FULL = {"sky.image": "grid", "sky.stars": "hipparcos", "camera.r": 30}
STEREO = ["side-by-side", "top-bottom", "anaglyph"]


def full(**changes):
    """A scene with a sky, stars, a disk and bloom."""
    return load_scene("gargantua", FULL | changes)


def pixels(renderer, texture):
    with renderer.device.active():
        return np.frombuffer(texture.read(), np.uint8).reshape(*texture.size[::-1], 4)[..., :3]


def interruptions(renderer, scene):
    """Each differs from the scene's own frame in one way, so that anything kept from it might be taken as current."""
    changes = [
        {"camera.r": 8},
        {"camera.phi": 40},
        {"camera.yaw": 180},
        {"time": 50},
        {"film.exposure": 2},
        {"sky.stars": "none"},
        {"sky.image": "none"},
        {"sky.rotation": (10, 20, 30)},
        {"stars.brightness": 3},
        {"disk.outer": 12},
        {"disk.model": "none"},
        {"overlay.split": 0.5},
    ]
    for change in changes:
        yield change, lambda change=change: renderer.frame(scene.updated(change), SIZE)
    yield "trails", lambda: renderer.frame(scene, SIZE, later=scene.updated({"camera.phi": 1}))
    yield "larger", lambda: renderer.frame(scene, (320, 200))
    yield "smaller", lambda: renderer.frame(scene, (33, 17))
    yield "draft", lambda: renderer.frame(scene, SIZE, "draft")
    yield "exact", lambda: renderer.frame(scene, SIZE, "exact")
    yield "radiance", lambda: renderer.radiance(scene, SIZE)
    yield "tiles", lambda: renderer.render(scene, SIZE, tile=128)
    yield "refine", lambda: finish(renderer.refine(scene, SIZE, samples=2))
    yield "lens_map", lambda: renderer.lens_map(scene, SIZE)
    yield "trace", lambda: renderer.trace(scene, [(-1, 0.2, 0.1)])
    yield "images", lambda: renderer.images(scene, SIZE, [(-1, 0.1, 0.1)])


@pytest.mark.parametrize("model", ["blackbody", "volume"])
def test_a_frame_is_the_same_whatever_came_before_it(each_renderer, model):
    scene, differing = full(**{"disk.model": model}), []
    with Renderer(each_renderer.backend, device=each_renderer.device) as renderer:
        first = pixels(renderer, renderer.frame(scene, SIZE))
        assert first.std() > 10
        for name, interrupt in interruptions(renderer, scene):
            interrupt()
            if not np.array_equal(pixels(renderer, renderer.frame(scene, SIZE)), first):
                differing.append(name)
    assert differing == []


def test_a_frame_does_not_take_over_what_only_fits_the_one_before(each_renderer):
    """Small changes of a scene, each drawn straight after the scene itself and then after a very different one."""
    scene, other = full(), full(**{"camera.r": 9, "camera.phi": 90})
    changes = {"camera.phi": 3, "time": 9, "film.exposure": 1, "stars.size": 2, "stars.spikes": 1, "sky.stars": "none"}
    for key, value in changes.items():
        pictures = []
        for before in scene, other:
            each_renderer.frame(before, SIZE)
            pictures.append(pixels(each_renderer, each_renderer.frame(scene.updated({key: value}), SIZE)))
        assert np.array_equal(*pictures), key


def interleaved(job, between):
    while True:
        try:
            next(job)
        except StopIteration as end:
            return end.value
        between()


@pytest.mark.parametrize("stereo", STEREO)
def test_others_may_draw_between_the_steps_of_a_stereo_refine(each_renderer, stereo):
    scene = full(**{"camera.stereo": stereo})
    other = scene.updated({"camera.r": 12, "camera.phi": 70})

    def refining(scene):
        return each_renderer.refine(scene, SIZE, samples=2)

    alone, other_alone = (pixels(each_renderer, finish(refining(each))) for each in (scene, other))
    with_frames = interleaved(refining(scene), lambda: each_renderer.frame(other, SIZE))
    assert np.array_equal(pixels(each_renderer, with_frames), alone)

    second = refining(other)
    with_refine = interleaved(refining(scene), lambda: next(second))
    assert np.array_equal(pixels(each_renderer, finish(second)), other_alone)
    assert np.array_equal(pixels(each_renderer, with_refine), alone)


@pytest.mark.parametrize("stereo", STEREO)
def test_a_live_stereo_frame_equals_a_rendered_one(each_renderer, stereo):
    scene, size = full(**{"camera.stereo": stereo}), (201, 113)
    live = pixels(each_renderer, each_renderer.frame(scene, size))
    assert np.array_equal(live, each_renderer.render(scene, size))
    # In tiles, the eyes are put together by other code. The half floats of their light are rounded once more.
    assert np.abs(live.astype(int) - each_renderer.render(scene, size, tile=128)).max() <= 1


def test_a_live_frame_in_tiles_equals_a_whole_one(each_renderer, monkeypatch):
    scene, size = full(), (300, 150)
    whole, tracer = each_renderer.render(scene, size, "exact"), each_renderer.stages.tracer
    monkeypatch.setattr(frames, "safe_side", lambda *_: 128)
    passes = tracer.passes
    tiled = pixels(each_renderer, each_renderer.frame(scene, size, "exact"))
    assert tracer.passes - passes >= 6
    assert np.abs(tiled.astype(int) - whole).max() <= 1

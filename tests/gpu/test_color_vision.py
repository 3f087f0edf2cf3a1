"""Nothing that a caption, legend or false color relies on differs by hue alone, with or without color blindness."""

import re
from itertools import combinations

import numpy as np
import pytest

from bhtrace import load_scene
from bhtrace.gpu.passes.false_color import LEGENDS
from bhtrace.lessons.files import lessons, read_lesson
from bhtrace.overlays.cards.card import Key
from bhtrace.overlays.diagrams.ray_diagram import RAY_STROKES, RayDiagram
from bhtrace.overlays.gui.pen import WHITE, Stroke
from bhtrace.overlays.marks.curves import STROKES
from bhtrace.overlays.marks.star import TRACK
from bhtrace.physics.camera.observer import observer_of
from bhtrace.physics.paths.light import follow
from tools.color_vision import VISIONS, lightness, simulate

each_vision = pytest.mark.parametrize("vision", VISIONS)


def keys_of(diagram):
    return diagram.path_keys() + diagram.marks.keys()


def seen_lightness(pixels, vision):
    return lightness(simulate(pixels, vision))


@pytest.mark.parametrize("vision", ["deuteranopia", "protanopia"])
def test_the_simulation_keeps_grays_and_makes_red_and_green_one_hue(vision):
    gray, red, green = simulate(np.array([(128, 128, 128), (255, 0, 0), (0, 255, 0)]), vision).astype(float)
    assert gray.tolist() == [128, 128, 128]
    assert red[1] / red[0] == pytest.approx(green[1] / green[0], abs=0.05)


@each_vision
@pytest.mark.parametrize("mode", LEGENDS)
def test_a_false_color_scale_grows_lighter_at_every_mark(mode, vision):
    assert np.diff(seen_lightness(np.array(LEGENDS[mode].colors), vision)).min() > 8


@each_vision
def test_marks_that_appear_together_differ_in_shape_or_lightness(vision):
    observer, disk = observer_of(load_scene(None, {"hole.spin": 0.9})), (6, 20)
    paths = [follow(observer, np.array([-0.6, 0.8, 0]))]
    fan = [Key.of(name, stroke) for name, stroke in RAY_STROKES.items()] + keys_of(
        RayDiagram(observer, paths * 2, disk)
    )
    picked = [Key.of("ray", Stroke(WHITE)), *keys_of(RayDiagram(observer, paths, disk, picked=True))]
    curves = [Key.of(str(stroke), stroke) for stroke in (*STROKES, TRACK, Stroke(WHITE, "dashes"))]
    for keys in fan, picked, curves:
        for one, other in combinations(keys, 2):
            if getattr(one.mark, "pattern", one.mark) == getattr(other.mark, "pattern", other.mark):
                first, second = seen_lightness(255 * np.array([one.color[:3], other.color[:3]]), vision)
                assert abs(first - second) > 12, (one.label, other.label)


@each_vision
@pytest.mark.parametrize("theta", [0, 180])
def test_the_swatch_disks_halves_differ_in_lightness_and_in_pattern(renderer, vision, theta):
    view = {"camera.theta": theta, "camera.fov": 30, "hole.lensing": False}
    scene = load_scene("swatch-disk", view)
    y, x = np.mgrid[:400, :400] + 0.5
    picture = seen_lightness(renderer.render(scene, (400, 400)), vision)
    ring = abs(np.hypot(x - 200, y - 200) - 140) < 40
    near, far = (picture[ring & (side * (y - 200) > 60)] for side in ((1, -1) if theta == 0 else (-1, 1)))
    assert near.mean() > far.mean() + 10
    assert (far < 20).mean() > (near < 20).mean() + 0.08  # the dots


@each_vision
def test_the_swatch_skys_longitudes_differ_in_pattern(renderer, vision):
    view = {"sky.image": "swatches", "camera.projection": "equirect", "hole.lensing": False, "camera.r": 10000}
    picture = seen_lightness(renderer.render(load_scene(None, view), (1440, 720)), vision)
    swatches = picture[306:354].reshape(48, 24, 60).transpose(1, 0, 2)[..., 4:56]  # the row north of the equator
    inks = [swatch < np.median(swatch) - 12 for swatch in swatches]
    assert min((one != other).sum() for one, other in combinations(inks, 2)) > 30


@pytest.mark.parametrize("name", lessons())
def test_no_caption_points_to_something_by_its_hue(name):
    """Light's own reddening may be named, since a label or a figure shows it too. The gold line is also thick."""
    for step in read_lesson(name).steps:
        assert not re.search(r"\b(pink|green|red|orange|yellow|purple|colored|(?<!thick )gold)\b", step.text)

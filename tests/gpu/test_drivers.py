"""The same picture on any driver: on a second rasterizer, with a rough sin and cos, and with coarse derivatives.

Run as a script, this draws the pictures on whichever driver the environment chooses: `test_drivers.py FOLDER`.
"""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pictures import srgb
from PIL import Image
from rough_trig import rough_trig
from shader_edits import edited_shaders

import bhtrace
from bhtrace.assets.images.colors import linear
from bhtrace.gpu.passes.false_color import LEGENDS
from bhtrace.physics import reference
from bhtrace.physics.camera.view import pixel_looks

SOFTPIPE = {"GALLIUM_DRIVER": "softpipe", "MESA_GL_VERSION_OVERRIDE": "4.1", "MESA_GLSL_VERSION_OVERRIDE": "410"}
MAGNIFICATION = {"hole.spin": 0.9, "camera.theta": 70, "overlay.false_color": "magnification"}
NAMES = "gargantua", "sky", "stars", "volume", "magnification", "shift"
SIZE = 96, 54


def write_sky(folder):
    """A small panorama and a small catalog, since softpipe takes minutes over the built-in ones."""
    random = np.random.default_rng(0)
    colors = Image.fromarray(random.integers(0, 160, (16, 32, 3), np.uint8))
    colors.resize((128, 64), Image.Resampling.BICUBIC).save(folder / "sky.png")
    stars = random.uniform([0, -70, -1, 0], [360, 70, 3, 1.5], (200, 4))
    np.savetxt(folder / "stars.csv", stars, "%.5f", ",", header="ra,dec,mag,bv", comments="")


def draw(renderer, folder):
    stars = {"sky.stars": folder / "stars.csv", "stars.brightness": 4}
    scenes = {
        "gargantua": bhtrace.load_scene("gargantua"),
        "sky": bhtrace.load_scene("milky-way", stars | {"sky.image": folder / "sky.png", "sky.layout": "panorama"}),
        "stars": bhtrace.load_scene("milky-way", stars | {"sky.image": "none"}),
        "volume": bhtrace.load_scene("volume", {"sky.image": "none"}),
        "magnification": bhtrace.load_scene(None, MAGNIFICATION | {"sky.image": "none"}),
        "shift": bhtrace.load_scene("gargantua", {"overlay.false_color": "shift"}),
    }
    return {name: renderer.radiance(scenes[name], SIZE) for name in NAMES}


def psnr(one, other):
    return -10 * np.log10(np.mean((srgb(one) - srgb(other)) ** 2) + 1e-20)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_sky(made := tmp_path_factory.mktemp("drivers"))
    return made


@pytest.fixture(scope="module")
def usual(renderer, folder):
    return draw(renderer, folder)


@pytest.fixture(scope="module")
def on_softpipe(renderer, folder):
    if "llvmpipe" not in renderer.device.name:
        pytest.skip("needs Mesa's software renderers")
    tests = Path(__file__).resolve().parents[1]
    environment = os.environ | SOFTPIPE | {"PYTHONPATH": os.pathsep.join([str(tests.parent), str(tests / "support")])}
    done = subprocess.run([sys.executable, __file__, folder], env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "softpipe" in done.stdout, done.stdout + done.stderr
    return dict(np.load(folder / "pictures.npz"))


@pytest.fixture(scope="module")
def with_rough_trig(folder):
    with rough_trig(), bhtrace.Renderer() as rough:
        return draw(rough, folder)


@pytest.mark.parametrize("name", NAMES)
def test_softpipe_draws_the_same_picture(usual, on_softpipe, name):
    """They still differ in two ways that OpenGL allows: softpipe's derivatives are coarse, and llvmpipe decodes sRGB
    texels only to about 1%."""
    assert srgb(usual[name]).std() > 0.02
    assert on_softpipe[name].mean() == pytest.approx(usual[name].mean(), rel=0.01)
    assert psnr(on_softpipe[name], usual[name]) > 45


@pytest.mark.parametrize("name", NAMES)
def test_a_rough_sin_and_cos_draw_the_same_picture(usual, with_rough_trig, name):
    assert with_rough_trig[name].mean() == pytest.approx(usual[name].mean(), rel=0.001)
    assert psnr(with_rough_trig[name], usual[name]) > 60


def coarse_derivatives(name, text):
    """Each 2x2 quad of pixels takes its first row's dFdx and its first column's dFdy, as a GPU may."""
    macros = """
        #extension GL_ARB_derivative_control : require
        #define dFdx(v) (dFdxFine(v) - mod(floor(gl_FragCoord.y), 2.0) * dFdyFine(dFdxFine(v)))
        #define dFdy(v) (dFdyFine(v) - mod(floor(gl_FragCoord.x), 2.0) * dFdxFine(dFdyFine(v)))
    """
    return text.replace("\n", macros, 1) if name.endswith(".frag") else text


@pytest.mark.parametrize("quality", ["draft", "normal", "exact"])
def test_magnification_is_right_with_coarse_derivatives(quality):
    """Against the float64 tracer, on a row and a column that cross the Einstein ring and several cells."""
    scene, size = bhtrace.load_scene(None, MAGNIFICATION | {"sky.image": "none"}), (320, 180)
    pixels = np.array([(x, 41) for x in range(60, 130)] + [(85, y) for y in range(20, 90)])
    steps = 0.01 * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
    looks = pixel_looks(scene, size, pixels + 0.5 + steps[:, None])
    ends = reference.trace(scene, looks.reshape(-1, 3)).sky.reshape(looks.shape)
    seen, sent = (np.linalg.norm(np.cross(rays[0] - rays[1], rays[2] - rays[3]), axis=1) for rays in (looks, ends))
    known = np.log2(seen / sent)

    with edited_shaders(coarse_derivatives), bhtrace.Renderer() as coarse:
        green = coarse.radiance(scene, size, quality)[pixels[:, 1], pixels[:, 0], 1]
    legend = LEGENDS["magnification"]
    found = np.interp(green, linear(np.array(legend.colors)[:, 1] / 255), np.linspace(*legend.span, len(legend.colors)))
    shown = abs(known) < 5
    assert shown.sum() > 100 and known.max() > 6
    assert abs(found - known)[shown].max() < 0.1


if __name__ == "__main__":
    with bhtrace.Renderer() as chosen:
        print(chosen.device.name)
        np.savez(Path(sys.argv[1], "pictures.npz"), **draw(chosen, Path(sys.argv[1])))

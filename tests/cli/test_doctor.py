"""Each of the doctor's checks fails on a driver that is broken in the way that it looks for."""

import re

import numpy as np
import pytest
from pictures import levels_apart
from PIL import Image
from rough_trig import rough_trig
from shader_edits import edited_shaders

import bhtrace
from bhtrace import cli
from bhtrace.cli import doctor as report
from bhtrace.gpu.gl import device
from bhtrace.gpu.jobs import finish


def defined(macro, shader=""):
    return lambda name, text: text.replace("\n", f"\n#define {macro}\n", 1) if shader in name else text


def replaced(pattern, new):
    return lambda name, text: re.sub(pattern, new, text)


def passes(check):
    with bhtrace.Renderer() as renderer:
        return report.CHECKS[check](renderer).passed


FAULTS = {
    "a sine that is 1% too large": ("Sin, cos", defined("sin(x) (1.01 * sin(x))")),
    "a cosine that is NaN": ("Sin, cos", defined("cos(x) uintBitsToFloat(0x7fc00000u)")),
    "polynomials with few digits": ("Sin, cos", replaced("-1.66666602e-01", "-1.666e-01")),
    "no mipmaps": ("Mipmaps", defined("textureLod(t, p, level) textureLod(t, p, 0.0)")),
    "a basic picture that is magnified": ("Basic", defined("gl_FragCoord (0.5 * gl_FragCoord)", "basic/shade.frag")),
    "points of at most 32 pixels": ("Points", replaced(r"gl_PointSize = (.*);", r"gl_PointSize = min(\1, 32.0);")),
    "vertex numbers that wrap": ("Vertices", replaced("gl_VertexID", "(gl_VertexID & 65535)")),
    "a rough exponential in the disk": ("Disk", defined("exp2(x) exp2(1.1 * (x))", "disk.frag")),
    "stars cut to one pixel": ("Stars", replaced(r"gl_PointSize = 2.0 \* reach", "gl_PointSize = 1.0")),
    "stars half a pixel off": ("Stars", defined("gl_FragCoord (gl_FragCoord + 0.5)", "spot.frag")),
    "a rough exponential in the gas": ("Volume", defined("exp(x) exp(1.2 * (x))", "gas.frag")),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_the_shaders_is_caught(fault):
    check, edit = FAULTS[fault]
    with edited_shaders(edit):
        assert not passes(check)


def test_blending_that_clamps_is_caught(monkeypatch):
    with edited_shaders(replaced("color = value;", "color = clamp(value, 0.0, 1.0);")):
        assert not passes("Blending")
    monkeypatch.setitem(device._BLEND_FACTORS, "add", device._BLEND_FACTORS["over"])
    assert not passes("Blending")


def test_a_users_sky_does_without_srgb_mipmaps_that_are_wrong(renderer, tmp_path):
    Image.fromarray(np.random.default_rng(0).integers(0, 256, (256, 512, 3), np.uint8)).save(tmp_path / "sky.png")
    scene = bhtrace.load_scene("grid", {"sky.image": str(tmp_path / "sky.png")})
    usual = renderer.render(scene, (64, 40))  # before the edit, which the shared renderer must not compile
    # A driver that averages the encoded values of black and white gets 0.214 in place of 0.5.
    darkened = defined("textureLod(t, p, level) (0.428 * textureLod(t, p, level))", "mipmap.frag")
    with edited_shaders(darkened), bhtrace.Renderer() as faulty:
        assert "twice the memory" in report.CHECKS["sRGB"](faulty).words
        assert levels_apart(faulty.render(scene, (64, 40)), usual) < 0.5
        for each, format in (faulty, "rgba16f"), (renderer, "srgb8"):
            with each.device.active():
                assert finish(each.stages.shading._skies.map(scene.sky)).format == format


def test_the_sin_and_cos_of_an_ordinary_gpu_pass():
    with rough_trig():
        assert passes("Sin, cos")


def test_any_error_fails_its_own_check_and_the_report_goes_on(monkeypatch, capsys):
    def refused_call(renderer):
        renderer.ctx.enable_direct(0x7FFF)
        return True, "all seemed well"

    def exception(renderer):
        raise OSError("device lost")

    checks = {"Refused": refused_call, "Raised": exception} | {n: report.CHECKS[n] for n in ("Points", "Blending")}
    monkeypatch.setattr(report, "CHECKS", checks)
    monkeypatch.setenv("MESA_EXAMPLE", "1")
    with edited_shaders(defined("gl_PointSize missing", "point.vert")):
        assert cli.main(["doctor"]) == 1
    output, error = capsys.readouterr()
    assert re.search("Refused +FAILED: .*GL_INVALID_ENUM\nRaised +FAILED: OSError: device lost", output)
    assert re.search("Points +FAILED: the driver rejected doctor/point.vert", output) and "Blending  ok" in output
    assert "(Refused; Raised; Points)" in error and "send us" in error
    for fact in "Python", "moderngl 5", "MESA_EXAMPLE=1", "Driver", "OpenGL", "Back end", "cube map ":
        assert fact in output
    assert "missing" not in output.split("Display")[0]

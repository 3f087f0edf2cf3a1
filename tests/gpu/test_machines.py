"""What has broken other viewers on other machines. docs/testing.md lists the kinds and their tests."""

import os
import re
import subprocess
import sys
from pathlib import Path

import moderngl
import numpy as np
import pytest

from bhtrace import GraphicsError, Renderer, load_scene
from bhtrace.gpu.gl import context
from bhtrace.gpu.gl.device import GlDevice
from bhtrace.gpu.passes.shading import Shading
from bhtrace.gpu.post.tiles import cut, safe_side
from bhtrace.gpu.quality import QUALITIES

ROOT = Path(__file__).resolve().parents[2]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.mark.parametrize("spin", [0, 0.9])
@pytest.mark.parametrize("theta", [0, 180])
def test_a_face_on_disk_has_no_black_dots(renderer, spin, theta):
    even = {"disk.model": "blackbody", "disk.structure": 0, "disk.softness": 0, "disk.outer": 200, "sky.image": "none"}
    light = renderer.radiance(load_scene(None, even | {"hole.spin": spin, "camera.theta": theta}), (129, 129))[..., 1]
    outside = light[np.hypot(*np.indices(light.shape) - 64) > 32]
    assert outside.min() > 0.95 * np.median(outside) > 0


def test_without_compute_shaders_auto_falls_back_and_compute_says_why(renderer, monkeypatch):
    monkeypatch.setattr(context, "has_compute", lambda ctx: False)
    with renderer.ctx:
        with Renderer(context=renderer.ctx) as made:
            assert made.backend == "fragment"
        with pytest.raises(GraphicsError, match="no compute shaders"):
            Renderer("compute", context=renderer.ctx)


@pytest.mark.parametrize("garbage", [np.nan, 777.0])
def test_no_pass_depends_on_a_texel_that_was_never_written(each_renderer, monkeypatch, garbage):
    """Such a texel is zero on llvmpipe, and can hold anything elsewhere."""
    scene = load_scene("gargantua", {"sky.image": "grid", "sky.stars": "hipparcos"})
    expected, make = each_renderer.render(scene, (200, 120)), GlDevice.target

    def dirty(self, size, format, *arguments, **options):
        target = make(self, size, format, *arguments, **options)
        for texture in target.textures if format.endswith("f") else ():
            self.write(texture, np.full((*size[::-1], texture.components), garbage, texture.dtype))
        return target

    monkeypatch.setattr(GlDevice, "target", dirty)
    with Renderer(each_renderer.backend, device=each_renderer.device) as fresh:
        assert np.array_equal(fresh.render(scene, (200, 120)), expected)


def test_a_large_picture_goes_to_the_gpu_in_small_pieces(renderer, monkeypatch):
    size = 7680, 4320
    for preset, quality, most in ("grid", "normal", 1024**2), ("volume", "exact", 256**2):
        pieces = cut(size, safe_side(load_scene(preset), size, QUALITIES[quality]))
        assert max(tile.size[0] * tile.size[1] for tile in pieces) <= most
    calls = []
    monkeypatch.setattr(Shading, "draw", lambda *_: calls.append("draw"))
    monkeypatch.setattr(moderngl.Context, "finish", lambda _: calls.append("finish"))
    renderer.render(load_scene(), (256, 8), samples=3, tile=128)
    assert calls == ["draw", "finish"] * 6


@on_linux
@pytest.mark.parametrize("system", ["libegl", "libx11"])
@pytest.mark.parametrize("start", [context.standalone, context.adopt_current])
def test_either_egl_or_glx_will_do_without_development_libraries(start, system, monkeypatch):
    """A server and Wayland have EGL alone. The driver here stops at OpenGL 4.1."""

    def create(require, **settings):
        if not (settings.get("libgl", "").endswith(".so.1") and re.search(r"\.so\.\d$", settings.get(system, ""))):
            raise OSError("not found")
        if require > 410:
            raise ValueError("too new")
        return "a context"

    monkeypatch.setattr(moderngl, "create_context", create)
    assert start() == "a context"


@on_linux
def test_a_wayland_desktop_that_glfw_would_miss_gets_advice(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    for session in "tty", "wayland":
        monkeypatch.setenv("XDG_SESSION_TYPE", session)
        assert ("XDG_SESSION_TYPE=wayland" in context.advice()) == (session == "tty")


@on_linux
def test_a_server_with_no_display_gets_a_context():
    bare = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    code = "import bhtrace; print(bhtrace.Renderer().ctx.version_code)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=bare, capture_output=True, text=True)
    assert done.returncode == 0 and int(done.stdout) >= 410, done.stderr


def test_ctrl_c_during_the_imports_gives_no_traceback(tmp_path):
    (tmp_path / "numpy.py").write_text("raise KeyboardInterrupt")
    command, environment = [sys.executable, "-m", "bhtrace"], os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "bhtrace: interrupted\n")

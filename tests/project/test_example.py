"""The one-file viewer: its rays against bhtrace's, and its real window."""

import ast
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
import xvfb

import bhtrace
from bhtrace.gpu.gl.context import standalone

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples" / "minimal.py"
SIZE = 97, 55  # odd, so that one ray is exactly radial and one column crosses the spin axis


def example_rays(compute, **view):
    example = runpy.run_path(str(EXAMPLE))
    ctx = standalone()
    try:
        with ctx:
            tracer = example["Tracer"](ctx, SIZE, compute)
            tracer.trace(example["View"](**view))
            return np.frombuffer(tracer.transfer.read(), "f4").reshape(*SIZE[::-1], 4)[::-1]
    finally:
        ctx.release()


@pytest.mark.parametrize("compute", [True, False], ids=["compute", "fragment"])
@pytest.mark.parametrize(
    ("spin", "lensing", "r", "yaw", "pitch"),
    [
        (0, True, 30, 0, 0),
        (0, True, 2.5, 150, 10),
        (0.99, True, 12, 0, 0),
        (-0.66, True, 5, 40, -15),
        (0, False, 9, 9, 5),
    ],
)
def test_its_rays_agree_with_the_lens_map(renderer, compute, spin, lensing, r, yaw, pitch):
    angles = {"theta": 63, "phi": 84, "yaw": yaw, "pitch": pitch, "fov": 90}
    settings = {"hole.spin": spin, "hole.lensing": lensing, "camera.r": r, "camera.motion": "hover"}
    settings |= {"camera.aim": "inward"} | {f"camera.{name}": angle for name, angle in angles.items()}
    expected = renderer.lens_map(bhtrace.load_scene(None, settings), SIZE, "exact")
    found = example_rays(compute, a=spin, deflection=lensing, r=r, **{k: math.radians(v) for k, v in angles.items()})

    from_sky, expected_from_sky = found[..., 3] == 1, np.isfinite(expected[..., 0])
    assert np.isfinite(found).all()
    assert 0.01 < 1 - from_sky.mean() < 0.9
    assert (from_sky != expected_from_sky).sum() <= 2
    errors = np.linalg.norm(found[..., :3] - expected, axis=-1)[from_sky & expected_from_sky]
    assert np.median(errors) < 2e-4  # radians; a pixel of the example's window spans about 1.5e-3
    assert np.quantile(errors, 0.99) < 3e-3


def test_it_imports_nothing_from_bhtrace():
    imports = [
        node for node in ast.walk(ast.parse(EXAMPLE.read_text())) if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    assert imports
    assert not any("bhtrace" in ast.unparse(node) for node in imports)


def test_the_launcher_starts_it(monkeypatch):
    from bootstrap import launch

    started = []
    monkeypatch.setattr(launch.environment, "interpreter", lambda *_: Path("python"))
    monkeypatch.setattr(launch.system, "provide", lambda *_: [])
    monkeypatch.setattr(launch, "_hand_over", lambda _, *command: started.append(command))
    launch.main(["example", "--size", "320x180"])
    assert started == [("examples.minimal", ["--size", "320x180"])]


@pytest.mark.skipif(not xvfb.AVAILABLE, reason="needs Xvfb and xdotool")
def test_its_window_answers_the_keys_on_opengl_41(tmp_path):
    with xvfb.desktop() as screen, screen.python([str(EXAMPLE), "--size", "192x108"], tmp_path, xvfb.GL_41) as app:
        app.until(lambda: app.grab().mean() > 5, "the sky is drawn")
        assert app.grab()[54, 96].max() == 0  # the shadow
        for key in "z", "l", "l", "bracketright", "Up", "Left", "Down", "Right", "w", "a", "s", "d":
            before = app.grab()
            with app.holding(key):
                app.until(
                    lambda before=before: xvfb.difference(before, app.grab()) > 0.02, f"{key} changes the picture"
                )
            app.until(lambda: _is_still(app), "the camera stops")
        status, output = app.quit()
    assert status == 0, output
    assert "Traceback" not in output


def _is_still(app):
    before = app.grab()
    app.desktop.xdotool("sleep", 0.1)
    return xvfb.difference(before, app.grab()) == 0

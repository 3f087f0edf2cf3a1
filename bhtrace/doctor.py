"""bhtrace doctor: what this machine has, and whether its driver traces light correctly."""

import math
import platform
from collections.abc import Callable

import numpy as np

from bhtrace import host
from bhtrace.api import load_scene
from bhtrace.errors import GraphicsError
from bhtrace.gpu.gl.context import advice
from bhtrace.gpu.renderer import Renderer

FAR = 10_000.0  # a camera's radius at which a look's angle is its impact parameter over r

Verdict = tuple[bool, str]


def run(backend: str) -> None:
    """Print the report. Raises GraphicsError, saying what to try, if there is no OpenGL or a self-test fails."""
    _row("bhtrace", host.version())
    _row("Python", f"{platform.python_version()} on {platform.platform()}")
    _row("Display", host.display() or "none: the viewer will render a PNG instead of opening a window")
    with Renderer(backend) as renderer:
        device, software = renderer.device, renderer.device.software
        _row("Driver", f"{device.name}, by {device.vendor}")
        _row("OpenGL", device.version)
        reason = "" if device.has_compute else " (this driver has no compute shaders)"
        _row("Back end", f"{renderer.backend} shaders{reason}")
        passed = [_self_test(name, check, renderer) for name, check in CHECKS.items()]
    if not all(passed):
        other = "Try --backend fragment. " if renderer.backend == "compute" else ""
        raise GraphicsError(f"the self-test failed, so pictures from this driver cannot be trusted. {other}{advice()}")
    if software:
        print("\nThe self-test passed. This driver draws on the processor, which is slow: use a small --size,")
        print("or if the machine has a graphics chip, install its driver.")
    else:
        print("\nThe self-test passed. There is nothing to install.")


def _row(name: str, words: str) -> None:
    print(f"{name:10}{words}", flush=True)


def _self_test(name: str, check: Callable[[Renderer], Verdict], renderer: Renderer) -> bool:
    try:
        passed, words = check(renderer)
    except GraphicsError as error:
        passed, words = False, str(error)
    _row(name, f"{'ok' if passed else 'FAILED'}: {words}")
    return passed


def _distant_rays(renderer: Renderer, spin: float, impacts: list[float]) -> np.ndarray:
    """The sky directions of equatorial light with these impact parameters, positive if it turns towards +phi."""
    sines = np.array(impacts) * math.sqrt(1 - 2 / FAR) / FAR
    looks = np.stack([-np.sqrt(1 - sines**2), np.zeros_like(sines), -sines], axis=1)
    return renderer.trace(load_scene(None, {"hole.spin": spin, "camera.r": FAR}), looks).sky


def _bending(renderer: Renderer) -> Verdict:
    """With no spin, light at b = 6 sweeps 2.430490 rad between infinity and its closest approach."""
    x, y, _ = _distant_rays(renderer, 0.0, [6.0])[0]
    known = 2.430490
    swept = (math.atan2(-y, x) % math.tau + math.asin(6 / FAR)) / 2
    return abs(swept - known) < 1e-3, f"light at b = 6 M sweeps {swept:.4f} rad to its closest point; known {known:.4f}"


def _shadow(renderer: Renderer) -> Verdict:
    """The shadow's two equatorial edges are at the impact parameters of the circular photon orbits."""
    spin, margin = 0.9, 0.005
    edges = [-spin + side * 6 * math.cos(math.acos(-side * spin) / 3) for side in (1, -1)]
    sky = _distant_rays(renderer, spin, [edge * scale for scale in (1 - margin, 1 + margin) for edge in edges])
    passed = bool(np.isnan(sky[:2]).all() and np.isfinite(sky[2:]).all())
    return passed, f"at spin {spin} the edges must be within {margin:.1%} of b = {edges[0]:.3f} and {edges[1]:.3f} M"


def _picture(renderer: Renderer) -> Verdict:
    pixels = renderer.render(load_scene(None, {"sky.image": "swatches"}), (96, 54))
    passed = bool(pixels[24:30, 45:51].max() <= 2 and pixels[:, :24].std(axis=(0, 1)).max() > 5)
    return passed, "a small render must show a black shadow on a patterned sky"


CHECKS = {"Bending": _bending, "Shadow": _shadow, "Picture": _picture}

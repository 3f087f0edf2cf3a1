"""The film pass: veiling flare, then the tone curve.

The flare is a sum of ever wider blurs of a small copy of the picture. That copy's size depends only on the picture's
shape, so the flare looks the same at any resolution, and it halves exactly, so the blurs keep all its light.
"""

import moderngl

from bhtrace.gpu.device import Device, Size, Target
from bhtrace.scene.schema import Film

_SHARES = (0.26, 0.22, 0.19, 0.17)  # of the flare's light, in blurs from 1/165 to 1/18 of the picture's longer side
_WIDEST_SHARE = 1 - sum(_SHARES)  # in one of about a sixth
_DEEPEST_TOE = 0.2
_COARSEST = 16  # texels along the longer side


def expose(device: Device, target: Target, light: moderngl.Texture, film: Film) -> None:
    """Draw `light` with its flare; into an 8-bit target, as display values."""
    bloom = film.bloom
    uniforms = {"flare": _flare(device, light), "bloom": bloom} if bloom else {}
    with device.timed("film"):
        program = device.shaders.program(
            "screen.vert", "film.frag", BLOOM=bloom > 0, DEVELOP=target.texture.dtype == "f1"
        )
        program.fill(
            target.framebuffer, light=light, saturation=film.saturation, toe=_DEEPEST_TOE * film.contrast, **uniforms
        )


def _flare(device: Device, light: moderngl.Texture) -> moderngl.Texture:
    def run(shader: str, name: str, size: Size, /, **uniforms: object) -> moderngl.Texture:
        target = device.target(f"flare {name}", size, "f4")
        device.shaders.program("screen.vert", f"flare/{shader}.frag").fill(target.framebuffer, **uniforms)
        return target.texture

    longest = max(light.size)
    steps = min(max((longest // _COARSEST).bit_length() - 1, 1), len(_SHARES))  # a small picture has no finest blurs
    width, height = (max(round(_COARSEST * side / longest), 1) << steps for side in light.size)
    shares = (0, sum(_SHARES[: len(_SHARES) - steps + 1]), *_SHARES[len(_SHARES) - steps + 1 :])
    with device.timed("bloom"):
        levels = [run("gather", "0", (width, height), light=light, size=(width, height))]
        for step in range(1, steps + 1):
            levels.append(run("halve", f"{step}", (width >> step, height >> step), finer=levels[-1]))
        flare = run("widest", "widest", levels[-1].size, light=levels[-1], shares=(shares[-1], _WIDEST_SHARE))
        for step in reversed(range(steps)):
            flare = run(
                "double", f"up {step}", levels[step].size, coarser=flare, light=levels[step], share=shares[step]
            )
        if width > light.size[0] or height > light.size[1]:  # too few pixels to sample it fairly
            flare = run("gather", "shrunk", light.size, light=flare, size=light.size)
    return flare

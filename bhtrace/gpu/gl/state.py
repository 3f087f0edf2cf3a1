"""The OpenGL state that drawing depends on, and how it is given back to an application that shares its context."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_int

import moderngl

from bhtrace.gpu.gl.functions import GlFunctions

GL_BLEND, GL_FUNC_ADD = 0x0BE2, 0x8006
# Whether each of OpenGL's switches must be on between draws.
SWITCHES = {
    GL_BLEND: False,
    0x0B44: False,  # GL_CULL_FACE
    0x0B71: False,  # GL_DEPTH_TEST
    0x0B90: False,  # GL_STENCIL_TEST
    0x8C89: False,  # GL_RASTERIZER_DISCARD
    0x8DB9: False,  # GL_FRAMEBUFFER_SRGB
    0x8642: True,  # GL_PROGRAM_POINT_SIZE
    0x884F: True,  # GL_TEXTURE_CUBE_MAP_SEAMLESS
}
_BLEND_FACTORS = 0x80C9, 0x80C8, 0x80CB, 0x80CA  # source and destination, for color and then for alpha
_BLEND_EQUATIONS = 0x8009, 0x883D  # for color and for alpha


def reset_state(ctx: moderngl.Context, gl: GlFunctions) -> None:
    for switch, on in SWITCHES.items():
        (ctx.enable_direct if on else ctx.disable_direct)(switch)
    gl.glBlendEquationSeparate(GL_FUNC_ADD, GL_FUNC_ADD)


@contextmanager
def preserved_state(ctx: moderngl.Context, gl: GlFunctions) -> Iterator[None]:
    """After the block, the switches, the blending and the framebuffer are as they were before it."""

    def integer(name: int) -> int:
        value = c_int()
        gl.glGetIntegerv(name, value)
        return value.value

    switches = {switch: gl.glIsEnabled(switch) for switch in SWITCHES}
    factors, equations = [*map(integer, _BLEND_FACTORS)], [*map(integer, _BLEND_EQUATIONS)]
    framebuffer = ctx.fbo
    try:
        yield
    finally:
        for switch, on in switches.items():
            (ctx.enable_direct if on else ctx.disable_direct)(switch)
        gl.glBlendFuncSeparate(*factors)
        gl.glBlendEquationSeparate(*equations)
        if framebuffer is not None and not isinstance(framebuffer.mglo, moderngl.InvalidObject):
            framebuffer.use()  # which also sets its viewport, scissor and color mask

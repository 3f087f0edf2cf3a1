"""A Renderer in another application's context neither disturbs that application's state nor depends on it."""

import gc
from ctypes import c_int

import moderngl
import numpy as np
import pytest

from bhtrace import Renderer, load_scene
from bhtrace.gpu.gl import context
from bhtrace.gpu.gl.functions import GlFunctions

SIZE, LOW_UNITS = (96, 54), range(8)
SCENE = load_scene("gargantua", {"sky.image": "grid", "sky.stars": "hipparcos"})
SWITCHES = {
    "blend": 0x0BE2,
    "cull face": 0x0B44,
    "depth test": 0x0B71,
    "stencil test": 0x0B90,
    "scissor test": 0x0C11,
    "rasterizer discard": 0x8C89,
    "sRGB framebuffer": 0x8DB9,
    "program point size": 0x8642,
    "seamless cube maps": 0x884F,
}
INTEGERS = {
    "source color": 0x80C9,
    "destination color": 0x80C8,
    "source alpha": 0x80CB,
    "destination alpha": 0x80CA,
    "color equation": 0x8009,
    "alpha equation": 0x883D,
    "draw framebuffer": 0x8CA6,
    "read framebuffer": 0x8CAA,
    "viewport": 0x0BA2,
    "scissor box": 0x0C10,
    "color mask": 0x0C23,
}
READ_UNITS = """#version 410 core
    uniform sampler2D units[8]; out vec4 color;
    void main() { for (int k = 0; k < 8; k++) if (k == int(gl_FragCoord.x)) color = texelFetch(units[k], ivec2(0), 0); }
"""
TRIANGLE = """#version 410 core
    void main() { gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1); }
"""


@pytest.fixture
def ctx():
    made = context.standalone()
    yield made
    gc.collect()  # while the context is still current
    made.gc_mode = None
    made.release()


def state_of(ctx):
    gl = GlFunctions(ctx)
    state = {name: gl.glIsEnabled(switch) for name, switch in SWITCHES.items()}
    for name, key in INTEGERS.items():
        values = (c_int * 4)()
        gl.glGetIntegerv(key, values)
        state[name] = list(values)
    return state | {"gc_mode": ctx.gc_mode, "fbo": ctx.fbo.glo}


@pytest.mark.parametrize(
    ("backend", "gc_mode"), [("compute", "auto"), ("fragment", "context_gc"), ("compute", None), ("fragment", "auto")]
)
def test_the_callers_state_is_kept_and_does_not_matter(renderer, ctx, backend, gc_mode):
    expected = renderer.render(SCENE, SIZE)
    ctx.__enter__()
    ctx.gc_mode = gc_mode
    textures = [ctx.texture((1, 1), 4, bytes([10 + unit] * 4)) for unit in LOW_UNITS]
    for unit, texture in enumerate(textures):
        texture.use(unit)
    own = ctx.simple_framebuffer((16, 16))
    own.viewport, own.scissor, own.color_mask = (1, 2, 11, 12), (2, 3, 5, 6), (True, False, True, False)
    own.use()
    for name, switch in SWITCHES.items():
        (ctx.disable_direct if name in ("program point size", "seamless cube maps") else ctx.enable_direct)(switch)
    ctx.blend_func = moderngl.DST_COLOR, moderngl.SRC_ALPHA, moderngl.ZERO, moderngl.DST_ALPHA
    ctx.blend_equation = moderngl.FUNC_SUBTRACT, moderngl.MAX
    before = state_of(ctx)

    with Renderer(backend, context=ctx) as guest:
        assert state_of(ctx) == before
        for _ in guest.prepare(SCENE):
            assert state_of(ctx) == before
        for _ in guest.refine(SCENE, (64, 40), samples=2):
            assert state_of(ctx) == before
        guest.trace(SCENE, [(-1, 0.2, 0)])
        picture = np.frombuffer(guest.frame(SCENE, SIZE).read(), np.uint8).reshape(*SIZE[::-1], 4)[..., :3]
        assert state_of(ctx) == before
        assert np.abs(picture.astype(int) - expected).max() <= 1  # `expected` may be from the other back end
    assert state_of(ctx) == before

    # Objects that the application makes now may get the numbers of freed ones, which must not be freed again.
    row, program = ctx.simple_framebuffer((8, 1)), ctx.program(TRIANGLE, READ_UNITS)
    del guest
    gc.collect()
    ctx.gc()
    for switch in SWITCHES.values():
        ctx.disable_direct(switch)
    program["units"] = list(LOW_UNITS)
    row.use()
    ctx.vertex_array(program, []).render(vertices=3)
    assert list(row.read(components=1)) == [10 + unit for unit in LOW_UNITS]
    assert ctx.error == "GL_NO_ERROR"

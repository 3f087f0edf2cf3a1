"""Counting the calls that a live frame must not make: those that wait for the GPU, and those that allocate."""

from collections import Counter
from contextlib import contextmanager

import moderngl
import pytest

from bhtrace.gpu.gl.device import GlDevice
from bhtrace.gpu.gl.functions import SIGNATURES, GlFunctions

CONSTRUCTORS = (
    *("buffer", "texture", "texture3d", "texture_array", "texture_cube", "depth_texture", "sampler", "query"),
    *("framebuffer", "renderbuffer", "depth_renderbuffer", "vertex_array", "program", "compute_shader"),
)
READABLE = "Buffer", "Framebuffer", "Texture", "Texture3D", "TextureArray", "TextureCube"
METHODS = [
    *((moderngl.Context, name) for name in ("finish", *CONSTRUCTORS)),
    *((getattr(moderngl, kind), name) for kind in READABLE for name in ("read", "read_into")),
    (moderngl.Buffer, "read_chunks"),
    (moderngl.Buffer, "read_chunks_into"),
]
PROPERTIES = [(moderngl.Context, "error"), *((moderngl.Query, name) for name in ("elapsed", "samples", "primitives"))]

# Every other raw function is counted. test_governor.py shows that a query's result is only asked for once it is ready.
HARMLESS = {
    *("glBlendEquationSeparate", "glBlendFuncSeparate", "glFlush", "glGetIntegerv", "glIsEnabled"),
    *("glBeginQuery", "glEndQuery", "glGetQueryObjectiv", "glGetQueryObjectui64v"),
}


@contextmanager
def forbidden_calls():
    """Counts read-backs, waits and new objects, and the draws that filter or blend 32-bit floats."""
    calls, draw = Counter(), GlDevice.draw

    def counted(label, function):
        def call(*arguments, **options):
            calls[label] += 1
            return function(*arguments, **options)

        return call

    def raw_function(self, name):
        if name in SIGNATURES and name not in HARMLESS:
            calls[name] += 1
        return object.__getattribute__(self, name)

    def checked_draw(self, program, target, uniforms, *arguments, **options):
        if options.get("blend") and target.format.endswith("32f"):
            calls[f"{program.name} blends 32-bit floats"] += 1
        for name, value in program.declared(uniforms).items():
            if hasattr(value, "filter") and value.dtype == "f4" and set(value.filter) != {moderngl.NEAREST}:
                calls[f"{program.name} filters the 32-bit floats of {name}"] += 1
        draw(self, program, target, uniforms, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        for kind, name in METHODS:
            patch.setattr(kind, name, counted(f"{kind.__name__}.{name}", getattr(kind, name)))
        for kind, name in PROPERTIES:
            patch.setattr(kind, name, property(counted(f"{kind.__name__}.{name}", getattr(kind, name).fget)))
        patch.setattr(GlFunctions, "__getattribute__", raw_function)
        patch.setattr(GlDevice, "draw", checked_draw)
        yield calls

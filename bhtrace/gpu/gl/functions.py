"""The OpenGL functions that moderngl does not offer, called through ctypes."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import POINTER, c_int, c_ubyte, c_uint, c_uint64
from typing import Any

import moderngl

# Each function's result type, then the types of its arguments. A GLenum is a c_uint, and a GLboolean a c_ubyte.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "glBeginQuery": (None, c_uint, c_uint),
    "glBlendEquationSeparate": (None, c_uint, c_uint),
    "glBlendFuncSeparate": (None, c_uint, c_uint, c_uint, c_uint),
    "glDeleteQueries": (None, c_int, POINTER(c_uint)),
    "glEndQuery": (None, c_uint),
    "glFlush": (None,),
    "glFramebufferTexture2D": (None, c_uint, c_uint, c_uint, c_uint, c_int),
    "glGenQueries": (None, c_int, POINTER(c_uint)),
    "glGetIntegerv": (None, c_uint, POINTER(c_int)),
    "glGetQueryObjectiv": (None, c_uint, c_uint, POINTER(c_int)),
    "glGetQueryObjectui64v": (None, c_uint, c_uint, POINTER(c_uint64)),
    "glIsEnabled": (c_ubyte, c_uint),
}


class GlFunctions:
    """Has each function of SIGNATURES as an attribute, such as `gl.glFlush()`. The context must be current."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """Look a function up on its first use."""
        if name not in SIGNATURES:
            raise AttributeError(f"{name} is not declared in {__name__}.SIGNATURES")
        context: Any = self._ctx
        # On Windows the loader looks in opengl32.dll too, where the functions of OpenGL 1.1 are.
        address = context.mglo._context.load_opengl_function(name)
        if not address:
            raise AttributeError(f"The graphics driver has no {name}")
        if sys.platform == "win32":
            prototype = ctypes.WINFUNCTYPE(*SIGNATURES[name])  # OpenGL uses the stdcall convention there
        else:
            prototype = ctypes.CFUNCTYPE(*SIGNATURES[name])
        function: Callable[..., Any] = prototype(address)
        setattr(self, name, function)
        return function

"""Times programs as a browser on Windows compiles them. It runs under Wine: compile_d3d.py ANGLE_FOLDER PROGRAMS.json

The file is a list of {"vertex", "fragment", "layers"}. For each, this prints the processor seconds of its link and of
its first draw, or null if it does not link.
"""

import ctypes
import json
import sys
import time
from pathlib import Path
from typing import Any

VERTEX_SHADER, FRAGMENT_SHADER, LINK_STATUS, ACTIVE_UNIFORMS = 0x8B31, 0x8B30, 0x8B82, 0x8B86
FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, RGBA32F = 0x8D40, 0x8CE0, 0x0DE1, 0x8814
UNIFORM_BUFFER, DYNAMIC_DRAW, TRIANGLES, PROGRAM_BINARY_LENGTH = 0x8A11, 0x88E8, 4, 0x8741
SAMPLERS = (0x8B5E, 0x8B5F, 0x8B60)  # 2D, 3D and cube
EGL_NONE, ANGLE_PLATFORM = 0x3038, 0x3202
DIRECT3D_11 = (0x3203, 0x3208)
PBUFFER_CONFIG = (0x3033, 1, 0x3040, 0x40, 0x3024, 8)  # an offscreen surface, for OpenGL ES 3, with 8 bits of red
WEBGL2_CONTEXT = (0x3098, 3, 0x33AC, 1, 0x3483, 0)  # ES 3, with WebGL's rules, and no later version in its place
SURFACE_SIZE = (0x3057, 4, 0x3056, 4)


def integers(*values: int) -> Any:
    return (ctypes.c_int * len(values))(*values)


class Angle:
    """An OpenGL ES 3 context on Direct3D 11. Call it with a function's name, less the "gl", and its arguments."""

    def __init__(self, folder: Path) -> None:
        *_, egl = (ctypes.CDLL(str(folder / f"{name}.dll")) for name in ("d3dcompiler_47", "libGLESv2", "libEGL"))
        pointer, self._find = ctypes.c_void_p, egl.eglGetProcAddress
        egl.eglGetProcAddress.restype = egl.eglCreateContext.restype = egl.eglCreatePbufferSurface.restype = pointer
        get_display = ctypes.CFUNCTYPE(pointer, ctypes.c_uint, pointer, pointer)(
            self._find(b"eglGetPlatformDisplayEXT")
        )
        display, config = pointer(get_display(ANGLE_PLATFORM, None, integers(*DIRECT3D_11, EGL_NONE))), pointer()
        if not egl.eglInitialize(display, None, None):
            sys.exit("ANGLE could not start Direct3D 11.")
        egl.eglChooseConfig(display, integers(*PBUFFER_CONFIG, EGL_NONE), ctypes.byref(config), 1, integers(0))
        context = pointer(egl.eglCreateContext(display, config, None, integers(*WEBGL2_CONTEXT, EGL_NONE)))
        surface = pointer(egl.eglCreatePbufferSurface(display, config, integers(*SURFACE_SIZE, EGL_NONE)))
        if not egl.eglMakeCurrent(display, surface, surface, context):
            sys.exit("ANGLE could not make a context.")
        self("RequestExtensionANGLE", b"GL_EXT_color_buffer_float")
        self("BindBufferBase", UNIFORM_BUFFER, 0, self.asked("GenBuffers", 1))
        self("BufferData", UNIFORM_BUFFER, ctypes.c_ssize_t(16384), bytes(16384), DYNAMIC_DRAW)

    def __call__(self, name: str, *arguments: object) -> int:
        return int(ctypes.CFUNCTYPE(ctypes.c_int)(self._find(f"gl{name}".encode()))(*arguments))

    def asked(self, name: str, *arguments: object) -> int:
        """For a function that writes its answer through a last argument."""
        self(name, *arguments, answer := integers(0))
        return int(answer[0])


def compiled_stages(gl: Angle, handle: int) -> int:
    """ANGLE reports a successful link even if Direct3D has refused the fragment shader, so its bytecode is counted."""
    binary = ctypes.create_string_buffer(gl.asked("GetProgramiv", handle, PROGRAM_BINARY_LENGTH))
    gl("GetProgramBinary", handle, len(binary), None, integers(0), binary)
    return binary.raw.count(b"DXBC")


def seconds(gl: Angle, program: dict[str, Any]) -> tuple[float, float] | None:
    start, handle = time.process_time(), gl("CreateProgram")
    for kind, text in (VERTEX_SHADER, program["vertex"]), (FRAGMENT_SHADER, program["fragment"]):
        shader = gl("CreateShader", kind)
        gl("ShaderSource", shader, 1, ctypes.byref(ctypes.c_char_p(text.encode())), None)
        gl("CompileShader", shader)
        gl("AttachShader", handle, shader)
    gl("LinkProgram", handle)
    if not gl.asked("GetProgramiv", handle, LINK_STATUS):
        return None
    linked = time.process_time()
    if compiled_stages(gl, handle) < 2:
        return None
    if len(program["layers"]) > 1:  # ANGLE links for one output, and compiles again when a draw has more.
        draw(gl, handle, program["layers"])
    return linked - start, time.process_time() - linked


def draw(gl: Angle, handle: int, layers: list[int]) -> None:
    gl("UseProgram", handle)
    gl("BindFramebuffer", FRAMEBUFFER, gl.asked("GenFramebuffers", 1))
    for layer in layers:
        gl("BindTexture", TEXTURE_2D, texture := gl.asked("GenTextures", 1))
        gl("TexStorage2D", TEXTURE_2D, 1, RGBA32F, 1, 1)
        gl("FramebufferTexture2D", FRAMEBUFFER, COLOR_ATTACHMENT0 + layer, TEXTURE_2D, texture, 0)
    gl("BindTexture", TEXTURE_2D, 0)
    places = [(COLOR_ATTACHMENT0 + layer) * (layer in layers) for layer in range(layers[-1] + 1)]
    gl("DrawBuffers", len(places), integers(*places))
    for index in range(gl.asked("GetProgramiv", handle, ACTIVE_UNIFORMS)):
        name, kind = ctypes.create_string_buffer(256), integers(0)
        gl("GetActiveUniform", handle, index, len(name), None, integers(0), kind, name)
        if kind[0] in SAMPLERS:  # Samplers of different kinds may not share a unit.
            gl("Uniform1i", gl("GetUniformLocation", handle, name), SAMPLERS.index(kind[0]))
    gl("DrawArrays", TRIANGLES, 0, 3)
    if error := gl("GetError"):
        sys.exit(f"A first draw gave the error {error:#x}.")


if __name__ == "__main__":
    angle = Angle(Path(sys.argv[1]).resolve())
    for each in json.loads(Path(sys.argv[2]).read_text()):
        print("seconds", json.dumps(seconds(angle, each)), flush=True)

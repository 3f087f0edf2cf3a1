"""The device of gpu/device.py, on moderngl."""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any, Literal, TypeVar

import moderngl
import numpy as np

from bhtrace.errors import GraphicsError
from bhtrace.gpu.device import Blend, Format, Rectangle, Size, Target, Uniforms
from bhtrace.gpu.gl import context
from bhtrace.gpu.gl.functions import GlFunctions
from bhtrace.gpu.gl.program import GlProgram
from bhtrace.gpu.gl.state import GL_BLEND, preserved_state, reset_state
from bhtrace.gpu.gl.timer import GlTimer
from bhtrace.gpu.programs import Program, Programs

T = TypeVar("T")
Owner = Literal["device", "window", "application"]

_GL_FRAMEBUFFER, _GL_COLOR_ATTACHMENT0, _GL_FIRST_CUBE_FACE, _GL_SRGB8_ALPHA8 = 0x8D40, 0x8CE0, 0x8515, 0x8C43
_WORK_GROUPS_BINDING, _GROUP_COUNT_BYTES = 7, 16  # as in trace/size_dispatch.comp
_MAX_RUNS = 8  # in one dispatch
# Mesa's softpipe cuts a longer draw into pieces, and wrongly starts gl_VertexID afresh in each.
_SOFTPIPE_MAX_VERTICES = 4092  # a whole number of triangles
_FORMATS: dict[Format, dict[str, Any]] = {
    "rgba8": {"components": 4, "dtype": "f1"},
    "srgb8": {"components": 4, "dtype": "f1", "internal_format": _GL_SRGB8_ALPHA8},
    "r16f": {"components": 1, "dtype": "f2"},
    "rg16f": {"components": 2, "dtype": "f2"},
    "rgba16f": {"components": 4, "dtype": "f2"},
    "rg32f": {"components": 2, "dtype": "f4"},
    "rgba32f": {"components": 4, "dtype": "f4"},
}
_BLEND_FACTORS = {
    "add": (moderngl.ONE, moderngl.ONE),
    "over": (moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA),
    "paint": (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ZERO, moderngl.ONE),
    "fill": (moderngl.DST_ALPHA, moderngl.ONE, moderngl.ZERO, moderngl.ONE_MINUS_SRC_ALPHA),
}


class GlUniformBlock:
    def __init__(self, buffer: moderngl.Buffer) -> None:
        self.buffer = buffer

    def write(self, data: bytes) -> None:
        self.buffer.orphan()  # An earlier frame may still be reading the old contents, and must not be waited for.
        self.buffer.write(data)


class GlMesh:
    def __init__(self, vertices: moderngl.Buffer, indices: moderngl.Buffer, array: moderngl.VertexArray) -> None:
        self._buffers, self.array = (vertices, indices), array

    def write(self, vertices: np.ndarray, indices: np.ndarray) -> None:
        for buffer, items in zip(self._buffers, (vertices, indices), strict=True):
            if items.size:
                buffer.orphan(items.nbytes)
                buffer.write(items)


class GlDevice:
    """`owner` says whose context it is: the device's own, that of bhtrace's window, or another application's.

    The device makes its own context current when it becomes active, and gives an application's state back afterwards.
    """

    encodes_srgb = lost = False

    def __init__(self, ctx: moderngl.Context, owner: Owner) -> None:
        self.context: Any = ctx  # moderngl's type stubs refuse several settings that it documents
        self._owner, self._gl = owner, GlFunctions(ctx)
        self.name, self.vendor, self.version = (ctx.info[f"GL_{key}"] for key in ("RENDERER", "VENDOR", "VERSION"))
        self.software, self.has_compute = context.is_software(ctx), context.has_compute(ctx)
        self.max_cube_size = ctx.info["GL_MAX_CUBE_MAP_TEXTURE_SIZE"]
        self._max_vertices = _SOFTPIPE_MAX_VERTICES if "softpipe" in self.name else 1 << 31
        self.drawing = True  # The benchmark turns this off, to time all that the host does besides drawing.
        self._work_groups: Any = None
        self._unused: list[Any] = []
        self.programs = Programs(partial(GlProgram, ctx, partial(_owned, self._unused)))
        self._depth = 0
        self._blend: Blend | None = None
        self._bound: tuple[Any, ...] = ()  # the framebuffer, viewport and scissor of the last draw
        self.zero = self.texture((1, 1), "rgba32f", np.zeros(4, "f4"))

    @classmethod
    def standalone(cls) -> "GlDevice":
        return cls(context.standalone(), "device")

    @contextmanager
    def active(self) -> Iterator[None]:
        if self._owner == "device":
            self.context.__enter__()
        shared = self._owner == "application" and not self._depth
        with preserved_state(self.context, self._gl) if shared else nullcontext():
            if not self._depth:
                self.free_unused()
                reset_state(self.context, self._gl)
                self._blend, self._bound = None, ()
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1

    def close(self) -> None:
        with self.active():
            self.programs.clear()
            self.zero = self._work_groups = None
            self.free_unused()
        if self._owner == "device":
            self.context.release()

    def texture(
        self,
        size: tuple[int, ...],
        format: Format,
        data: np.ndarray | None = None,
        *,
        wrap: str = "",
        smooth: bool | None = None,
    ) -> Any:
        make = self.context.texture if len(size) == 2 else self.context.texture3d
        texture = self._owned(make(size, data=None if data is None else np.ascontiguousarray(data), **_FORMATS[format]))
        for axis in "xyz"[: len(size)]:
            setattr(texture, f"repeat_{axis}", axis in wrap)
        if not (texture.dtype != "f4" if smooth is None else smooth):
            texture.filter = moderngl.NEAREST, moderngl.NEAREST
        return texture

    def cube(self, face: int, format: Format) -> Any:
        return self._owned(self.context.texture_cube((face, face), **_FORMATS[format]))

    def write(self, texture: Any, data: np.ndarray, origin: tuple[int, ...] = (0, 0)) -> None:
        sides, data = data.shape[-2::-1], np.ascontiguousarray(data)
        if isinstance(texture, moderngl.TextureCube):
            texture.write(origin[2], data, (origin[0], origin[1], sides[0], sides[1]))
        else:
            texture.write(data, (*origin, *sides))

    def build_mipmaps(self, texture: Any) -> None:
        texture.build_mipmaps()

    def target(
        self, size: Size, format: Format, layers: int = 1, *, wrap: str = "", smooth: bool | None = None
    ) -> Target:
        textures = [self.texture(size, format, wrap=wrap, smooth=smooth) for _ in range(layers)]
        try:
            return Target(textures, size, format, self._owned(self.context.framebuffer(textures)))
        except moderngl.Error as error:
            raise GraphicsError(f"the driver cannot draw into {layers} {format} textures at once: {error}") from None

    def cube_face(self, cube: Any, index: int, format: Format) -> Target:
        """moderngl cannot attach a cube's face, so the face replaces a placeholder in one of its framebuffers."""
        framebuffer = self.target((1, 1), "rgba8").framebuffer
        framebuffer.use()
        self._bound = ()
        self._gl.glFramebufferTexture2D(
            _GL_FRAMEBUFFER, _GL_COLOR_ATTACHMENT0, _GL_FIRST_CUBE_FACE + index, cube.glo, 0
        )
        return Target([cube], cube.size, format, framebuffer)

    def screen(self, size: Size) -> Target:
        return Target([], size, "rgba8", self.context.screen)

    def program(self, *files: str, **defines: object) -> Any:
        return self.programs.get(files, defines)

    def uniform_block(self, length: int) -> GlUniformBlock:
        return GlUniformBlock(self._buffer(length))

    def mesh(self, program: Any, index_size: int) -> GlMesh:
        vertices, indices = self._buffer(20), self._buffer(index_size)
        layout = vertices, "2f 2f 4f1", "position", "atlas_position", "tint"
        array = self._owned(self.context.vertex_array(program.linked, [layout], indices, index_size))
        return GlMesh(vertices, indices, array)

    def draw(
        self,
        program: Any,
        target: Target,
        uniforms: Uniforms,
        count: int = 3,
        *,
        first: int = 0,
        points: bool = False,
        blend: Blend | None = None,
        viewport: Rectangle | None = None,
        mesh: Any = None,
    ) -> None:
        if not self.programs.admit(program):
            return
        program.set(uniforms)
        self._bind(target, viewport or (0, 0, *target.size))
        if blend != self._blend:
            (self.context.enable_direct if blend else self.context.disable_direct)(GL_BLEND)
            if blend:
                self.context.blend_func = _BLEND_FACTORS[blend]
            self._blend = blend
        if self.drawing:
            array = mesh.array if mesh else program.no_vertices
            mode = moderngl.POINTS if points else moderngl.TRIANGLES
            while count > self._max_vertices:
                array.render(mode, self._max_vertices, first)
                first, count = first + self._max_vertices, count - self._max_vertices
            array.render(mode, count, first)

    def dispatch(self, runs: Any, image: Any, groups: Any) -> None:
        counted = isinstance(groups, Program)
        admitted = [self.programs.admit(each) for each in [groups] * counted + [program for program, _ in runs]]
        if not all(admitted):
            return
        image.texture.bind_to_image(0, read=False)
        if counted:
            self._work_groups = self._work_groups or self._buffer(_GROUP_COUNT_BYTES * _MAX_RUNS)
            self._work_groups.bind_to_storage_buffer(_WORK_GROUPS_BINDING)
            for slot, (_, uniforms) in enumerate(runs):
                groups.set(groups.declared(uniforms | {"slot": slot}))
                if self.drawing:
                    groups.linked.run()
            self.context.memory_barrier(moderngl.COMMAND_BARRIER_BIT)
        for slot, (program, uniforms) in enumerate(runs):
            program.set(uniforms)
            if self.drawing and counted:
                program.linked.run_indirect(self._work_groups, _GROUP_COUNT_BYTES * slot)
            elif self.drawing:
                program.linked.run(*groups)
        self.context.memory_barrier()

    def clear(self, target: Target, color: tuple[float, float, float, float] = (0, 0, 0, 0)) -> None:
        if target.format == "rgba32f":  # llvmpipe's own clear of these takes five times as long as a draw
            self.draw(self.program("common/screen.vert", "common/clear.frag"), target, {"value": color})
            return
        self._bind(target, (0, 0, *target.size))
        if self.drawing:
            target.framebuffer.clear(*color, viewport=target.scissor)

    def read(self, target: Target, size: Size | None = None, components: int = 4, layer: int = 0) -> np.ndarray:
        (width, height), dtype = size or target.size, _FORMATS[target.format]["dtype"]
        pixels = np.zeros((height, width, components), np.uint8 if dtype == "f1" else dtype)
        if not self.programs.dry:
            target.framebuffer.read_into(pixels, (0, 0, width, height), components, attachment=layer, dtype=dtype)
        return pixels

    def flush(self) -> None:
        self._gl.glFlush()

    def finish(self) -> None:
        self.context.finish()

    def free_unused(self) -> None:
        while self._unused:
            self._unused.pop().release()

    def out_of_memory(self) -> bool:
        """OpenGL reports it in a queue of errors, and raises nothing."""
        return "GL_OUT_OF_MEMORY" in [self.context.error for _ in range(8)]

    def timer(self) -> GlTimer:
        return GlTimer(self.context)

    def _bind(self, target: Target, viewport: Rectangle) -> None:
        framebuffer = target.framebuffer
        if (bound := (framebuffer.glo, viewport, target.scissor)) != self._bound:
            framebuffer.viewport, framebuffer.scissor = viewport, target.scissor
            framebuffer.use()
            self._bound = bound

    def _buffer(self, length: int) -> Any:
        return self._owned(self.context.buffer(reserve=length, dynamic=True))

    def _owned(self, made: T) -> T:
        return _owned(self._unused, made)


def _owned(unused: list[Any], made: T) -> T:
    """It joins `unused` once nothing refers to it, to be freed while its context is current. Any gc_mode will do."""
    wrapper: Any = made
    weakref.finalize(wrapper, unused.append, wrapper.mglo).atexit = False
    return made

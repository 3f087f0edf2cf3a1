"""The device of gpu/device.py, on a browser's WebGL2. static/webgl.js is its other half."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

import numpy as np
from pyodide.ffi import to_js

from bhtrace.errors import GraphicsError
from bhtrace.gpu.device import Blend, Format, Rectangle, Size, Target, Uniforms, is_software_renderer
from bhtrace.gpu.programs import Program, Programs
from bhtrace.web.commands import CLEAR, DELETE, DRAW, FLUSH, Commands, Resource
from bhtrace.web.program import WebGlProgram

_BLENDS: dict[Blend | None, int] = {None: 0, "add": 1, "over": 2, "paint": 3, "fill": 4}
_NO_SCISSOR = 0, 0, -1, -1


class WebGlTexture(Resource):
    def __init__(self, commands: Commands, handle: int, size: tuple[int, ...], format: Format) -> None:
        super().__init__(commands, handle)
        self.size, self.format = size, format

    def write(self, data: np.ndarray, origin: tuple[int, ...], sides: tuple[int, ...]) -> None:
        kind = np.uint8 if self.format.endswith("8") else np.uint16 if self.format.endswith("16f") else np.float32
        self.commands.sent().writeTexture(self.handle, _whole(origin), _whole(sides), _typed_array(data, kind))

    def write_video(self, video: Any) -> None:
        """The present frame of a video element that has the texture's size."""
        self.commands.sent().writeTexture(self.handle, _whole((0, 0)), _whole(self.size), video)


class WebGlUniformBlock(Resource):
    def write(self, data: bytes) -> None:
        self.commands.sent().writeBlock(self.handle, to_js(data))


class WebGlMesh(Resource):
    def write(self, vertices: np.ndarray, indices: np.ndarray) -> None:
        self.commands.sent().writeMesh(self.handle, _typed_array(vertices), _typed_array(indices))


class WebGlTimer:
    def __init__(self, commands: Commands) -> None:
        self._commands = commands

    def begin(self) -> None:
        self._commands.sent().beginTiming()

    def end(self) -> None:
        self._commands.sent().endTiming()

    def poll(self) -> list[float]:
        return list(self._commands.sent().pollTimings())


class WebGlDevice:
    """`webgl` is a `WebGl` of static/webgl.js. Raises GraphicsError if the browser cannot draw into float textures."""

    has_compute = False
    encodes_srgb = True

    def __init__(self, webgl: Any) -> None:
        if not webgl.floatTargets:
            raise GraphicsError("this device cannot draw into floating-point textures (EXT_color_buffer_float)")
        self.context, self._commands = webgl, Commands(webgl)
        self.name, self.vendor, self.version = webgl.name, webgl.vendor, webgl.version
        self.software, self.max_cube_size = is_software_renderer(self.name), webgl.maxCubeSize
        self.drawing = True  # The benchmark turns this off, to time all that the host does besides drawing.
        self._float_filtering, self._float_blending = webgl.floatFiltering, webgl.floatBlending
        self.programs = Programs(partial(WebGlProgram, self._commands), bool(webgl.parallel))
        self._accepted: dict[tuple[Format, int], bool] = {}  # by a target's format and layers
        self._depth = 0
        self.zero: Any = self.texture((1, 1), "rgba32f")

    @property
    def lost(self) -> bool:
        return self.context.isLost()

    @contextmanager
    def active(self) -> Iterator[None]:
        self.free_unused()
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            if not self._depth:
                self._commands.sent()

    def close(self) -> None:
        self.programs.clear()
        self.zero = None
        with self.active():
            pass

    def texture(
        self,
        size: tuple[int, ...],
        format: Format,
        data: np.ndarray | None = None,
        *,
        wrap: str = "",
        smooth: bool | None = None,
    ) -> WebGlTexture:
        # Without the extension, a 32-bit texture that asks to be filtered would read as black.
        smooth = bool(smooth and self._float_filtering) if format.endswith("32f") else smooth is not False
        texture = self.adopted(self._commands.sent().texture(_whole(size), format, wrap, smooth), tuple(size), format)
        if data is not None:
            texture.write(data, (0,) * len(size), size)
        return texture

    def cube(self, face: int, format: Format) -> WebGlTexture:
        return self.adopted(self._commands.sent().texture(_whole((face,)), format, "", True), (face, face), format)

    def adopted(self, handle: int, size: tuple[int, ...], format: Format) -> WebGlTexture:
        """A texture that the page has made. It is deleted once nothing refers to this."""
        return WebGlTexture(self._commands, handle, size, format)

    def forget_uniforms(self) -> None:
        """The page has drawn with some of the programs itself."""
        for program in self.programs.all:
            cast(WebGlProgram, program).forget_uniforms()

    def write(self, texture: Any, data: np.ndarray, origin: tuple[int, ...] = (0, 0)) -> None:
        texture.write(data, origin, data.shape[-2::-1])

    def build_mipmaps(self, texture: Any) -> None:
        self._commands.sent().buildMipmaps(texture.handle)

    def target(
        self, size: Size, format: Format, layers: int = 1, *, wrap: str = "", smooth: bool | None = None
    ) -> Target:
        textures = [self.texture(size, format, wrap=wrap, smooth=smooth) for _ in range(layers)]
        return Target(textures, size, format, self._framebuffer(textures, -1))

    def cube_face(self, cube: Any, index: int, format: Format) -> Target:
        return Target([cube], cube.size, format, self._framebuffer([cube], index))

    def screen(self, size: Size) -> Target:
        return Target([], size, "rgba8", None)

    def program(self, *files: str, **defines: object) -> Program:
        return self.programs.get(files, defines)

    def uniform_block(self, length: int) -> WebGlUniformBlock:
        return WebGlUniformBlock(self._commands, self._commands.sent().uniformBlock(length))

    def mesh(self, program: Any, index_size: int) -> WebGlMesh:
        return WebGlMesh(self._commands, self._commands.sent().mesh(program.handle, index_size))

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
        if blend and target.format == "rgba32f" and not self._float_blending:
            raise GraphicsError("this device cannot blend 32-bit floats (EXT_float_blend), as linear pictures need")
        if not self.programs.admit(program):
            return
        program.set(uniforms)
        if self.drawing:
            numbers = self._commands.numbers
            numbers += DRAW, program.handle, _handle(target), mesh.handle if mesh else 0, _BLENDS[blend], points
            numbers += first, count, *(viewport or (0, 0, *target.size)), *(target.scissor or _NO_SCISSOR)

    def dispatch(self, runs: Any, image: Target, groups: Any) -> None:
        raise GraphicsError("WebGL2 has no compute shaders")

    def clear(self, target: Target, color: tuple[float, float, float, float] = (0, 0, 0, 0)) -> None:
        if self.drawing:
            self._commands.numbers += CLEAR, _handle(target), *(target.scissor or _NO_SCISSOR), *color

    def read(self, target: Target, size: Size | None = None, components: int = 4, layer: int = 0) -> np.ndarray:
        (width, height), floats = size or target.size, target.format.endswith("f")
        if self.programs.dry:
            return np.zeros((height, width, components), np.float32 if floats else np.uint8)
        data = self._commands.sent().read(_handle(target), layer, int(width), int(height), floats).to_bytes()
        pixels = np.frombuffer(data, np.float32 if floats else np.uint8).reshape(height, width, 4)[..., :components]
        return pixels.astype(np.float16 if target.format.endswith("16f") else pixels.dtype)

    def flush(self) -> None:
        self._commands.numbers += FLUSH, 0

    def finish(self) -> None:
        self._commands.sent().finish()

    def free_unused(self) -> None:
        unused = self._commands.unused
        while unused:
            self._commands.numbers += DELETE, unused.pop()

    def out_of_memory(self) -> bool:
        return self._commands.sent().outOfMemory()

    def timer(self) -> WebGlTimer | None:
        return WebGlTimer(self._commands) if self.context.hasTimer else None

    def _framebuffer(self, textures: list[Any], face: int) -> Resource:
        handles = to_js([texture.handle for texture in textures])
        framebuffer = Resource(self._commands, self._commands.sent().framebuffer(handles, face))
        kind = format, layers = textures[0].format, len(textures)
        if kind not in self._accepted:  # The answer can take as long as a frame, so it is asked for once.
            self._accepted[kind] = self.context.isComplete(framebuffer.handle)
        if not self._accepted[kind]:
            raise GraphicsError(f"the browser cannot draw into {layers} {format} textures at once")
        return framebuffer


def _handle(target: Target) -> int:
    return target.framebuffer.handle if target.framebuffer else 0


def _whole(numbers: tuple[int, ...]) -> Any:
    """As a JavaScript array. NumPy's own integers would not be converted."""
    return to_js([int(number) for number in numbers])


def _typed_array(data: np.ndarray, kind: type = np.uint8) -> Any:
    return to_js(memoryview(np.ascontiguousarray(data).reshape(-1).view(kind)))  # type: ignore[arg-type]

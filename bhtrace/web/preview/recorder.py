"""A device that draws nothing, and notes what a frame asks of it. So a site can be built where there is no OpenGL."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bhtrace.gpu.device import Blend, Format, Rectangle, Size, Target, Uniforms
from bhtrace.gpu.programs import Program, Programs

_NO_SCISSOR = 0, 0, -1, -1


@dataclass(eq=False)
class Texture:
    size: tuple[int, ...]
    format: Format
    wrap: str = ""
    smooth: bool = True
    cube: bool = False
    mipmaps: bool = False
    texels: np.ndarray | None = None  # what was last written into it
    jpeg: bytes = b""  # a cube's faces, one under another


class Block:
    def write(self, data: bytes) -> None:
        self.numbers = np.frombuffer(data, "f4")  # Its few whole numbers keep their bits, as very small floats.


@dataclass
class Frame:
    """The `steps` say what is drawn, and take their numbers from `numbers` in turn.

    A target is given by its place in `targets`. Any other texture is a copy, as it was at the time of the draw.
    """

    steps: list[dict[str, Any]] = field(default_factory=list)
    numbers: list[float] = field(default_factory=list)
    targets: list[Texture] = field(default_factory=list)


class _Program(Program):
    def _link(self) -> None:
        pass


class Recorder:
    """It has those parts of gpu/device.py's interface that a browser's frames use."""

    name = vendor = version = "recorder"
    software = has_compute = lost = False
    encodes_srgb, max_cube_size = True, 16  # A user's sky would only be thrown away, so it is given little room.

    def __init__(self) -> None:
        self.programs, self.frame = Programs(_Program), Frame()
        self.zero = self.texture((1, 1), "rgba32f")

    def active(self) -> AbstractContextManager[None]:
        return nullcontext()

    def texture(
        self, size: Size, format: Format, data: np.ndarray | None = None, *, wrap: str = "", smooth: bool | None = None
    ) -> Texture:
        smooth = bool(smooth) if format.endswith("32f") else smooth is not False
        return Texture(tuple(size), format, wrap, smooth, texels=data)

    def cube(self, face: int, format: Format) -> Texture:
        return Texture((face, face), format, cube=True)

    def write(self, texture: Texture, data: np.ndarray, origin: tuple[int, ...] = (0, 0)) -> None:
        texture.texels = None if texture.cube else data

    def build_mipmaps(self, texture: Texture) -> None:
        texture.mipmaps = True

    def target(self, size: Size, format: Format, layers: int = 1, **options: Any) -> Target:
        return Target([self.texture(size, format, **options) for _ in range(layers)], size, format, None)

    def cube_face(self, cube: Texture, index: int, format: Format) -> Target:
        return Target([cube], cube.size, format, None)  # type: ignore[arg-type]

    def program(self, *files: str, **defines: object) -> Program:
        return self.programs.get(files, defines)

    def uniform_block(self, length: int) -> Block:
        return Block()

    def draw(
        self,
        program: Program,
        target: Target,
        uniforms: Uniforms,
        count: int = 3,
        *,
        blend: Blend | None = None,
        viewport: Rectangle | None = None,
        **unused_by_basic: object,
    ) -> None:
        if self.programs.admit(program):
            inputs = {name: self._input(value) for name, value in uniforms.items() if value is not None}
            self.frame.numbers += *(viewport or (0, 0, *target.size)), *(target.scissor or _NO_SCISSOR)
            step = {"program": program.variant, "target": self._place(target), "blend": blend, "uniforms": inputs}
            self.frame.steps.append(step)

    def clear(self, target: Target, color: tuple[float, ...] = (0, 0, 0, 0)) -> None:
        self.frame.numbers += *(target.scissor or _NO_SCISSOR), *color
        self.frame.steps.append({"target": self._place(target)})

    def read(self, target: Target, size: Size | None = None, components: int = 4, layer: int = 0) -> np.ndarray:
        return np.zeros((*(size or target.size)[::-1], components), "f4" if target.format.endswith("f") else "u1")

    def free_unused(self) -> None:
        pass

    flush = finish = free_unused

    def out_of_memory(self) -> bool:
        return False

    def _place(self, target: Target) -> int:
        texture: Any = target.texture
        if texture not in self.frame.targets:
            self.frame.targets.append(texture)
        return self.frame.targets.index(texture)

    def _input(self, value: Any) -> tuple[str, Any]:
        if isinstance(value, Texture):
            if value in self.frame.targets:
                return "target", self.frame.targets.index(value)
            return "texture", Texture(**vars(value))
        numbers = value.numbers if isinstance(value, Block) else np.transpose(value).ravel()  # a matrix by its columns
        self.frame.numbers += numbers.astype(float).tolist()
        return "block" if isinstance(value, Block) else "numbers", len(numbers)

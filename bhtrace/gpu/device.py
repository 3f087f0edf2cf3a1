"""The small interface through which every pass reaches the GPU.

It asks for nothing that WebGL2 lacks, apart from `dispatch`, which only the compute back end calls. A draw names all
the state that it needs, so no pass depends on what another has left behind. `gl/device.py` meets the interface on
desktop OpenGL, and `web/device.py` in a browser.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any, Literal, Protocol

import numpy as np

from bhtrace.gpu.programs import Program, Programs

Size = tuple[int, int]
Rectangle = tuple[int, int, int, int]  # x, y, width and height in texels
Uniforms = Mapping[str, Any]  # numbers, tuples, matrices, textures and uniform blocks, by their names in the shader

# Some phones can neither filter nor blend 32-bit floats. Live frames only fetch single texels from those.
Format = Literal["rgba8", "srgb8", "r16f", "rg16f", "rgba16f", "rg32f", "rgba32f"]
# "add" sums, "over" covers with premultiplied alpha, and "paint" covers with straight alpha and keeps the old alpha.
# "fill" adds color in proportion to the old alpha, and uses up a share of that alpha.
Blend = Literal["add", "over", "paint", "fill"]

SOFTWARE_RENDERERS = "llvmpipe|softpipe|swrast|swiftshader|software|basic render"


def is_software_renderer(name: str) -> bool:
    """Whether the processor does the drawing, by the name that the driver gives."""
    return bool(re.search(SOFTWARE_RENDERERS, name, re.IGNORECASE))


class Texture(Protocol):
    """A flat texture, a 3D one or a cube map. It is freed once nothing refers to it."""

    @property
    def size(self) -> Any: ...


class UniformBlock(Protocol):
    def write(self, data: bytes) -> None: ...


class Mesh(Protocol):
    """Indexed triangles that are replaced for every frame."""

    def write(self, vertices: np.ndarray, indices: np.ndarray) -> None: ...


class Timer(Protocol):
    """Measures spans of commands by the GPU's clock. `poll` gives the seconds of those that have ended."""

    def begin(self) -> None: ...

    def end(self) -> None: ...

    def poll(self) -> list[float]: ...


@dataclass(frozen=True)
class Target:
    """Textures of one size and format to draw into. Drawing changes only the texels inside `scissor`, if it has one."""

    textures: Sequence[Texture]
    size: Size
    format: Format
    framebuffer: Any
    scissor: Rectangle | None = None

    @property
    def texture(self) -> Texture:
        return self.textures[0]


class Device(Protocol):
    context: Any  # the graphics library's own object
    name: str
    vendor: str
    version: str
    software: bool  # the processor does the drawing
    has_compute: bool
    encodes_srgb: bool  # Drawing into "srgb8" encodes linear light. Otherwise the shader must.
    max_cube_size: int
    zero: Texture  # one texel of zeros
    programs: Programs

    @property
    def lost(self) -> bool:
        """Whether a browser has taken the GPU away. Nothing made with this device can be used after that."""

    def active(self) -> AbstractContextManager[None]:
        """Every other method must be called inside this block, which may be nested."""

    def close(self) -> None: ...

    def texture(
        self,
        size: tuple[int, ...],
        format: Format,
        data: np.ndarray | None = None,
        *,
        wrap: str = "",
        smooth: bool | None = None,
    ) -> Texture:
        """A texture with two or three sides, which repeats along the axes that `wrap` names, such as "xy".

        It is filtered linearly unless it holds 32-bit floats, or `smooth` says otherwise.
        """

    def cube(self, face: int, format: Format) -> Texture: ...

    def write(self, texture: Texture, data: np.ndarray, origin: tuple[int, ...] = (0, 0)) -> None:
        """Replace the texels from `origin` on. For a cube map, the origin's third number is the face."""

    def build_mipmaps(self, texture: Texture) -> None: ...

    def target(
        self, size: Size, format: Format, layers: int = 1, *, wrap: str = "", smooth: bool | None = None
    ) -> Target:
        """Raises GraphicsError if the driver cannot draw into such textures."""

    def cube_face(self, cube: Texture, index: int, format: Format) -> Target: ...

    def screen(self, size: Size) -> Target:
        """The window, whose first row is the bottom one."""

    def program(self, *files: str, **defines: object) -> Program:
        """Each variant is compiled once. Raises GraphicsError if the driver rejects it."""

    def uniform_block(self, length: int) -> UniformBlock: ...

    def mesh(self, program: Program, index_size: int) -> Mesh:
        """The vertices come with a `position`, an `atlas_position` and a four-byte `tint`, as Dear ImGui makes them."""

    def draw(
        self,
        program: Program,
        target: Target,
        uniforms: Uniforms,
        count: int = 3,
        *,
        first: int = 0,
        points: bool = False,
        blend: Blend | None = None,
        viewport: Rectangle | None = None,
        mesh: Mesh | None = None,
    ) -> None:
        """Draw `count` vertices as triangles or points. Without a mesh, a vertex shader has only gl_VertexID."""

    def dispatch(self, runs: Sequence[tuple[Program, Uniforms]], image: Target, groups: Size | Program) -> None:
        """Run compute shaders side by side, each writing its own part of the `image`.

        The work `groups` are given, or another shader counts them for each run.
        """

    def clear(self, target: Target, color: tuple[float, float, float, float] = (0, 0, 0, 0)) -> None: ...

    def read(self, target: Target, size: Size | None = None, components: int = 4, layer: int = 0) -> np.ndarray:
        """The first rows and columns, as (height, width, components). This waits for the GPU."""

    def flush(self) -> None:
        """Send the commands so far to the GPU, as a submission of their own. This does not wait."""

    def finish(self) -> None:
        """Wait until the GPU has done everything."""

    def free_unused(self) -> None:
        """Free the objects that nothing refers to now, rather than at the next `active`."""

    def out_of_memory(self) -> bool:
        """Whether an allocation has failed since this was last asked."""

    def timer(self) -> Timer | None: ...

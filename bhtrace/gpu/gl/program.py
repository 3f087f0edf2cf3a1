"""Compiling shaders, and setting their uniforms with as few calls to the driver as possible."""

import re
from collections.abc import Callable
from typing import Any

import moderngl
import numpy as np

from bhtrace.errors import GraphicsError
from bhtrace.gpu import shaders
from bhtrace.gpu.device import Uniforms
from bhtrace.gpu.programs import Defines, Program

# Applications count their texture units and bindings from 0. These leave them alone, and OpenGL 4.1 has them all.
FIRST_TEXTURE_UNIT, FIRST_BLOCK_BINDING = 24, 24

_DECLARATION = re.compile(r"\buniform\s+(\w+)\s*(?:\{|(\w+))")


class GlProgram(Program):
    """`owned` is given each object that is made, to free it in the end."""

    def __init__(
        self, ctx: moderngl.Context, owned: Callable[[Any], Any], files: tuple[str, ...], defines: Defines
    ) -> None:
        super().__init__(files, defines)
        self._ctx, self._owned = ctx, owned
        self._units: dict[str, int] = {}
        self._bindings: dict[str, int] = {}
        self._value_uniforms: dict[str, Any] = {}
        self._values: dict[str, Any] = {}  # what each uniform other than a sampler or block holds now
        self._unused: set[str] = set()

    def _link(self) -> None:
        sources = [shaders.load(name, self.defines) for name in self.files]
        self.linked = self._owned(_linked(self._ctx, self.name, sources))
        self.no_vertices = self._owned(self._ctx.vertex_array(self.linked, [])) if len(sources) == 2 else None
        kinds = {name or kind: kind for source in sources for kind, name in _DECLARATION.findall(source.text)}
        for name, kind in kinds.items():
            member = self.linked.get(name, None)
            if member is None or kind == "image2D":
                self._unused.add(name)
            elif isinstance(member, moderngl.UniformBlock):
                member.binding = self._bindings[name] = FIRST_BLOCK_BINDING + len(self._bindings)
            elif kind.startswith("sampler"):
                member.value = self._units[name] = FIRST_TEXTURE_UNIT + len(self._units)
            else:
                self._value_uniforms[name] = member

    def set(self, uniforms: Uniforms) -> None:
        """Bind the textures and blocks, and write the values that have changed."""
        units, value_uniforms, values = self._units, self._value_uniforms, self._values
        for name, value in uniforms.items():
            if name in units:
                value.use(units[name])
            elif name in value_uniforms:
                if type(value) is np.ndarray:
                    value = tuple(value.T.ravel().tolist())  # GLSL stores a matrix by columns.
                if values.get(name) != value:
                    value_uniforms[name].value = values[name] = value
            elif name in self._bindings:
                value.buffer.bind_to_uniform_block(self._bindings[name])
            elif name not in self._unused:
                raise KeyError(f"{self.name} declares no uniform {name}")

    def declared(self, uniforms: Uniforms) -> Uniforms:
        """Those of the uniforms that the program uses."""
        return {name: value for name, value in uniforms.items() if name in self._units or name in self._value_uniforms}


def _linked(ctx: moderngl.Context, name: str, sources: list[shaders.Source]) -> Any:
    try:
        if len(sources) == 1:
            return ctx.compute_shader(sources[0].text)
        return ctx.program(vertex_shader=sources[0].text, fragment_shader=sources[1].text)
    except moderngl.Error as error:
        failed = sources[0] if "vertex_shader" in str(error) else sources[-1]
        raise GraphicsError(f"the driver rejected {name}:\n{failed.locate(str(error))}") from None

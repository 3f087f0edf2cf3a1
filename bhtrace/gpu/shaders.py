"""Loading GLSL: includes, variants, errors that name the real file, and setting uniforms."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import moderngl
import numpy as np

from bhtrace.errors import GraphicsError
from bhtrace.storage import SHADERS

_INCLUDE = re.compile(r'\s*#include "(.+)"')
_UNIFORM = re.compile(r"\buniform\s+\w+\s+(\w+)")
_LOG_LINE = re.compile(r"\b0[:(](\d+)\)?")  # 0:12 from Mesa, AMD, Intel and Apple; 0(12) from NVIDIA
_TEXTURES = (moderngl.Texture, moderngl.TextureCube, moderngl.Texture3D)


@dataclass(frozen=True)
class Source:
    """One stage's whole text, and the file and line that each of its lines came from."""

    text: str
    places: tuple[str, ...]

    def locate(self, log: str) -> str:
        """A compiler's log, with its line numbers turned into files and lines."""
        return _LOG_LINE.sub(lambda found: self.places[min(int(found[1]), len(self.places)) - 1], log)


def load(name: str, defines: Mapping[str, object]) -> Source:
    """The shader `name` under shaders/. A define that is False is left undefined."""
    head = [f"#version {430 if name.endswith('.comp') else 410} core"]
    head += [f"#define {key} {1 if value is True else value}" for key, value in defines.items() if value is not False]
    lines, places = zip(*[(line, name) for line in head], *_expand(name), strict=True)
    return Source("\n".join(lines) + "\n", places)


@cache
def _expand(name: str) -> tuple[tuple[str, str], ...]:
    guard = "INCLUDED_" + re.sub(r"\W", "_", name)
    lines = [(f"#ifndef {guard}", name), (f"#define {guard}", name)]
    for number, line in enumerate((SHADERS / name).read_text(encoding="utf-8").splitlines(), 1):
        included = _INCLUDE.match(line)
        lines += _expand(included[1]) if included else [(line, f"shaders/{name}:{number}")]
    return (*lines, ("#endif", name))


class Program:
    """A linked program, graphics or compute."""

    def __init__(self, gl: Any, sources: list[Source]) -> None:
        self.gl = gl
        self._declared = {name for source in sources for name in _UNIFORM.findall(source.text)}
        self._active = {name: gl[name] for name in gl if isinstance(gl[name], moderngl.Uniform)}
        self._units: dict[str, int] = {}
        self._triangle: moderngl.VertexArray | None = None

    def set(self, **uniforms: Any) -> None:
        """Set uniforms: a mapping fills a struct, and a texture is bound. Those optimized out are passed over."""
        for name, value in uniforms.items():
            if name not in self._declared:
                raise KeyError(f"the shader declares no uniform {name}")
            if isinstance(value, dict):
                for member, part in value.items():
                    self._write(f"{name}.{member}", part)
            else:
                self._write(name, value)

    def fill(self, target: moderngl.Framebuffer, **uniforms: Any) -> None:
        """Run the fragment shader over the target's viewport. The vertex shader must be common/screen.vert."""
        self.set(**uniforms)
        if self._triangle is None:
            self._triangle = self.gl.ctx.vertex_array(self.gl, [])
        target.use()
        self._triangle.render(moderngl.TRIANGLES, vertices=3)

    def _write(self, name: str, value: Any) -> None:
        uniform = self._active.get(name)
        if uniform is None:
            return
        if isinstance(value, _TEXTURES):
            uniform.value = self._units.setdefault(name, len(self._units))
            value.use(self._units[name])
        elif isinstance(value, np.ndarray):
            uniform.write(value.T.astype("f4").tobytes())  # GLSL's matrices are stored by columns
        else:
            uniform.value = value


class Shaders:
    """Compiles each variant once."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self._programs: dict[tuple[Any, ...], Program] = {}

    def program(self, *files: str, **defines: object) -> Program:
        """A vertex and a fragment shader, or one compute shader."""
        key = (*files, *sorted(item for item in defines.items() if item[1] is not False))
        if key not in self._programs:
            sources = [load(name, defines) for name in files]
            self._programs[key] = Program(self._link(files, sources), sources)
        return self._programs[key]

    def _link(self, files: tuple[str, ...], sources: list[Source]) -> Any:
        try:
            if len(sources) == 1:
                return self.ctx.compute_shader(sources[0].text)
            return self.ctx.program(vertex_shader=sources[0].text, fragment_shader=sources[1].text)
        except moderngl.Error as error:
            failed = sources[0] if "vertex_shader" in str(error) else sources[-1]
            raise GraphicsError(f"the driver rejected {' + '.join(files)}:\n{failed.locate(str(error))}") from None

"""Loading GLSL: includes, variants, and errors that name the real file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from bhtrace.storage import SHADERS

_INCLUDE = re.compile(r'\s*#include "(.+)"')
_ES_HEAD = (
    "#version 300 es",
    *(f"precision highp {kind};" for kind in ("float", "int", "sampler2D", "sampler3D", "samplerCube")),
)
_LOG_LINE = re.compile(r"\b0[:(](\d+)\)?")  # 0:12 from Mesa, AMD, Intel and Apple; 0(12) from NVIDIA


@dataclass(frozen=True)
class Source:
    """One stage's whole text, and the file and line that each of its lines came from."""

    text: str
    places: tuple[str, ...]

    def locate(self, log: str) -> str:
        """A compiler's log, with its line numbers turned into files and lines."""
        return _LOG_LINE.sub(lambda found: self.places[min(int(found[1]), len(self.places)) - 1], log)


def load(name: str, defines: Mapping[str, object], es: bool = False) -> Source:
    """The shader `name` under shaders/, with `es` as WebGL2 takes it. A define that is False is left undefined."""
    head = [*_ES_HEAD] if es else [f"#version {430 if name.endswith('.comp') else 410} core"]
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

"""Compiling shaders for WebGL2, and sending only those of their uniforms that have changed."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from pyodide.ffi import to_js

from bhtrace.errors import GraphicsError
from bhtrace.gpu import shaders
from bhtrace.gpu.device import Uniforms
from bhtrace.web.commands import UNIFORM, Commands, Resource

_OUTPUT = re.compile(r"^(?:layout\(.*\) )?out \w+ (\w+);", re.MULTILINE)


class WebGlProgram(Resource):
    def __init__(self, commands: Commands, files: tuple[str, ...], defines: Mapping[str, object]) -> None:
        self.name = " + ".join(files)
        sources = [shaders.load(name, defines, es=True) for name in files]
        vertex, fragment = (source.text for source in sources)
        made = commands.sent().program(vertex, fragment, to_js(_OUTPUT.findall(fragment))).to_py()
        if "log" in made:
            raise GraphicsError(f"the browser rejected {self.name}:\n{sources[made['stage']].locate(made['log'])}")
        super().__init__(commands, made["handle"])
        # By name: the uniform's handle, how many numbers it has, and its present value.
        self._uniforms: dict[str, list[Any]] = {name: [*found, None] for name, found in made["uniforms"].items()}

    def set(self, uniforms: Uniforms) -> None:
        find, numbers = self._uniforms.get, self.commands.numbers
        for name, value in uniforms.items():
            if (uniform := find(name)) is None:
                continue
            handle, count, present = uniform
            if not count:
                value = value.handle
            elif type(value) is np.ndarray:
                value = tuple(value.T.ravel().tolist())  # GLSL stores a matrix by columns.
            if value != present:
                uniform[2] = value
                numbers += (UNIFORM, handle, *value) if count > 1 else (UNIFORM, handle, value)

"""Compiling shaders for WebGL2, and sending only those of their uniforms that have changed."""

from functools import cached_property
from typing import Any

import numpy as np

from bhtrace.errors import GraphicsError
from bhtrace.gpu import shaders
from bhtrace.gpu.device import Uniforms
from bhtrace.gpu.programs import Defines, Program
from bhtrace.web.commands import UNIFORM, Commands


class WebGlProgram(Program):
    """The page knows it by its `variant`, and may have started to compile it before Python was there."""

    def __init__(self, commands: Commands, files: tuple[str, ...], defines: Defines) -> None:
        super().__init__(files, defines)
        self._commands, self.handle = commands, 0
        # By name: the uniform's handle, how many numbers it has, and its present value.
        self._uniforms: dict[str, list[Any]] = {}

    def start(self, urgent: bool = False) -> bool:
        webgl = self._commands.sent()
        if not webgl.hasProgram(self.variant):
            webgl.addProgram(self.variant, *(source.text for source in self._sources))
        return super().start() or bool(webgl.compile(self.variant, urgent))

    def set(self, uniforms: Uniforms) -> None:
        find, numbers = self._uniforms.get, self._commands.numbers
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

    def forget_uniforms(self) -> None:
        for uniform in self._uniforms.values():
            uniform[2] = None

    @cached_property
    def _sources(self) -> list[shaders.Source]:
        return [shaders.load(name, self.defines, es=True) for name in self.files]

    def _link(self) -> None:
        self.start(urgent=True)
        made = self._commands.sent().program(self.variant).to_py()
        if "log" in made:
            log = self._sources[made["stage"]].locate(made["log"])
            raise GraphicsError(f"the browser rejected {self.name}:\n{log}")
        self.handle, self._uniforms = made["handle"], {name: [*found, None] for name, found in made["uniforms"].items()}

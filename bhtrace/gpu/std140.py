"""Packs values for a uniform block. The layout is read from the shader, so that the two cannot disagree."""

import re
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np

from bhtrace.gpu import shaders

# The alignment in bytes and the struct module's code for each type, by the rules that GLSL calls std140.
_TYPES = {
    "float": (4, "f"),
    "int": (4, "i"),
    "vec2": (8, "2f"),
    "vec3": (16, "3f"),
    "vec4": (16, "4f"),
    "mat3": (16, "3f4x" * 3),
    "mat4": (16, "16f"),
}


class BlockLayout:
    """That of a uniform block whose members are structs of numbers, vectors and matrices."""

    def __init__(self, file: str, block: str) -> None:
        text = re.sub("//.*", "", shaders.load(file, {}).text)
        code, self._fields = "=", []
        for kind, member in _members(text, f"uniform {block}"):
            for field_kind, field in _members(text, f"struct {kind}"):
                alignment, field_code = _TYPES[field_kind]
                code += "x" * (-struct.calcsize(code) % alignment) + field_code
                self._fields.append((member, field, struct.unpack(field_code, bytes(struct.calcsize(field_code)))))
            code += "x" * (-struct.calcsize(code) % 16)
        self._struct = struct.Struct(code)
        self.length = self._struct.size

    def pack(self, values: Mapping[str, Mapping[str, Any]]) -> bytes:
        """`values` has each member's fields by name. One that is left out is zero, as a uniform is until it is set."""
        numbers: list[float] = []
        for member, field, zeros in self._fields:
            value = values[member].get(field, zeros)
            if isinstance(value, np.ndarray):
                numbers += value.T.ravel().tolist()
            else:
                numbers += value if isinstance(value, tuple) else [value]
        return self._struct.pack(*numbers)


def _members(text: str, heading: str) -> list[tuple[str, str]]:
    """The type and name of each member in the braces after `heading`."""
    body = text.partition(f"{heading} {{")[2].partition("}")[0]
    declarations = (line.replace(",", " ").split() for line in body.split(";"))
    return [(words[0], name) for words in declarations for name in words[1:]]

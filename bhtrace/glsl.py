"""The constants that the host shares with the shaders. Each is written once, in GLSL, and read from there."""

import re

from bhtrace.storage import SHADERS


def constant(file: str, name: str) -> float:
    """The number that a `const` declaration in a file under shaders/ gives to `name`."""
    text = (SHADERS / file).read_text(encoding="utf-8")
    found = re.search(rf"^const [^;]*?\b{name} = ([-+.\de]+)[,;]", text, re.MULTILINE)
    if not found:
        raise KeyError(f"shaders/{file} declares no constant {name} as a plain number")
    return float(found[1])

"""Running a test's own fragment shader, which may include the product's GLSL."""

import tempfile
from pathlib import Path


def probe(device, source, size, uniforms, **defines):
    """What the shader writes to each texel, as float32 (height, width, 4). The device must be active."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "probe.frag"
        path.write_text(source, encoding="utf-8")
        program = device.program("common/screen.vert", str(path), **defines)
    target = device.target(size, "rgba32f")
    device.draw(program, target, uniforms)
    return device.read(target)

"""Keeping a pass's targets from frame to frame, so that moving allocates nothing, and copying between them."""

from bhtrace.gpu.device import Blend, Device, Format, Size, Target, Texture

_SMALL = 1 << 15  # texels


class TargetCache:
    """One target that is made again only when its size or format changes.

    A small target is kept beside a large one. The viewer draws small pictures between frames to compile shaders, and
    those must not push out the textures of the picture on the screen.
    """

    def __init__(self, device: Device, small: int = _SMALL) -> None:
        self._device, self._small = device, small
        self._kept: dict[bool, tuple[object, Target]] = {}

    def get(self, size: Size, format: Format, layers: int = 1, wrap: str = "", smooth: bool | None = None) -> Target:
        small, wanted = size[0] * size[1] <= self._small, (size, format, layers, wrap, smooth)
        if small in self._kept and self._kept[small][0] != wanted:
            del self._kept[small]
            self._device.free_unused()  # first, so that the old and the new never take memory together
        if small not in self._kept:
            self._kept[small] = wanted, self._device.target(size, format, layers, wrap=wrap, smooth=smooth)
        return self._kept[small][1]


def copy(
    device: Device,
    target: Target,
    source: Texture,
    origin: tuple[int, int] = (0, 0),
    share: tuple[float, float, float, float] = (1, 1, 1, 1),
    blend: Blend | None = None,
) -> None:
    """Draw `source` texel for texel from `origin` on, with each channel multiplied by its `share`."""
    program = device.program("common/screen.vert", "common/copy.frag")
    uniforms = {"light": source, "share": share, "origin": origin}
    device.draw(program, target, uniforms, blend=blend, viewport=(*origin, source.size[0], source.size[1]))

"""The trace pass: square blocks of rays in, a transfer texture out, on either back end."""

from dataclasses import dataclass

import moderngl
import numpy as np

from bhtrace import glsl
from bhtrace.gpu.device import Device, Size, Target
from bhtrace.gpu.trace.view import View

_BLOCK_SIDE = int(glsl.constant("trace/block.glsl", "BLOCK_SIDE"))
_RIM_SIDE = int(glsl.constant("trace/photon_ring.glsl", "RIM_SIDE"))
_GROUP = 8  # the side of the work group that trace/trace.comp declares


@dataclass(frozen=True)
class Batch:
    """Blocks of rays, packed row by row into a transfer texture."""

    transfer: Target
    blocks: moderngl.Texture  # where in the picture each block's first ray is
    count: int
    side: int

    @property
    def columns(self) -> int:
        return self.blocks.width

    @property
    def rows(self) -> int:
        return -(-self.count // self.columns)

    @property
    def size(self) -> Size:
        """The texels that hold its rays."""
        return self.columns * self.side, self.rows * self.side

    def texels(self) -> np.ndarray:
        """Each block's first texel, (count, 2)."""
        row, column = np.divmod(np.arange(self.count), self.columns)
        return np.stack([column, row], axis=1) * self.side


class Tracer:
    def __init__(self, device: Device, compute: bool) -> None:
        self.device = device
        self.compute = compute
        self.rays = 0  # launched so far, those that the shadow test ends at once included

    def cells(self, name: str, view: View, corners: np.ndarray, size: float) -> Batch:
        """Trace a block of 2x2 cells, each `size` pixels wide, from each of `corners`: see trace/block.glsl."""
        return self._trace(f"{name} {size}", view, corners, _BLOCK_SIDE, size / 2)

    def pixels(self, view: View, corners: np.ndarray, size: int) -> Batch:
        """Trace the center of every pixel in the squares of that `size` at `corners`."""
        return self._trace("pixels", view, corners + 0.5, size, 1.0)

    def rim(self, view: View, centers: np.ndarray) -> Batch:
        """Trace a line of rays across the shadow's edge, where it comes nearest to each of `centers`."""
        return self._trace("rim", view, centers, _RIM_SIDE, 1.0, RIM=True)

    def looks(self, view: View, looks: np.ndarray) -> np.ndarray:
        """Trace unit looks (N, 3). Returns the transfer values, (layers, N, 4)."""
        batch = self._trace("looks", view, looks, 1, 1.0, LOOKS=True)
        layers = [batch.transfer.read(batch.size, 4, "f4", layer) for layer in range(len(batch.transfer.textures))]
        return np.reshape(layers, (len(layers), -1, 4))[:, : len(looks)]

    def _trace(self, name: str, view: View, firsts: np.ndarray, side: int, spacing: float, **kind: bool) -> Batch:
        """Trace `side` by `side` rays from each of `firsts`, into the textures kept under `name`."""
        device, count = self.device, len(firsts)
        columns = _GROUP
        while columns * columns * 16 < count:  # narrow, because the last row is traced whole
            columns *= 4
        rows = -(-count // columns)
        width, height = columns * side, -(-rows * side // _GROUP) * _GROUP
        # Whole work groups run past the last row, and what they read there must be defined too.
        packed = np.zeros((-(-height // side) * columns, 4), "f4")
        packed[:count, : firsts.shape[1]] = firsts
        packed[count : rows * columns] = packed[count - 1]
        blocks = device.upload(f"{name} blocks", packed.reshape(-1, columns, 4))
        transfer = device.target(name, (width, height), "f4", view.layers, roomy=True)
        files = ["trace/trace.comp"] if self.compute else ["common/screen.vert", "trace/trace.frag"]
        program = device.shaders.program(*files, SWEEP=view.sweep, **kind, **view.defines)
        program.set(blocks=blocks, side=side, spacing=spacing, **view.uniforms)
        with device.timed("trace"):
            if self.compute:
                for unit, texture in enumerate(transfer.textures):
                    texture.bind_to_image(unit, read=False)
                program.gl.run(width // _GROUP, height // _GROUP)
                device.ctx.memory_barrier()
            else:
                program.fill(transfer.framebuffer)
        self.rays += rows * columns * side * side
        return Batch(transfer, blocks, count, side)

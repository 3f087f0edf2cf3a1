"""The trace pass: square blocks of rays in, a transfer texture out, on either back end."""

from dataclasses import dataclass

from bhtrace.gpu.arrays import ITEMS_VERTICES, ItemRange
from bhtrace.gpu.device import Device, Program, Size, Target, Texture, UniformBlock, Uniforms
from bhtrace.gpu.trace.view import View


@dataclass(frozen=True)
class Blocks:
    """An array of blocks, and the transfer texture that their rays go to, row by row."""

    squares: Texture  # where in the picture each block is: see trace/cells.glsl
    transfer: Target
    side: int  # the rays along a block's side
    column_bits: int

    def draw_each_ray(
        self, device: Device, program: Program, target: Target, items: ItemRange, uniforms: Uniforms
    ) -> None:
        """Run a fragment shader for the rays of some blocks. `target` is laid out as the transfer texture is."""
        layout = {"item_layout": (self.side, self.side, 1 << self.column_bits), "item_rounding": (1, 1)}
        device.draw(
            program, target, {**uniforms, **items.uniforms, **layout, "target_size": target.size}, ITEMS_VERTICES
        )


def transfer_layout(capacity: int, side: int) -> tuple[Size, int]:
    """The size and the `column_bits` of a transfer texture for that many blocks. It is taller than it is wide."""
    column_bits = max((capacity.bit_length() - 2) // 2, 4)
    return (side << column_bits, side * -(-capacity >> column_bits)), column_bits


class Tracer:
    def __init__(self, device: Device, compute: bool) -> None:
        self.device = device
        self.compute = compute
        self.passes = 0  # run so far

    def trace(
        self,
        view: View,
        view_block: UniformBlock,
        blocks: Blocks,
        items: ItemRange,
        spacing: tuple[float, float] = (0, 0),
        line_side: float = 1.0,
        layer: int = 0,
        **kind: bool,
    ) -> None:
        """Trace some of the blocks. `spacing`, `line_side` and the switches in `kind` are those of trace/trace.glsl.

        `layer` is that of trace/trace.frag.
        """
        device, side = self.device, blocks.side
        defines = {**view.measure_defines, **kind, **view.defines}
        uniforms = {"View": view_block, "blocks": blocks.squares, "side": side, "column_bits": blocks.column_bits}
        uniforms["spacing"] = spacing
        if view.body:
            uniforms |= {"line_side": line_side, **view.body.uniforms}
        if self.compute:
            sizer, program = device.program("trace/size_dispatch.comp"), device.program("trace/trace.comp", **defines)
            device.dispatch(program, blocks.transfer, uniforms | items.uniforms, sizer)
        else:
            program = device.program("common/items.vert", "trace/trace.frag", **defines)
            blocks.draw_each_ray(device, program, blocks.transfer, items, uniforms | {"layer": layer})
        self.passes += 1

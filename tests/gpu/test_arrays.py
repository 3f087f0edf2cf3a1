"""The GPU's arrays, prefix sums and uniform blocks, against numpy and the driver."""

import numpy as np
import pytest
from probes import probe

from bhtrace import load_scene
from bhtrace.gpu.arrays import ItemRange, PrefixSums, array_size, draw_items, read_array, upload_array
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.std140 import BlockLayout
from bhtrace.gpu.trace.view import View

WIDTH = 256
SUMS = """
#include "common/prefix_sums.glsl"
uniform ivec2 last;  // item and entry
uniform vec4 channel;
out vec4 result;
void main() {
    int index = int(gl_FragCoord.x) + 256 * int(gl_FragCoord.y);
#ifdef SEARCH
    Source source = source_of(min(index, last.y), channel);
    result = vec4(source.item, source.place, 0.0, 0.0);
#else
    result = sum_before(min(index, last.x));
#endif
}"""


def for_each(device, count, uniforms, **defines):
    return probe(device, SUMS, (WIDTH, -(-count // WIDTH)), uniforms, **defines).reshape(-1, 4)[:count]


@pytest.mark.parametrize(
    ("capacity", "ends", "levels"),
    [
        (1, [1], 2),
        (100, [16, 17, 17, 99], 2),
        (16384, [5000, 16384], 2),
        (16385, [16385], 3),
        (70000, [3], 3),
        (70000, [255, 256, 4097, 69999], 3),
    ],
)
def test_sums_and_searches_agree_with_numpy_as_an_array_grows(renderer, capacity, ends, levels):
    device, rng = renderer.device, np.random.default_rng(capacity)
    counts = rng.integers(1, 4, (capacity, 4)) * (rng.random((capacity, 4)) < (1, 0.5, 0.02, 0.001))
    with device.active():
        array, scanner = upload_array(device, counts), PrefixSums(device)
        scanner.scan(upload_array(device, counts + 5), ItemRange(device.zero, device.zero, capacity, end=capacity))
        for start, end in zip([0, *ends], ends, strict=False):
            sums = scanner.scan(array, ItemRange(device.zero, device.zero, capacity, start=start, end=end))
            used, before = counts[:end], counts[:end].cumsum(axis=0) - counts[:end]
            assert (sums.uniforms["sum_lengths"][0] > 1) == (levels == 3)
            assert np.array_equal(device.read(sums.totals, (1, 1))[0, 0], used.sum(axis=0))
            assert np.array_equal(for_each(device, end, sums.uniforms | {"last": (end - 1, 0)}), before)
            for channel in np.flatnonzero(used.any(axis=0)):
                items = np.repeat(np.arange(end), used[:, channel])
                uniforms = sums.uniforms | {"last": (0, len(items) - 1), "channel": tuple(np.eye(4)[channel])}
                found = for_each(device, len(items), uniforms, SEARCH=True)
                assert np.array_equal(found[:, 0], items)
                assert np.array_equal(found[:, 1], np.arange(len(items)) - before[items, channel])


@pytest.mark.parametrize(("start", "end"), [(0, 0), (0, 4), (8, 40), (4000, 4200), (4096, 8192), (100, 99999)])
def test_a_draw_covers_its_range_of_items_up_to_the_capacity(renderer, start, end):
    device, capacity = renderer.device, 13000
    with device.active():
        array, totals = device.target(array_size(capacity), "rgba32f"), upload_array(device, np.array([[0, end, 0, 0]]))
        device.clear(array)
        items = ItemRange(device.zero, totals, capacity, channel=1, start=start)
        draw_items(device, device.program("common/items.vert", "common/clear.frag"), array, items, {"value": (1,) * 4})
        drawn = read_array(device, array, 16384)[:, 0]
    assert np.array_equal(np.flatnonzero(drawn), np.arange(start, min(end, capacity)))


def test_every_field_of_the_view_block_arrives_where_the_driver_reads_it(renderer):
    """Each number gets its own value, and a shader reads them all back by name."""
    layout, device = BlockLayout("trace/view.glsl", "View"), renderer.device
    values, reads = {}, []
    for member, fields in View.of(load_scene("gargantua"), Tile.whole((8, 8))).uniforms.items():
        for field, value in fields.items():
            shape, first = np.shape(value), len(reads) + 1
            # GLSL indexes a matrix by column first.
            reads += [f"{member}.{field}" + "".join(f"[{k}]" for k in at[::-1]) for at in np.ndindex(shape)]
            numbers = np.arange(first, len(reads) + 1).reshape(shape)
            packed = numbers if len(shape) == 2 else tuple(numbers.tolist()) if shape else first
            values.setdefault(member, {})[field] = packed
    source = f"""
        #include "trace/view.glsl"
        out vec4 result;
        void main() {{
            float numbers[] = float[]({", ".join(f"float({read})" for read in reads)});
            result = vec4(numbers[int(gl_FragCoord.x)]);
        }}"""
    with device.active():
        block = device.uniform_block(layout.length)
        block.write(layout.pack(values))
        found = probe(device, source, (len(reads), 1), {"View": block})[0, :, 0]
        assert device.program("common/items.vert", "trace/trace.frag").linked["View"].size == layout.length
    assert len(reads) > 30
    assert dict(zip(reads, found.tolist(), strict=True)) == {read: k + 1 for k, read in enumerate(reads)}

"""The GPU's arrays, lists and uniform blocks, against numpy and the driver."""

import numpy as np
import pytest
from probes import probe

from bhtrace import load_scene
from bhtrace.gpu.arrays import ItemRange, array_size, draw_items, read_array, upload_array, whole_strips
from bhtrace.gpu.lists import LIST_HEADER, List, PrefixSums, Tally
from bhtrace.gpu.post.tiles import Tile
from bhtrace.gpu.std140 import BlockLayout
from bhtrace.gpu.trace.view import View

WIDTH = 256
SEARCH = """
#include "common/prefix_sums.glsl"
uniform int last;
out vec4 result;
void main() {
    Source source = source_of(min(int(gl_FragCoord.x) + 256 * int(gl_FragCoord.y), last));
    result = vec4(source.item, source.place, 0.0, 0.0);
}"""
RING_CELL = 8


@pytest.mark.parametrize("share", [1, 0.5, 0.01])
@pytest.mark.parametrize(
    ("capacity", "length"), [(1, 1), (100, 16), (100, 17), (100, 99), (16385, 16385), (70000, 300), (300000, 299999)]
)
def test_sums_and_searches_agree_with_numpy(renderer, capacity, length, share):
    device, rng = renderer.device, np.random.default_rng(capacity)
    counts = rng.integers(1, 4, (capacity, 4)) * (rng.random((capacity, 4)) < share)
    counts[length - 1, 0] = 1
    with device.active():
        scanner = PrefixSums(device)
        scanner.scan(upload_array(device, counts + 5), ItemRange(device.zero, capacity, end=capacity))
        sums = scanner.scan(upload_array(device, counts), ItemRange(device.zero, capacity, end=length))
        used = counts[:length]
        assert np.array_equal(device.read(sums.totals, (1, 1))[0, 0, :2], used.sum(axis=0)[:2])
        items = np.repeat(np.arange(length), used[:, 0])
        found = probe(device, SEARCH, (WIDTH, -(-len(items) // WIDTH)), sums.uniforms | {"last": len(items) - 1})
    found = found.reshape(-1, 4)[: len(items)]
    assert np.array_equal(found[:, 0], items)
    assert np.array_equal(found[:, 1], np.arange(len(items)) - (used[:, 0].cumsum() - used[:, 0])[items])


@pytest.mark.parametrize(("cells", "room"), [(4, 10), (400, 1000), (400, 30), (9000, 9000), (9000, 1500)])
def test_a_tallied_list_keeps_its_order_and_says_where_its_room_ran_out(renderer, cells, room):
    """Cells of 8 or 16 pixels ask for one or four lines each. Both arrays lie after others in their textures."""
    device, rng, first = renderer.device, np.random.default_rng(cells + room), whole_strips(1)
    sizes, wanted = rng.choice([8, 16], cells), rng.random(cells) < 0.2
    records = np.column_stack([32 * np.arange(cells), np.zeros(cells), sizes, 16 * wanted])
    sources = np.repeat(np.arange(cells), wanted * (sizes // RING_CELL) ** 2)
    with device.active():
        source = {"squares": upload_array(device, np.vstack([np.full((first, 4), 16), records])), "first_square": first}
        source["ring_cell"] = RING_CELL
        tally, made = (
            Tally(device, 2),
            List(device.target(array_size(first + LIST_HEADER + room), "rgba32f"), first, room, 2),
        )
        totals = tally.count(ItemRange(device.zero, cells, end=cells), source, cells, row=1)
        program = device.program("common/list.vert", "trace/list_blocks.frag")
        tally.fill(program, made, totals, source | {"largest_block": RING_CELL}, row=1)
        items = read_array(device, made.array, first + LIST_HEADER + room)[first:]
    length, cutoff = items[0, :2]
    assert length == min(len(sources), room)
    assert cutoff == sources[room] if len(sources) > room else cutoff >= cells
    listed = items[LIST_HEADER:][: int(length)]
    assert np.array_equal(listed[:, 0] // 32, sources[:room])
    assert len(np.unique(listed[:, :2], axis=0)) == length


@pytest.mark.parametrize(("start", "end"), [(0, 0), (0, 4), (8, 40), (4000, 4200), (4096, 8192), (100, 99999)])
def test_a_draw_covers_its_range_of_items_up_to_the_capacity(renderer, start, end):
    device, capacity = renderer.device, 13000
    with device.active():
        array = device.target(array_size(capacity), "rgba32f")
        headers = upload_array(device, np.array([[7, 7, 7, 7], [end, 0, start, 0]]))
        device.clear(array)
        items = ItemRange(headers, capacity, header=1, new=True)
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

// Lists the blocks of rays that the cells have asked for. The first blocks of the grid cover the picture instead.
#include "common/prefix_sums.glsl"
#include "common/this_item.glsl"
#include "trace/cells.glsl"

uniform sampler2D cells;
uniform vec4 list;             // one of the lists in trace/cells.glsl
uniform float largest_block;   // A larger cell is cut into blocks of this size.
uniform ivec4 first_blocks;    // their number, the number in a row, and the first one's corner
uniform ivec2 first_block;     // its size and classes

out vec4 block;

void main() {
    int index = this_item(), row = index / first_blocks.y;
#ifdef FIRST
    ivec2 corner = first_blocks.zw + first_block.x * ivec2(index - row * first_blocks.y, row);
    block = pack_square(Square(vec2(corner), float(first_block.x), first_block.y));
#else
    if (index < first_blocks.x) discard;
    Source source = source_of(index - first_blocks.x, list);
    Square cell = square_at(cells, source.item);
    float size = min(cell.size, largest_block), across = cell.size / size, down = floor((float(source.place) + 0.5) / across);
    block = pack_square(Square(cell.corner + size * vec2(float(source.place) - down * across, down), size, cell.classes));
#endif
}

// The blocks of one layer of the adaptive grid. The first ones cover the picture in rows, and the rest are in a list.
#include "trace/cells.glsl"

uniform ivec4 first_blocks;  // their number, the number in a row, and the first one's corner
uniform ivec2 first_block;   // its size and classes

Square block_at(int index) {
    float row = floor((float(index) + 0.5) / float(first_blocks.y)), size = float(first_block.x);
    vec2 corner = vec2(first_blocks.zw) + size * vec2(float(index) - row * float(first_blocks.y), row);
    Square listed = square_at(max(index - first_blocks.x, 0));
    if (index < first_blocks.x) listed = Square(corner, size, first_block.y);
    return listed;
}

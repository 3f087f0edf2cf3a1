// Covers a range of items, so that a fragment shader runs for those alone. This is how a draw takes its size from the
// GPU. The target is filled with rectangular units, row by row, and a range of them is at most three rectangles: the
// rest of its first row, some whole rows, and the start of its last row.
#include "common/item_range.glsl"

uniform ivec3 item_layout;    // a unit's width and height in texels, and the units in a row
uniform ivec2 item_rounding;  // every x items take y units, and the range is widened to a multiple of that
uniform vec2 target_size;

flat out int item_count;  // the end of the range

void main() {
    ivec2 range = item_range();
    item_count = range.y;
    ivec2 units = (range + ivec2(0, item_rounding.x - 1)) / item_rounding.x * item_rounding.y;
    ivec2 rows = units / item_layout.z, columns = units - rows * item_layout.z;
    bool one_row = rows.x == rows.y;
    int rectangle = gl_VertexID / 6, corner = gl_VertexID - 6 * rectangle;
    ivec4 box = ivec4(columns.x, rows.x, one_row ? columns.y : item_layout.z, rows.x + 1);
    if (rectangle == 1) box = ivec4(0, rows.x + 1, item_layout.z, rows.y);
    if (rectangle == 2) box = ivec4(0, rows.y, columns.y, rows.y + 1);
    if (range.x == range.y || (one_row && rectangle > 0)) box = ivec4(0);
    ivec2 place = ivec2(corner == 1 || corner == 2 || corner == 4 ? box.z : box.x, corner == 2 || corner > 3 ? box.w : box.y);
    gl_Position = vec4(2.0 * vec2(place * item_layout.xy) / target_size - 1.0, 0.0, 1.0);
}

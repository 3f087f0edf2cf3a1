// For vertex shaders: covers a range of items, so that a fragment shader runs for those alone. This is how a draw takes
// its size from the GPU. The target is filled with rectangular units, row by row, and a range of them is at most three
// rectangles: the rest of its first row, some whole rows, and the start of its last row.

uniform ivec4 item_layout;  // a unit's width and height in texels, the units in a row, and the first row of texels
uniform vec2 target_size;

// The place of one of the 18 vertices that cover the units from `units.x` to before `units.y`.
vec4 covering_vertex(ivec2 units, int vertex) {
    ivec2 rows = units / item_layout.z, columns = units - rows * item_layout.z;
    bool one_row = rows.x == rows.y;
    int rectangle = vertex / 6, corner = vertex - 6 * rectangle;
    ivec4 box = ivec4(columns.x, rows.x, one_row ? columns.y : item_layout.z, rows.x + 1);
    if (rectangle == 1) box = ivec4(0, rows.x + 1, item_layout.z, rows.y);
    if (rectangle == 2) box = ivec4(0, rows.y, columns.y, rows.y + 1);
    if (one_row && rectangle > 0) box = ivec4(0);
    ivec2 place = ivec2(corner == 1 || corner == 2 || corner == 4 ? box.z : box.x, corner == 2 || corner > 3 ? box.w : box.y);
    return vec4(2.0 * vec2(place * item_layout.xy + ivec2(0, item_layout.w)) / target_size - 1.0, 0.0, 1.0);
}

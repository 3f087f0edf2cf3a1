// Covers a range of items, so that a fragment shader runs for those alone.
#include "common/item_range.glsl"
#include "common/item_rectangles.glsl"

// Every x items take y units, and the range is widened to a multiple of that. If x is 0, just y units are covered.
uniform ivec2 item_rounding;

flat out int item_count;  // the end of the range

void main() {
    ivec2 range = item_range();
    item_count = range.y;
    ivec2 units = (range + ivec2(0, item_rounding.x - 1)) / max(item_rounding.x, 1) * item_rounding.y;
    gl_Position = covering_vertex(item_rounding.x == 0 ? ivec2(0, item_rounding.y) : range.x < range.y ? units : ivec2(0), gl_VertexID);
}

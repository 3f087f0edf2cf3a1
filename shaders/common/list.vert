// Covers a list's header and its new entries: see common/list.glsl.
#include "common/item_rectangles.glsl"
#include "common/list.glsl"

uniform ivec2 list_rooms;  // the list's capacity, and a smaller one
uniform ivec2 list_growth;  // If x is not 0, the list has already made the array: x items for each entry, after y others.

flat out int item_count;
flat out int first_new_entry;

void main() {
    float rest = 16777215.0;  // the greatest whole number that a float can count down from
    group_of(rest);
    int length = min(int(16777215.0 - rest), list_rooms.x);
    item_count = LIST_HEADER + length;
    first_new_entry = list_growth.x > 0 ? min((int(tallied(0).x) - list_growth.y) / list_growth.x, length) : 0;
    ivec2 columns = (ivec2(first_new_entry, length + 3) + LIST_HEADER) >> 2;
    gl_Position = gl_VertexID < 6 ? covering_vertex(ivec2(0, 1), gl_VertexID) : covering_vertex(columns, gl_VertexID - 6);
}

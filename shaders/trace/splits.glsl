// The adaptive grid has a fixed capacity. A cell that asks for more rays after it is full is used as it is.
#include "common/prefix_sums.glsl"
#include "trace/cells.glsl"

uniform vec2 grid_room;  // for how many splits, and for how many blocks of a ray a pixel

// Whether a cell got the rays that its class, SPLIT or PER_PIXEL, asked for.
bool had_room(int cell, int kind) {
    vec2 before = sum_before(cell).xy;
    return kind == SPLIT ? before.x < grid_room.x : before.y < grid_room.y;
}

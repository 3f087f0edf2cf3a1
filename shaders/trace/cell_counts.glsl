// The entries that a cell of the adaptive grid adds to each list of blocks.
#include "trace/cells.glsl"

uniform float ring_cell;  // the largest square that one line of rays across the shadow's edge serves, in pixels

// The lists are the blocks of the next level, the blocks with a ray for every pixel, the lines, and the inner lines.
vec4 counts_of(int index) {
    Square cell = square_at(index);
    int picture = class_of(cell, PICTURE), lines = class_of(cell, LINES);
    float across = max(cell.size / ring_cell, 1.0);
    bool split = picture == SPLIT || class_of(cell, STAR_SEARCH) == SPLIT;
    return vec4(split, picture == PER_PIXEL, across * across * vec2(lines & 1, lines >> 1));
}

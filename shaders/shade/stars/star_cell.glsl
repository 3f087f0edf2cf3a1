// A cell of the adaptive grid in which stars are sought.
#include "common/bounds.glsl"
#include "trace/cells.glsl"

uniform sampler2D cells;
uniform sampler2D sky;  // that layer of the transfer texture
uniform int column_bits;
uniform mat3 turn;      // from traced directions to the catalog's
uniform float overlap;  // how far past its sides a cell looks for images, in pixels

struct StarCell {
    vec2 middle;    // in pixels
    float spacing;  // half its side
    int kind;       // its class in the stars' layer
    vec4 rays[9];   // as traced
};

StarCell star_cell(int index) {
    Square square = square_at(cells, index);
    ivec2 first = cell_texel(index, column_bits);
    vec4 rays[9];
    EACH(k, 9) rays[k] = texelFetch(sky, first + ivec2(k % 3, k / 3), 0);
    return StarCell(square.corner + 0.5 * square.size, 0.5 * square.size, class_of(square, STAR_LAYER), rays);
}

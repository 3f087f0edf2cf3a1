// A cell of the adaptive grid in which stars are sought.
#include "common/bounds.glsl"
#include "trace/cells.glsl"

uniform mat3 turn;      // from traced directions to the catalog's
uniform float overlap;  // how far past its sides a cell looks for images, in pixels

struct StarCell {
    vec2 middle;    // in pixels
    float spacing;  // half its side
    int kind;       // its class in the search for stars
};

StarCell star_cell(int index) {
    Square square = square_at(index);
    return StarCell(square.corner + 0.5 * square.size, 0.5 * square.size, class_of(square, STAR_SEARCH));
}

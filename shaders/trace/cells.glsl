// The records of the adaptive grid: see gpu/trace/adaptive_grid.py.
//
// The sky and each image of a thin disk are layers of the grid, with cells of their own. The sky's cells serve the stars too.
#include "common/array.glsl"
#include "trace/sky_texel.glsl"

const int BLOCK_SIDE = 5;  // A block of 5x5 rays holds 2x2 cells of 3x3.

// What a cell is used for. It has a class for each of these.
const int PICTURE = 0, STAR_SEARCH = 1;
const int LINES = 2;  // This class has a bit for lines of rays across the shadow's edge, and one for a body's lines inside it.

// What is to be done with a cell. For the stars, FOLDED takes the place of PER_PIXEL.
const int EMPTY = 0;      // there is nothing to see, or a larger cell has it already
const int SMOOTH = 1;     // its 3x3 rays can be interpolated
const int SPLIT = 2;      // it becomes a block of four smaller cells
const int PER_PIXEL = 3;  // it gets a ray for every pixel
const int FOLDED = 3;     // a critical curve may cross it, so a star can have two images in it
const int SHOWN = 3;      // in the body's own grid: it may hold an image, and its rays can be interpolated

uniform sampler2D squares;   // an array of cells, or a list of blocks
uniform int first_square;    // Several layers share that texture, and this is where this one's squares begin.
uniform sampler2D transfer;  // their rays
uniform ivec4 block_layout;  // there: the rays along a block's side, log2 of the blocks in a row, the first row, and the rows

// A cell, or a block of rays. A block has the classes of the cell that it was made for.
struct Square {
    vec2 corner;  // the top left one, in pixels
    float size;
    int classes;  // two bits for each use
};

vec4 pack_square(Square square) { return vec4(square.corner, square.size, float(square.classes)); }

Square square_at(int index) {
    vec4 item = array_item(squares, first_square + index);
    return Square(item.xy, item.z, int(item.w));
}

int class_of(Square square, int use) { return (square.classes >> (2 * use)) & 3; }

// A transfer texture is filled with blocks row by row.
ivec2 block_texel(int block) {
    return block_layout.x * ivec2(block & ((1 << block_layout.y) - 1), block >> block_layout.y) + ivec2(0, block_layout.z);
}

// Cell k is quarter k % 4 of block k / 4.
ivec2 quarter_of(int cell) { return ivec2(cell & 1, (cell >> 1) & 1); }
ivec2 cell_texel(int cell) { return block_texel(cell >> 2) + 2 * quarter_of(cell); }

// The 3x3 rays from a texel on.
void fetch_rays(ivec2 first, out vec4 rays[9]) {
    for (int k = 0; k < 9; k++) rays[k] = texelFetch(transfer, first + ivec2(k % 3, k / 3), 0);
}

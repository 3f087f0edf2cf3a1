// The records of the adaptive grid: see gpu/trace/adaptive_grid.py.
//
// The grid has five layers. They are the sky, three images of a thin disk, and the stars.
#include "common/array.glsl"
#include "trace/sky_texel.glsl"

const int SKY_LAYER = 0, STAR_LAYER = 4;
const int BLOCK_SIDE = 5;  // A block of 5x5 rays holds 2x2 cells of 3x3.

// What is to be done with one layer of a cell. For the stars, FOLDED takes the place of PER_PIXEL.
const int EMPTY = 0;      // there is nothing to see, or a larger cell has it already
const int SMOOTH = 1;     // its 3x3 rays can be interpolated
const int SPLIT = 2;      // it becomes a block of four smaller cells
const int PER_PIXEL = 3;  // it gets a ray for every pixel
const int FOLDED = 3;     // a critical curve may cross it, so a star can have two images in it
const int SHOWN = 3;      // in the body's own grid: it may hold an image, and its rays can be interpolated

// The lists that a cell can add entries to, as channels of its counts.
const vec4 SPLIT_LIST = vec4(1, 0, 0, 0), PIXEL_LIST = vec4(0, 1, 0, 0), RING_LIST = vec4(0, 0, 1, 0), STAR_LIST = vec4(0, 0, 0, 1);
const vec4 INNER_RING_LIST = STAR_LIST;  // The body's grid has no stars, and uses their channel.

// A cell, or a block of rays. A block has the classes of the cell that it was made for.
struct Square {
    vec2 corner;  // the top left one, in pixels
    float size;
    int classes;  // two bits for each layer
};

vec4 pack_square(Square square) { return vec4(square.corner, square.size, float(square.classes)); }

Square square_at(sampler2D array, int index) {
    vec4 item = array_item(array, index);
    return Square(item.xy, item.z, int(item.w));
}

int class_of(Square square, int layer) { return (square.classes >> (2 * layer)) & 3; }

// A transfer texture is filled with blocks row by row, with 2 to the power `column_bits` of them in a row.
ivec2 block_texel(int block, int side, int column_bits) {
    return side * ivec2(block & ((1 << column_bits) - 1), block >> column_bits);
}

// Cell k is quarter k % 4 of block k / 4.
ivec2 quarter_of(int cell) { return ivec2(cell & 1, (cell >> 1) & 1); }
ivec2 cell_texel(int cell, int column_bits) { return block_texel(cell >> 2, BLOCK_SIDE, column_bits) + 2 * quarter_of(cell); }

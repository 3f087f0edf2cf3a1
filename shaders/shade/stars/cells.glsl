// The cells of the stars' mesh, ten texels each: see gpu/passes/stars/images.py.
#include "common/bounds.glsl"
#include "shade/stars/crowding.glsl"

uniform sampler2D cells;
uniform mat3 turn;  // from traced directions to the catalog's

struct Cell {
    vec2 middle;    // in pixels
    float spacing;  // half its side
    float parity;   // a folded cell is listed twice, to find the images of parity +1 and -1; otherwise 0
    vec4 rays[9];   // as traced
};

const int ROW_BITS = 6;  // a row of a table holds 2 to this power of cells

ivec2 cell_texel(int index) { return ivec2(index & ((1 << ROW_BITS) - 1), index >> ROW_BITS); }
int cell_index(ivec2 texel) { return texel.x + (texel.y << ROW_BITS); }

Cell read_cell(int index) {
    ivec2 first = cell_texel(index) * ivec2(10, 1);
    vec4 head = texelFetch(cells, first, 0), rays[9];
    EACH(k, 9) rays[k] = texelFetch(cells, first + ivec2(k + 1, 0), 0);
    return Cell(head.xy, head.z, head.w, rays);
}

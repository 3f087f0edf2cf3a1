// Arrays that are stored in textures: see gpu/arrays.py. The items run down the columns of strips that are four
// texels tall, so that items which follow one another are shaded together.

const int ARRAY_WIDTH = 1024;
const int LIST_HEADER = 4;  // the items before a list's first entry: see common/list.glsl

ivec2 array_texel(int index) { return ivec2((index >> 2) & (ARRAY_WIDTH - 1), ((index >> 12) << 2) | (index & 3)); }
int array_index(ivec2 texel) { return ((texel.y >> 2) << 12) | (texel.x << 2) | (texel.y & 3); }
vec4 array_item(sampler2D array, int index) { return texelFetch(array, array_texel(index), 0); }

// Where an entry of a list came from.
struct Source {
    int item;   // the item of the array that gave it
    int place;  // which of that item's entries it is
};

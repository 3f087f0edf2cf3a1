// For a fragment shader that common/items.vert runs over an array.
#include "common/array.glsl"

flat in int item_count;

// The texels that only fill up the last column repeat the last item.
int this_item() { return min(array_index(ivec2(gl_FragCoord.xy)), item_count - 1); }

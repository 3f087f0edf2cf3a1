// For a fragment shader that common/items.vert or common/list.vert runs over an array.
#include "common/array.glsl"

uniform ivec4 item_layout;  // see common/item_rectangles.glsl
flat in int item_count;

// An item is one texel, or else 2x2.
int item_here() { return array_index((ivec2(gl_FragCoord.xy) - ivec2(0, item_layout.w)) >> (item_layout.x - 1)); }

// The texels that only fill up the last column repeat the last item.
int this_item() { return min(item_here(), item_count - 1); }

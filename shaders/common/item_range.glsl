// A range of an array's items whose ends only the GPU knows: see ItemRange in gpu/arrays.py.
#include "common/array.glsl"

uniform sampler2D range_counts;
uniform ivec2 range_source;  // the item of `range_counts` that has the end in x, and 1 if it also has the start in z
uniform ivec4 range_limits;  // what is added to the start and to the end, the array's capacity, and a scale

// The first item, and the one after the last.
ivec2 item_range() {
    ivec2 found = ivec2(min(array_item(range_counts, range_source.x).zx, 1e9)) * ivec2(range_source.y, 1);
    return min(found + range_limits.xy, range_limits.z) * range_limits.w;
}

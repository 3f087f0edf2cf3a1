// A range of an array's items whose ends only the GPU knows: see ItemRange in gpu/arrays.py.

uniform sampler2D range_start_totals;
uniform sampler2D range_end_totals;
uniform int range_channel;
uniform ivec4 range_limits;  // what is added to the start and to the end, the array's capacity, and a scale

// The first item, and the one after the last.
ivec2 item_range() {
    vec2 totals = vec2(texelFetch(range_start_totals, ivec2(0), 0)[range_channel], texelFetch(range_end_totals, ivec2(0), 0)[range_channel]);
    return min(ivec2(min(totals, 1e9)) + range_limits.xy, range_limits.z) * range_limits.w;
}

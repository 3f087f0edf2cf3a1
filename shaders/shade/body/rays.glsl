// Reads the body's transfer texture, in which the details lie in a band of rows below the offsets.
#include "trace/body/approach.glsl"
#include "trace/cells.glsl"

vec4 offset_at(ivec2 texel) { return texelFetch(transfer, texel, 0); }
vec4 packed_details_at(ivec2 texel) { return texelFetch(transfer, texel + ivec2(0, block_layout.w), 0); }

// The offset and the shift are not read.
Approach details_at(ivec2 texel) { return unpack_approach(vec4(0.0), packed_details_at(texel)); }

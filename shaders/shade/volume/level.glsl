// How a coarse level of gpu/passes/marching.py stores a ray: its light, and then its opacity packed with its landmark.
#include "common/packing.glsl"

const float MAX_LANDMARK = 8.0;

vec4 pack_level(vec4 color, float landmark) { return vec4(color.rgb, pack_pair(vec2(color.a, landmark / MAX_LANDMARK))); }

vec4 color_of(vec4 texel) { return vec4(texel.rgb, unpack_pair(texel.a).x); }
float landmark_of(vec4 texel) { return MAX_LANDMARK * unpack_pair(texel.a).y; }

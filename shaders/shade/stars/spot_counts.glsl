// Which of the spots join the list of prominent ones.
#include "common/array.glsl"

uniform sampler2D spots;  // see spot_of.glsl

vec4 counts_of(int index) { return vec4(array_item(spots, index).z < 0.0, 0.0, 0.0, 0.0); }

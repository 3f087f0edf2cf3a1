// Shrinks a picture fourfold, with the filter (1, 3, 5, 7, 7, 5, 3, 1) / 32.
#include "post/bloom/taps.glsl"

uniform sampler2D light;
out vec4 color;

const vec4 OFFSETS = vec4(-2.75, -11.0 / 12.0, 11.0 / 12.0, 2.75), WEIGHTS = vec4(1.0, 3.0, 3.0, 1.0);

void main() { color = sixteen_taps(light, mat2x4(4.0 * gl_FragCoord.x + OFFSETS, 4.0 * gl_FragCoord.y + OFFSETS), mat2x4(WEIGHTS, WEIGHTS)); }

// Halves a picture with the binomial filter (1, 3, 3, 1) / 8.
#include "post/bloom/taps.glsl"

uniform sampler2D light;
in vec2 uv;
out vec4 color;

void main() { color = four_taps(light, uv, 0.75); }

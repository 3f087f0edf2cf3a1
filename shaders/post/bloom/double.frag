// Doubles the flare so far, smoothly, and adds this size's share.
#include "post/bloom/taps.glsl"

uniform sampler2D coarser;
uniform sampler2D light;
uniform float share;
in vec2 uv;
out vec4 color;

void main() { color = four_taps(coarser, uv, 0.5) + share * texelFetch(light, ivec2(gl_FragCoord.xy), 0); }

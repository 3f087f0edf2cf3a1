// Turns the picture's linear light into display values.
#include "lib/film.glsl"

uniform sampler2D light;
out vec4 color;

void main() { color = develop(texelFetch(light, ivec2(gl_FragCoord.xy), 0).rgb, gl_FragCoord.xy); }

// The Stokes parameters at every pixel, for the host to read.
#include "radio/stokes_map.glsl"

out vec4 color;

void main() { color = vec4(stokes_at(gl_FragCoord.xy), 1.0); }

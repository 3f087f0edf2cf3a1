// The map at every pixel: the Stokes parameters for the host to read, or the colors of a jet in visible light.
#include "radio/stokes_map.glsl"

out vec4 color;

void main() { color = vec4(stokes_at(gl_FragCoord.xy), 1.0); }

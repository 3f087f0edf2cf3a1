// The sky direction that shading uses at each pixel.
#include "shade/upscale.glsl"

out vec4 direction;

void main() {
    vec4 value = upscaled();
#ifdef WORMHOLE
    value.w = 1.0;  // Both sides have a sky.
#endif
    direction = vec4(has_escaped(value) ? normalize(value.xyz) : vec3(uintBitsToFloat(0x7fc00000u)), 1.0);
}

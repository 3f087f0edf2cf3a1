// The sky direction that shading uses at each pixel.
#include "shade/upscale.glsl"

out vec4 direction;

void main() {
    vec4 value = upscaled();
    direction = vec4(has_escaped(value) ? normalize(value.xyz) : vec3(uintBitsToFloat(0x7fc00000u)), 1.0);
}

// The first pass of the basic picture: one ray for each texel of a small transfer texture.
// The sky and each image of the disk are traced in turn.
#define FIRST_IMAGES
#include "trace/view.glsl"
#include "trace/transfer.glsl"

uniform float spacing;  // between rays, in pixels

out vec4 texel;

void main() {
    Transfer found = trace(camera, disk, look_at(lens, floor(gl_FragCoord.xy) * spacing));
    texel = found.texel;
}

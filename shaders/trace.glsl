// What both back ends do for one texel of a transfer texture, which is packed with square blocks of rays.
#include "view.glsl"
#include "lib/transfer.glsl"

uniform sampler2D blocks;  // a texel for each block: the pixel position of its first ray, or with LOOKS a look
uniform int side;          // rays along a block's side
uniform mat2 spacing;      // from a ray to its neighbors in the block, in pixels

Transfer trace_texel(ivec2 texel) {
    vec2 block = floor((vec2(texel) + 0.5) / float(side));
    vec4 first = texelFetch(blocks, ivec2(block), 0);
#ifdef LOOKS
    return trace(camera, first.xyz);
#else
    return trace(camera, look_at(lens, first.xy + spacing * (vec2(texel) - block * float(side))));
#endif
}

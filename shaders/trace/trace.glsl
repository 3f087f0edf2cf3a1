// What both back ends do for one texel of a transfer texture, which is packed with square blocks of rays.
#include "trace/view.glsl"
#include "trace/photon_ring.glsl"
#include "trace/transfer.glsl"

uniform sampler2D blocks;  // a texel for each block: the pixel position of its first ray, or with LOOKS a look
uniform int side;          // rays along a block's side
uniform float spacing;     // from a ray to its neighbors in the block, in pixels

// The place `offset` pixels outside the shadow's edge, on the line from `pixel` straight to that edge.
vec2 across_edge(vec2 pixel, float offset) {
    float margin = margin_at(pixel);
    vec2 slope = margin_slope(pixel, margin, 0.5);
    float steepness = length(slope) + 1e-20, along = 0.0;
    vec2 outward = slope / steepness;
    for (int i = 0; i < 3; i++) {  // the secant method
        float move = clamp(-margin / steepness, -8.0, 8.0), next = margin_at(pixel + (along + move) * outward);
        if (abs(move) > 0.01) steepness = max((next - margin) / move, 0.1 * steepness);
        along += move;
        margin = next;
    }
    return pixel + (along - clamp(margin / steepness, -1.0, 1.0) + offset) * outward;
}

Transfer trace_texel(ivec2 texel) {
    vec2 block = floor((vec2(texel) + 0.5) / float(side));
    vec4 first = texelFetch(blocks, ivec2(block), 0);
    vec2 place = vec2(texel) - block * float(side);
#if defined(LOOKS)
    return trace(camera, disk, first.xyz);
#elif defined(RIM)
    return trace(camera, disk, look_at(lens, across_edge(first.xy, rim_offset(place.x + float(side) * place.y))));
#else
    return trace(camera, disk, look_at(lens, first.xy + spacing * place));
#endif
}

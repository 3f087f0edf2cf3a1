// What both back ends do for one texel of a transfer texture, which is packed with square blocks of rays.
#include "trace/cells.glsl"
#include "trace/view.glsl"
#include "trace/photon_ring.glsl"
#include "trace/transfer.glsl"
#ifdef BODY
#include "trace/body/trace_body.glsl"
#endif

uniform sampler2D blocks;  // an array of squares, or with LOOKS of looks
uniform int side;          // the rays along a block's side
uniform int column_bits;   // see block_texel
uniform vec2 spacing;      // the first ray's distance from the block's corner, and the share of its size between rays

// The place `offset` pixels outside the shadow's edge, on the line from `pixel` straight to that edge.
vec2 across_edge(vec2 pixel, float offset) {
    float to_shadow = shadow_distance_at(pixel);
    vec2 slope = shadow_distance_slope(pixel, to_shadow, 0.5);
    float steepness = length(slope) + 1e-20, along = 0.0;
    vec2 outward = slope / steepness;
    for (int i = 0; i < 3; i++) {  // the secant method
        float move = clamp(-to_shadow / steepness, -24.0, 24.0), next = shadow_distance_at(pixel + (along + move) * outward);
        if (abs(move) > 0.01) steepness = max((next - to_shadow) / move, 0.1 * steepness);
        along += move;
        to_shadow = next;
    }
    return pixel + (along - clamp(to_shadow / steepness, -1.0, 1.0) + offset) * outward;
}

// The ray at `place` in a block.
Transfer trace_block(int index, ivec2 place) {
    Square block = square_at(blocks, index);
#if defined(LOOKS)
    return trace(camera, disk, array_item(blocks, index).xyz);
#elif defined(PHOTON_RING) && defined(BODY)
    int number = place.x + side * place.y;  // The two lines take turns: see line_place.
    vec2 middle = block.corner + 0.5 * block.size, line = across_edge(middle, 0.0) + (float(number & 1) - 0.5) * block.size * along_edge(middle);
    return trace_body_line(across_edge(line, line_side * line_distance(float(number >> 1))));
#elif defined(PHOTON_RING)
    float offset = ring_offset(float(place.x + side * place.y));
    return trace(camera, disk, look_at(lens, across_edge(block.corner + 0.5 * block.size, offset)));
#elif defined(BODY)
    return trace_body_cell(block.corner + spacing.y * block.size * vec2(place));
#else
    return trace(camera, disk, look_at(lens, block.corner + spacing.x + spacing.y * block.size * vec2(place)));
#endif
}

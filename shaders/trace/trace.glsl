// What both back ends do for one texel of a transfer texture, which is packed with square blocks of rays.
#include "trace/blocks.glsl"
#include "trace/photon_ring.glsl"
#include "trace/ring_lines.glsl"
#include "trace/transfer.glsl"
#include "trace/view.glsl"
#if defined(LOOKS) && defined(RADIO)
#include "radio/polarization.glsl"
#endif
#ifdef BODY
#include "trace/body/trace_body.glsl"
#endif

uniform vec2 spacing;  // the first ray's distance from the block's corner, and the share of its size between rays
uniform bool lines;    // The blocks hold lines of rays across the shadow's edge.

// The ray at `place` in a block. With LOOKS, the array holds looks instead of squares.
vec4 trace_block(int index, ivec2 place) {
    Square block = block_at(index);
    vec2 pixel = block.corner + spacing.x + spacing.y * block.size * vec2(place);
    int number = place.x + block_layout.x * place.y;
#if defined(LOOKS) && defined(RADIO)
    vec3 look = array_item(squares, index).xyz;
    vec4 hit = trace(camera, disk, look).texel;
    return vec4(polarization(camera, disk, look, vec3(0.0, -1.0, 0.0), hit), hit.zw);
#elif defined(LOOKS)
    return trace(camera, disk, array_item(squares, index).xyz).texel;
#elif defined(BODY)
    return trace_body_block(lines ? block.corner + 0.5 * block.size : pixel, block.size, number, lines);
#else
#if defined(DISK) && !defined(FLAT)
    RingLine line = line_at(lines ? index : 0);
    float ray = float(number * (RING_RAYS - 1)) / float(block_layout.x * block_layout.x - 1);
    if (lines) pixel = line.place + ring_offset(ray) * line.outward;
    if (lines && image == 2 && !line.second) return vec4(1.0, 0.0, 0.0, 0.0);  // no hit
#endif
    return trace(camera, disk, look_at(lens, pixel)).texel;
#endif
}

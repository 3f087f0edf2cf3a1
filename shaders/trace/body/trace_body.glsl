// The rays of the body's own grid.
#include "trace/body/ring.glsl"
#include "trace/edge.glsl"
#include "trace/transfer.glsl"
#ifdef FLAT
#include "trace/body/search_flat.glsl"
#else
#include "trace/body/search_curved.glsl"
#endif

uniform bool details;  // which of an Approach's two texels is wanted

const float MAX_SWEEP = 3.5 * PI;  // This takes in the first three images.

// Only passes by the body that come between the two angles of `sweep` count.
Approach trace_body(vec2 pixel, vec2 sweep) {
    Camera known = specialized(camera);
    Ray ray = launch(known, look_at(lens, pixel));
    Approach found = closest_approach(known, ray, shadow_distance(known, ray) > 0.0, sweep);
    found.presence *= 1.0 - smoothstep(MAX_SWEEP - 1.5, MAX_SWEEP - 0.5, found.swept);
    return found;
}

// The texel for a cell's ray through `pixel`. With `on_line`, it is instead for the ray with that `number` on
// the lines of the cell around `pixel`. One program does both, since it is the slowest to compile.
vec4 trace_body_block(vec2 pixel, float size, int number, bool on_line) {
    // The two lines take turns: see line_place.
    Edge edge = edge_near(pixel, on_line ? (float(number & 1) - 0.5) * size : 0.0, on_line ? EDGE_STEPS : 0);
    if (on_line) pixel = edge.place + line_side * line_distance(float(number >> 1)) * edge.outward;
    // The lines leave the direct image to the cells, and next to the edge the cells leave the higher images to the lines.
    bool on_edge = distance(pixel, edge.place) < 0.5 * RING_EDGE.x * body_ring_cell();
    Approach found = trace_body(pixel, on_line ? vec2(PI, MAX_SWEEP) : vec2(-1.0, on_edge ? RING_SWEEP.y + 0.5 : MAX_SWEEP));
    return details ? pack_details(found) : vec4(found.offset, found.log_shift);
}

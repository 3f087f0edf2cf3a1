// The rays of the body's own grid. Each stores its Approach where the sky and the disk's images would be.
#include "trace/body/ring.glsl"
#include "trace/transfer.glsl"
#ifdef FLAT
#include "trace/body/search_flat.glsl"
#else
#include "trace/body/search_curved.glsl"
#endif

const float MAX_SWEEP = 3.5 * PI;  // This takes in the first three images.

// Only passes by the body that come between the two angles of `sweep` count.
Transfer trace_body(vec2 pixel, vec2 sweep) {
    Camera known = specialized(camera);
    Ray ray = launch(known, look_at(lens, pixel));
    Approach found = closest_approach(known, ray, shadow_distance(known, ray) > 0.0, sweep);
    found.presence *= 1.0 - smoothstep(MAX_SWEEP - 1.5, MAX_SWEEP - 0.5, found.swept);
    mat4 layers = pack_approach(found);
    return Transfer(vec3(0.0), 0.0, layers[1], layers[2], layers[3], 0, layers[0]);
}

// A cell's ray. Next to the shadow's edge it leaves the higher images to the lines.
Transfer trace_body_cell(vec2 pixel) {
    float to_shadow = shadow_distance_at(pixel), slope = length(shadow_distance_slope(pixel, to_shadow, 0.5));
    bool on_edge = abs(to_shadow) < 0.5 * RING_EDGE.x * body_ring_cell() * slope;
    return trace_body(pixel, vec2(-1.0, on_edge ? RING_SWEEP.y + 0.5 : MAX_SWEEP));
}

// A ray of a line, which leaves the direct image to the cells.
Transfer trace_body_line(vec2 pixel) { return trace_body(pixel, vec2(PI, MAX_SWEEP)); }

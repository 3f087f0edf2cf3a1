// Beside the shadow's edge, the images made by light that has wound around the hole are too thin for cells. There the
// offset is smooth in the logarithm of the distance from the edge. So each cell on the edge also gets two lines of rays
// across it, spaced evenly in that logarithm.
#include "common/math.glsl"
#include "trace/view.glsl"

uniform float line_side;  // +1 for lines outside the edge. A body within the photon orbits also needs -1, for lines inside it.

// The size of those cells, and the distance between their lines, in pixels. The edge is nearly straight across one.
float body_ring_cell() {
    float shadow_radius = min(5.2 * camera.u, 1.0) / abs(lens.scale.x);  // roughly
    return shadow_radius > 400.0 ? 32.0 : shadow_radius > 120.0 ? 16.0 : 8.0;
}

const int BODY_RING_SIDE = 5;      // of the block that holds both lines
const int LINE_RAYS = 12;
const float LINE_START = 0.875;    // the first ray's distance from the edge, in cells
const float LINE_STEP = -0.47;     // the change of its natural logarithm from each ray to the next
const float RING_OVERLAP = 2.0;    // The filter carries an image this many pixels across the edge.
const vec2 RING_EDGE = vec2(0.375, 0.625);      // Over these distances, in cells, the lines hand over to the cells.
const vec2 RING_SWEEP = PI * vec2(1.1, 1.4);    // They do the same for light that has swept less than these angles.

// The distance of a line's ray from the edge, in pixels.
float line_distance(float ray) { return LINE_START * body_ring_cell() * exp(LINE_STEP * ray); }

// The share of an image that the lines draw.
float ring_share(float edge_distance, float swept) {
    return (1.0 - smoothstep(RING_EDGE.x, RING_EDGE.y, abs(edge_distance) / body_ring_cell())) * smoothstep(RING_SWEEP.x, RING_SWEEP.y, swept);
}

// Where in its block a line's ray is stored.
ivec2 line_place(int line, int ray) { return ivec2((2 * ray + line) % BODY_RING_SIDE, (2 * ray + line) / BODY_RING_SIDE); }

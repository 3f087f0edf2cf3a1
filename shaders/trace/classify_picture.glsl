// Decides whether a cell's rays can be interpolated, for the sky and for each image of the disk.
// These functions return EMPTY, SMOOTH or SPLIT.
#include "trace/cell_rays.glsl"
#include "trace/photon_ring.glsl"

uniform float tolerance;  // in pixel footprints

// By a fast hole, frame dragging makes a footprint on the disk far longer than it is wide. An error of a larger share
// of that length would show as gaps near the disk's inner edge.
const float MAX_DISK_TOLERANCE = 0.15;

vec4 interpolation_error(Nodes nodes) {
    vec4 across = vec4(0.0), down = vec4(0.0);
    EACH(k, 3) {
        across = max(across, abs(third_across(nodes, k)));
        down = max(down, abs(third_down(nodes, k)));
    }
    return PARABOLA_ERROR * (across + down);
}

// The longer side of a pixel's footprint, in the quarter of the cell where that is least.
float least_footprint(Nodes nodes, float spacing, vec3 weight) {
    float least = 1e30;
    EACH(j, 2) EACH(i, 2) {
        vec3 dx = weight * (NODE(i + 1, 2 * j).xyz - NODE(i, 2 * j).xyz);
        vec3 dy = weight * (NODE(2 * i, j + 1).xyz - NODE(2 * i, j).xyz);
        least = min(least, max(dot(dx, dx), dot(dy, dy)));
    }
    return sqrt(least) / spacing;
}

// `to_shadow` has the least and greatest shadow_distance in the cell.
int classify_sky(Nodes nodes, float spacing, vec2 to_shadow) {
    bool all_escaped = to_shadow.x > 0.0, all_captured = to_shadow.y < 0.0;
    EACH(k, 16) {
        all_escaped = all_escaped && has_escaped(nodes.at[k]);
        all_captured = all_captured && is_captured(nodes.at[k]);
    }
    // The constant is the tracer's own noise, which finer tracing cannot remove.
    bool close = length(interpolation_error(nodes).xyz) < tolerance * (least_footprint(nodes, spacing, vec3(1.0)) + 2e-6);
#if defined(HORIZON) || defined(WORMHOLE)
    return (all_escaped || all_captured) && close ? SMOOTH : SPLIT;
#else
    return to_shadow.y < 0.0 ? EMPTY : all_escaped && close ? SMOOTH : SPLIT;
#endif
}

// `aimed` says that rays of this cell pass within the disk's radius, and that this is their first crossing.
int classify_disk(Nodes nodes, float spacing, bool aimed) {
    float u[9];
    int before_hole = 0;
    EACH(j, 3) EACH(i, 3) {
        vec4 hit = NODE(i, j);
        u[3 * j + i] = hit_u(disk, hit);
        before_hole += int(hit.x * camera.polar.x > camera.u * dot(hit.xy, hit.xy));
    }
    vec2 range = bounds(u, 0.35);
    // Seen edge-on, the whole disk can lie between a hit far in front of the hole and one far behind it.
    bool straddles = aimed && before_hole % 9 != 0;
    bool misses = (range.y < disk.u_outer && !straddles) || range.x > disk.u_inner;
    bool all_hit = true;
    EACH(k, 16) all_hit = all_hit && nodes.at[k].z != 0.0;
    vec4 error = interpolation_error(nodes);
    float footprint = least_footprint(nodes, spacing, vec3(1.0, 1.0, 0.0));
    bool close = length(error.xy) < min(tolerance, MAX_DISK_TOLERANCE) * (footprint + 1e-4)
        && error.z < 0.01 * tolerance * abs(NODE(1, 1).z) && error.w < tolerance;
    return tolerance == 0.0 ? SPLIT : misses ? EMPTY : all_hit && close ? SMOOTH : SPLIT;  // An exact picture trusts no estimate.
}

// Whether the third image may reach beyond the photon ring, in a cell on the shadow's edge. Its hits move outward as
// the rays do. So it cannot, if on both sides of the edge a ray within the ring already misses the disk, as do all beyond.
bool leaves_ring(Nodes nodes, float distances[9], float slope) {
    bvec2 witnessed = bvec2(false);
    bool seen = tolerance == 0.0;
    EACH(j, 3) EACH(i, 3) {
        float offset = distances[3 * j + i] / slope, u = hit_u(disk, NODE(i, j));
        bool beyond = u < 0.7 * disk.u_outer, within = u > disk.u_inner;
        witnessed = bvec2(witnessed.x || (beyond && offset > 0.5 && offset < RING_OUTSIDE), witnessed.y || (within && offset > -RING_INSIDE));
        seen = seen || (offset > 0.5 * RING_OUTSIDE && !beyond) || (offset < 0.0 && !within);
    }
    vec2 offsets = bounds(distances, 1.0) / slope;
    return seen || (offsets.y > 0.9 * RING_OUTSIDE && !witnessed.x) || (offsets.x < -0.9 * RING_INSIDE && !witnessed.y);
}

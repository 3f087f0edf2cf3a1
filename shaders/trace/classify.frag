// Judges each cell of the lattice: can its 3x3 rays be interpolated, or must it be traced more finely?
#include "trace/block.glsl"
#include "trace/photon_ring.glsl"

uniform sampler2D sky;
uniform sampler2D first;  // the images of the disk
uniform sampler2D second;
uniform sampler2D third;
uniform bool finest;      // no smaller cells follow
uniform float tolerance;  // in pixel footprints

out vec4 verdict;  // on each layer, as bytes

const float EMPTY = 0.0, SMOOTH = 1.0, ROUGH = 2.0, RIM = 3.0;  // from ROUGH up, a cell is traced again

vec4 interpolation_error() {
    vec4 across = vec4(0.0), down = vec4(0.0);
    EACH(k, 3) {
        across = max(across, abs(third_across(k)));
        down = max(down, abs(third_down(k)));
    }
    return PARABOLA_ERROR * (across + down);
}

// The longer side of a pixel's footprint, in the quarter of the cell where that is least.
float least_footprint(vec3 weight) {
    float least = 1e30;
    EACH(j, 2) EACH(i, 2) {
        vec3 dx = weight * (NODE(i + 1, 2 * j).xyz - NODE(i, 2 * j).xyz);
        vec3 dy = weight * (NODE(2 * i, j + 1).xyz - NODE(2 * i, j).xyz);
        least = min(least, max(dot(dx, dx), dot(dy, dy)));
    }
    return sqrt(least) / spacing;
}

float judge_sky(vec2 margin) {
    gather(sky);
    bool all_lit = margin.x > 0.0, all_dark = margin.y < 0.0;
    EACH(k, 16) {
        all_lit = all_lit && nodes[k].w > 0.0;
        all_dark = all_dark && nodes[k].w < 0.0;
    }
    // The constant is the tracer's own noise, which finer tracing cannot remove.
    bool close = length(interpolation_error().xyz) < tolerance * (least_footprint(vec3(1.0)) + 2e-6);
#ifdef HORIZON
    return (all_lit || all_dark) && close ? SMOOTH : ROUGH;
#else
    return margin.y < 0.0 ? EMPTY : all_lit && close ? SMOOTH : ROUGH;
#endif
}

// `aimed` says that rays of this cell pass within the disk's radius, and that this is their first crossing.
float judge_disk(sampler2D layer, bool aimed, bool on_rim) {
    gather(layer);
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
    EACH(k, 16) all_hit = all_hit && nodes[k].z != 0.0;
    vec4 error = interpolation_error();
    bool close = length(error.xy) < tolerance * (least_footprint(vec3(1.0, 1.0, 0.0)) + 1e-4)
        && error.z < 0.01 * tolerance * abs(NODE(1, 1).z) && error.w < tolerance;
    // A disk smaller than the cell may hide anywhere by the hole, and an exact picture trusts no estimate.
    if ((on_rim && !finest) || tolerance == 0.0) return ROUGH;
    return misses ? EMPTY : all_hit && close && !on_rim ? SMOOTH : ROUGH;
}

void main() {
    choose_cell();
    float margins[9], impacts[9];
    EACH(j, 3) EACH(i, 3) {
        Ray ray = node_ray(i, j);
        margins[3 * j + i] = escape_margin(camera, ray);
        impacts[3 * j + i] = sqrt(ray.K) / (abs(ray.e) + 1e-9);
    }
    vec2 margin = bounds(margins, 1.0);
    verdict = vec4(judge_sky(margin), EMPTY, EMPTY, EMPTY);
#ifdef DISK
    float slope = length(vec2(margins[5] - margins[3], margins[7] - margins[1])) / (2.0 * spacing);
    bool on_rim = margin.x < 1.1 * RIM_OUTSIDE * slope && margin.y > -1.1 * RIM_INSIDE * slope;
    verdict.y = judge_disk(first, bounds(impacts, 1.0).x < 1.0 / disk.u_outer + 4.0, on_rim && !finest);
#ifndef FLAT
    verdict.zw = vec2(judge_disk(second, false, on_rim), judge_disk(third, false, on_rim));
    if (on_rim) verdict.x = RIM;
#endif
#endif
    verdict /= 255.0;
}

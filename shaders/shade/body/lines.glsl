// Reads the two lines of rays that a cell on the shadow's edge has: see trace/body/ring.glsl.
#include "shade/body/rays.glsl"
#include "trace/body/ring.glsl"

// The part of the picture between two neighboring rays of both lines.
struct Strip {
    vec4 outer, inner;  // the offset and the shift, halfway between the lines
    vec4 along;         // their change in a pixel along the edge
    float nearest;      // the share of the way from `outer` to `inner` at which a ray is closest to the body
    bool near;          // whether the body may be seen in it
};

vec4 on_line(ivec2 block, int line, int ray) { return offset_at(block + line_place(line, ray)); }

Strip strip_at(ivec2 block, int ray) {
    vec4 a = on_line(block, 0, ray), b = on_line(block, 1, ray);
    vec4 c = on_line(block, 0, ray + 1), d = on_line(block, 1, ray + 1);
    Strip strip = Strip(0.5 * (a + b), 0.5 * (c + d), 0.5 * (b - a + d - c) / body_ring_cell(), 0.0, false);
    vec3 chord = (strip.inner - strip.outer).xyz;
    strip.nearest = clamp(-dot(strip.outer.xyz, chord) / (dot(chord, chord) + 1e-20), 0.0, 1.0);
    strip.near = length(strip.outer.xyz + strip.nearest * chord) < 1.0 + (0.7 * body_ring_cell() + FILTER_REACH) * length(strip.along.xyz) + 0.1 * length(chord);
    return strip;
}

// Whether all four rays of a strip have wound around the hole, and belong to one pass by the body.
bool is_one_pass(ivec2 block, int ray) {
    vec4 swept;
    for (int k = 0; k < 4; k++) swept[k] = details_at(block + line_place(k & 1, ray + (k >> 1))).swept;
    float least = min(min(swept.x, swept.y), min(swept.z, swept.w)), most = max(max(swept.x, swept.y), max(swept.z, swept.w));
    return least > PI && most - least < 1.2;
}

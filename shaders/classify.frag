// Judges each cell of the lattice: can its 3x3 rays be interpolated, or must it be traced more finely?
// A block of 5x5 rays holds 2x2 cells, and gets 2x2 texels here.
#include "view.glsl"

uniform sampler2D blocks;
uniform sampler2D sky;
uniform float spacing;    // between rays, in pixels
uniform float tolerance;  // in pixel footprints

out vec4 verdict;

const float EMPTY = 0.0, SMOOTH = 1.0 / 255.0, ROUGH = 2.0 / 255.0;  // as in gpu/lattice.py

// A cell's own 3x3 rays, counted from the block's corner, and the next row and column towards its middle.
ivec2 corner, inward;
vec4 nodes[16];

#define EACH(i, n) for (int i = 0; i < n; i++)
#define NODE(i, j) nodes[4 * (j) + (i)]

void gather(sampler2D layer) {
    EACH(j, 4) EACH(i, 4) NODE(i, j) = texelFetch(layer, corner + inward * ivec2(i, j), 0);
}

// The worst error of a parabola through three evenly spaced values is 0.064 of their third difference.
vec4 interpolation_error() {
    vec4 across = vec4(0.0), down = vec4(0.0);
    EACH(k, 3) {
        across = max(across, abs(NODE(3, k) - NODE(0, k) - 3.0 * (NODE(2, k) - NODE(1, k))));
        down = max(down, abs(NODE(k, 3) - NODE(k, 0) - 3.0 * (NODE(k, 2) - NODE(k, 1))));
    }
    return 0.064 * (across + down);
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

// Bounds on the escape margin over the cell. Its bending leaves room for a small shadow, or a small patch of
// sky, to hide between the rays.
vec2 margin_range(vec2 first) {
    float m[9], low = 1e30, high = -1e30, bend = 0.0;
    EACH(j, 3) EACH(i, 3) {
        m[3 * j + i] = margin_at(first + spacing * vec2(inward * ivec2(i, j)));
        low = min(low, m[3 * j + i]);
        high = max(high, m[3 * j + i]);
    }
    EACH(k, 3) bend = max(bend, max(abs(m[3 * k] - 2.0 * m[3 * k + 1] + m[3 * k + 2]), abs(m[k] - 2.0 * m[k + 3] + m[k + 6])));
    return vec2(low - bend, high + bend);
}

float judge_sky(vec2 margin) {
    gather(sky);
    bool all_lit = margin.x > 0.0;
    EACH(k, 16) all_lit = all_lit && nodes[k].w > 0.0;
    // The constant is the tracer's own noise, which finer tracing cannot remove.
    bool close = length(interpolation_error().xyz) < tolerance * (least_footprint(vec3(1.0)) + 2e-6);
    return margin.y < 0.0 ? EMPTY : all_lit && close ? SMOOTH : ROUGH;
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), block = texel >> 1, half_ = texel & 1;
    corner = 5 * block + 4 * half_;
    inward = 1 - 2 * half_;
    vec2 margin = margin_range(texelFetch(blocks, block, 0).xy + 4.0 * spacing * vec2(half_));
    verdict = vec4(judge_sky(margin), EMPTY, EMPTY, EMPTY);
}

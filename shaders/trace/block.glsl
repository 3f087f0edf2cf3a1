// For shaders that judge cells. A block of 5x5 rays holds 2x2 cells, and gets 2x2 texels of their output.
#include "trace/view.glsl"
#include "common/bounds.glsl"

const int BLOCK_SIDE = 5;

uniform sampler2D blocks;
uniform float spacing;  // between rays, in pixels

// A cell's own 3x3 rays, counted from the block's corner, and the next row and column towards its middle.
ivec2 corner, inward;
vec2 corner_pixel;
vec4 nodes[16];

#define NODE(i, j) nodes[4 * (j) + (i)]

void gather(sampler2D layer) {
    EACH(j, 4) EACH(i, 4) NODE(i, j) = texelFetch(layer, corner + inward * ivec2(i, j), 0);
}

void choose_cell() {
    ivec2 texel = ivec2(gl_FragCoord.xy), block = texel >> 1, half_ = texel & 1;
    corner = BLOCK_SIDE * block + 4 * half_;
    inward = 1 - 2 * half_;
    corner_pixel = texelFetch(blocks, block, 0).xy + 4.0 * spacing * vec2(half_);
}

Ray node_ray(int i, int j) { return launch(camera, look_at(lens, corner_pixel + spacing * vec2(inward * ivec2(i, j)))); }

// The worst error of a parabola through three evenly spaced values, as a share of their third difference.
const float PARABOLA_ERROR = 0.064;

vec4 third_across(int k) { return NODE(3, k) - NODE(0, k) - 3.0 * (NODE(2, k) - NODE(1, k)); }
vec4 third_down(int k) { return NODE(k, 3) - NODE(k, 0) - 3.0 * (NODE(k, 2) - NODE(k, 1)); }

// The rays of the cell that is being classified, and how well a parabola passes through them.
#include "common/bounds.glsl"
#include "trace/cells.glsl"
#include "trace/view.glsl"

// A cell's own 3x3 rays are counted from its block's corner. The next row and column, toward the block's middle,
// belong to its neighbors, and show how the curve goes on.
struct CellRays {
    ivec2 corner_texel, inward;
    vec2 corner_pixel;
    float spacing;  // between rays, in pixels
};

struct Nodes {
    vec4 at[16];
};

#define NODE(i, j) nodes.at[4 * (j) + (i)]

Nodes fetch_nodes(CellRays rays) {
    Nodes nodes;
    EACH(j, 4) EACH(i, 4) NODE(i, j) = texelFetch(transfer, rays.corner_texel + rays.inward * ivec2(i, j), 0);
    return nodes;
}

Ray node_ray(CellRays rays, int i, int j) {
    return launch(camera, look_at(lens, rays.corner_pixel + rays.spacing * vec2(rays.inward * ivec2(i, j))));
}

// The worst error of a parabola through three evenly spaced values, as a share of their third difference. It is the
// peak of x (x - 1) (x - 2) / 6 between 0 and 2.
const float PARABOLA_ERROR = 0.064;

vec4 third_across(Nodes nodes, int k) { return NODE(3, k) - NODE(0, k) - 3.0 * (NODE(2, k) - NODE(1, k)); }
vec4 third_down(Nodes nodes, int k) { return NODE(k, 3) - NODE(k, 0) - 3.0 * (NODE(k, 2) - NODE(k, 1)); }

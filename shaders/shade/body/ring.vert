// Draws one cell on the shadow's edge as a point sprite, if its lines of rays come near the body.
#include "common/item_range.glsl"
#include "shade/body/lines.glsl"
#include "trace/edge.glsl"

uniform vec4 viewport;  // in pixels
uniform vec2 behind;    // see shade/body/body.frag

flat out ivec3 line_block;  // its first texel, and a bit for each strip in which the body may be seen
flat out vec4 line_axes;    // the cell's middle, and the direction along the edge

void main() {
    int count = item_range().y, index = max(min(gl_VertexID, count - 1), 0), strips = 0;
    Square square = square_at(index);
    ivec2 block = block_texel(index);
    for (int ray = gl_VertexID < count ? 0 : LINE_RAYS; ray < LINE_RAYS - 1; ray++) {
        Strip strip = strip_at(block, ray);
        bool wanted = any(parts_within(details_at(block + line_place(0, ray + int(strip.nearest > 0.5))).crossing, behind));
        strips |= int(wanted && strip.near && is_one_pass(block, ray)) << ray;
    }
    vec2 middle = square.corner + 0.5 * square.size;
    line_block = ivec3(block, strips);
    vec2 outward = edge_near(middle, 0.0, 0).outward;
    line_axes = vec4(middle, -outward.y, outward.x);
    gl_PointSize = square.size;
    gl_Position = strips != 0 ? vec4(2.0 * (middle - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}

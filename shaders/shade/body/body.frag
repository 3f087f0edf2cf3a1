// Shades the body's images, to be blended over what lies behind them.
#include "shade/body/light.glsl"
#include "shade/shadow_edge.glsl"
#include "trace/body/ring.glsl"
#ifdef PHOTON_RING
#include "shade/body/in_ring.glsl"
#else
#include "shade/body/in_cell.glsl"
#endif

uniform float pixel;  // the width that a sample stands for
uniform vec2 behind;  // Only the parts of the body that lie behind x to y crossings of the equator are drawn.

out vec4 color;

void main() {
    Approach at;
    float blur, from_edge = edge_distance();
    Coverage covered = image_here(FILTER_REACH * max(pixel, 0.5), from_edge, at, blur);
    BodyLight seen = body_light(at, covered, blur);
    float opacity = seen.opacity;
#if defined(FLAT)
    if (at.past_center > 0.0) opacity *= clamp(0.5 + from_edge / pixel, 0.0, 1.0);
#elif defined(PHOTON_RING)
    opacity *= ring_share(from_edge, at.swept);
#else
    opacity *= 1.0 - ring_share(from_edge, at.swept);
#endif
    // The equator can cut the body in two, with an image of the disk between the parts. The near part is drawn later.
    float near = opacity * seen.near_share;
    bvec2 parts = parts_within(at.crossing, behind);
    if (!all(parts)) opacity = parts.x ? near : parts.y ? (opacity - near) / max(1.0 - near, 1e-6) : 0.0;
    color = opacity > 0.0 ? vec4(min(opacity * seen.light, BRIGHTEST), opacity) : vec4(0.0);
}

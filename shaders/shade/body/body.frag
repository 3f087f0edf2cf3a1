// Shades the body's images, to be blended over what lies behind them.
#include "post/tonemap.glsl"
#include "shade/body/surface.glsl"
#include "shade/palette.glsl"
#include "shade/shadow_edge.glsl"
#include "trace/body/ring.glsl"
#ifdef PHOTON_RING
#include "shade/body/in_ring.glsl"
#else
#include "shade/body/in_cell.glsl"
#endif

uniform float pixel;  // the width that a sample stands for
uniform float gain;
uniform float body_radius;
uniform vec2 behind;  // Only the parts of the body that lie behind x to y crossings of the equator are drawn.

// Whatever shifts the scene shows, light fades out between these values of log2(shift), before its rays are given up.
const vec2 FAINTEST = vec2(-13.0, -10.0);
// Below this log2(shift) white has turned red and can show no more change. So it dims, even if only colors are shifted.
const float REDDEST = -1.7;

out vec4 color;

void main() {
    Approach at;
    float blur, from_edge = edge_distance();
    Coverage covered = image_here(FILTER_REACH * max(pixel, 0.5), from_edge, at, blur);
    // The surface in the middle of the covered part. mu is the cosine of the angle at which it is seen.
    float per_share = 1.0 / (covered.share + 1e-30), mu = sqrt(max(1.0 - covered.offset2 * per_share, 0.0));
    vec3 normal = covered.offset * per_share - mu * at.heading;

    float opacity = min(covered.share, 1.0) * at.presence * smoothstep(FAINTEST.x, FAINTEST.y, at.log_shift);
#if defined(FLAT)
    if (at.past_center > 0.0) opacity *= clamp(0.5 + from_edge / pixel, 0.0, 1.0);
#elif defined(PHOTON_RING)
    opacity *= ring_share(from_edge, at.swept);
#else
    opacity *= 1.0 - ring_share(from_edge, at.swept);
#endif
    // The equator can cut the body in two, with an image of the disk between the parts. The near part is drawn later.
    float near = opacity * clamp(0.5 - 0.5 * at.side * (at.height + normal.z) / min(blur + 1e-6, 0.8), 0.0, 1.0);
    bvec2 parts = parts_within(at.crossing, behind);
    if (!all(parts)) opacity = parts.x ? near : parts.y ? (opacity - near) / max(1.0 - near, 1e-6) : 0.0;

#ifdef FALSE_COLOR
    vec3 light = palette_color(palette_place(at.log_shift));
#else
    // The surface is nearer to the camera than the center is, so its light left later.
    float log_shift = shown_shift(at.log_shift, at.log_lapse + log_gravity);
    vec3 light = gain * surface_light(normal, mu, blur, at.proper_time + body_radius * mu, log_shift);
#ifdef COLOR_ONLY
    light *= exp2(1.5 * min(log_shift - REDDEST, 0.0));
#endif
#endif
    color = opacity > 0.0 ? vec4(min(opacity * light, BRIGHTEST), opacity) : vec4(0.0);
}

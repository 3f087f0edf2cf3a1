// The light that the body sends to a pixel, from a ray's closest approach to it.
#include "post/tonemap.glsl"
#include "shade/body/coverage.glsl"
#include "shade/body/surface.glsl"
#include "shade/palette.glsl"
#include "trace/body/approach.glsl"
#include "trace/body/worldline.glsl"

uniform float gain;

// Whatever shifts the scene shows, light fades out between these values of log2(shift), before its rays are given up.
const vec2 FAINTEST = vec2(-13.0, -10.0);
// Below this log2(shift) white has turned red and can show no more change. So it dims, even if only colors are shifted.
const float REDDEST = -1.7;

struct BodyLight {
    vec3 light;
    float opacity;
    float near_share;  // The equator can cut the body in two. This share of the pixel shows the part before the cut.
};

// dx and dy are the changes of the offset over the filter's reach.
Coverage coverage_of(inout Approach at, vec3 dx, vec3 dy) {
    if (abs(dot(at.offset, at.heading)) > 0.5 * length(at.offset) + 0.5) at.presence = 0.0;  // The ray ends too soon.
    vec2 way = normalize(vec2(dot(at.offset, dx), dot(at.offset, dy)) + 1e-15);  // in which the offset's length grows
    return body_coverage(at.offset, way.x * dx + way.y * dy, way.x * dy - way.y * dx, at.heading, vec2(-1.0, 1.0));
}

// `blur` is the filter's width in the body's radii.
BodyLight body_light(Approach at, Coverage covered, float blur) {
    // The surface in the middle of the covered part. mu is the cosine of the angle at which it is seen.
    float per_share = 1.0 / (covered.share + 1e-30), mu = sqrt(max(1.0 - covered.offset2 * per_share, 0.0));
    vec3 normal = covered.offset * per_share - mu * at.heading;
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
    float opacity = min(covered.share, 1.0) * at.presence * smoothstep(FAINTEST.x, FAINTEST.y, at.log_shift);
    return BodyLight(light, opacity, clamp(0.5 - 0.5 * at.side * (at.height + normal.z) / min(blur + 1e-6, 0.8), 0.0, 1.0));
}

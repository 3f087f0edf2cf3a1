// A pixel's patch of a thin disk. Each model is a function from this to premultiplied light and opacity.
#include "common/math.glsl"

struct Spot {
    vec4 hit;         // see trace/hit.glsl
    float turns;      // azimuth
    float octaves;    // log2 of the radius over the inner radius
    vec2 dx, dy;      // the footprint, in the hit's x and y
    vec3 gas;         // see profile_at
    float log_shift;  // the part to be shown
};

// The footprint's extent in turns and in octaves.
vec2 polar_blur(Spot spot) {
    vec2 outward = spot.hit.xy / dot(spot.hit.xy, spot.hit.xy), around = vec2(-outward.y, outward.x);
    mat2 footprint = mat2(spot.dx, spot.dy);
    return vec2(length(around * footprint) / TAU, length(outward * footprint) * 1.442695) + 1e-7;
}

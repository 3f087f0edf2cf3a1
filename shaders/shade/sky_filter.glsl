// The average of a cube-map sky over a pixel's footprint.
#include "common/footprint.glsl"

uniform vec3 sky_filter;  // a face's size in texels, the angle of the finest detail, and the most taps
uniform float pixel;      // the width that a sample stands for: less than 1 when several are averaged

// Taps in a row, each as large as its share of the footprint.
struct SkyTaps {
    vec3 stride;      // from one to the next
    float count;
    float log_size2;  // log2 of the square of one's size, in texels
};

// `direction` is a unit vector, and dx and dy are its changes across the pixel.
SkyTaps sky_taps(Taps taps, vec3 direction, vec3 dx, vec3 dy) {
    vec3 stride, size = abs(direction);
    float size2, m = max(max(size.x, size.y), max(size.z, 0.5)), face = sky_filter.x;
    space_taps(taps, pixel * dx, pixel * dy, stride, size2);
    // A texel covers 4 m^3 / face^2 steradians: less towards a face's corners.
    return SkyTaps(stride, taps.count, rough_log2(size2 * (0.25 * face * face)) - rough_log2(m * m * m));
}

Taps plan_sky_taps(vec3 dx, vec3 dy) { return plan_taps(pixel * dx, pixel * dy, sky_filter.y, sky_filter.z); }

vec3 filtered_sky(samplerCube sky, vec3 direction, SkyTaps taps) {
    vec3 at = direction - 0.5 * (taps.count - 1.0) * taps.stride, sum = vec3(0.0);
    float level = mip_level(taps.log_size2), done = 0.0;
    do {
        sum += textureLod(sky, at, level).rgb;
        at += taps.stride;
    } while (++done < taps.count);
    return sum / taps.count;
}

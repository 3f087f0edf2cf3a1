// The average of a cube-map sky over a pixel's footprint.
#include "common/footprint.glsl"

// `direction` is a unit vector; dx and dy are its changes across the pixel; `face` is a face's size in texels.
vec3 filtered_sky(samplerCube sky, float face, vec3 direction, vec3 dx, vec3 dy, Taps taps) {
    vec3 stride, size = abs(direction);
    float size2, m = max(max(size.x, size.y), max(size.z, 0.5));
    space_taps(taps, dx, dy, stride, size2);
    // A texel covers 4 m^3 / face^2 steradians: less towards a face's corners.
    float level = mip_level(rough_log2(size2 * (0.25 * face * face)) - rough_log2(m * m * m));
    vec3 at = direction - 0.5 * (taps.count - 1.0) * stride, sum = vec3(0.0);
    float done = 0.0;
    do {
        sum += textureLod(sky, at, level).rgb;
        at += stride;
    } while (++done < taps.count);
    return sum / taps.count;
}

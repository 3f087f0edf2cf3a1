// The average of a cube-map sky over a pixel's footprint.
#include "lib/footprint.glsl"

const float MOST_TAPS = 8.0;

// `direction` is a unit vector; dx and dy are its changes across the pixel; `face` is a face's size in texels.
// Near the hole the footprint is long and thin, so trilinear taps as wide as its short side are laid along it.
vec3 filtered_sky(samplerCube sky, float face, vec3 direction, vec3 dx, vec3 dy) {
    Footprint spot = footprint(dx, dy);
    vec3 size = abs(direction);
    float m = max(max(size.x, size.y), max(size.z, 0.5));
    float texel = 2.0 * m * sqrt(m) / face;  // in radians: texels shrink towards a face's corners
    float width = max(max(spot.width, texel), spot.length / MOST_TAPS);
    float taps = max(floor(spot.length / width + 0.4), 1.0);
    float level = log2(max(width, spot.length / taps) / texel) - 0.6;
    vec3 stride = spot.axis * (spot.length / taps);
    vec3 at = direction - 0.5 * (taps - 1.0) * stride, sum = vec3(0.0);
    float done = 0.0;
    do {
        sum += textureLod(sky, at, level).rgb;
        at += stride;
    } while (++done < taps);
    return sum / taps;
}

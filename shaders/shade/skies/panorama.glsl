// An equirectangular picture: top row +z, center column +x, and azimuth falling to the right.
#include "shade/skies/sheet.glsl"
#include "common/math.glsl"

vec3 sky_color(vec3 direction, float texel) {
    float ring = length(direction.xy);
    vec2 at = vec2(0.5 - atan(direction.y, direction.x + 1e-20) / TAU, atan(ring, direction.z) / PI);
#ifdef FINER
    // The picture is finer than the cube, so four taps cover the texel. Mipmaps of bytes would differ between drivers.
    vec2 reach = 0.25 * texel / vec2(TAU * max(ring, 0.05), PI), other = vec2(reach.x, -reach.y);
    return 0.25 * (sheet(at + reach) + sheet(at - reach) + sheet(at + other) + sheet(at - other)).rgb;
#else
    return sheet(at).rgb;
#endif
}

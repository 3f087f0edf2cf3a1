// An equirectangular picture: top row +z, center column +x, and azimuth falling to the right.
#include "shade/skies/sheet.glsl"
#include "common/math.glsl"

vec3 sky_color(vec3 direction, float texel) {
    float ring = length(direction.xy);
    vec2 at = vec2(0.5 - atan(direction.y, direction.x + 1e-20) / TAU, atan(ring, direction.z) / PI);
    return sheet(at, log2(texel * float(textureSize(picture, 0).y) / PI)).rgb;
}

// Shrinks one tile into its part of a small copy of the picture.
// Each texel is the exact average over its area, so no light is lost.
#include "post/tonemap.glsl"

uniform sampler2D light;
uniform vec2 span;    // of a texel of the copy, in pixels
uniform vec2 origin;  // of the tile
out vec4 color;

// Where to tap the two pixels from `at` on, and the length of their part between `low` and `high`.
vec2 pair_at(float at, float low, float high) {
    float end = min(high, at + 2.0), both = end - max(low, at);
    return vec2(at + 0.5 + max(end - at - 1.0, 0.0) / (both + 1e-20), both);
}

void main() {
    vec2 pixels = vec2(textureSize(light, 0)), corner = floor(gl_FragCoord.xy) * span - origin;
    vec2 low = clamp(corner, vec2(0.0), pixels), high = clamp(corner + span, vec2(0.0), pixels), at = floor(low);
    vec3 sum = vec3(0.0);
    do {
        vec2 row = pair_at(at.y, low.y, high.y);
        at.x = floor(low.x);
        do {  // one bilinear tap weighs 2x2 pixels
            vec2 column = pair_at(at.x, low.x, high.x);
            vec3 tap = textureLod(light, vec2(column.x, row.x) / pixels, 0.0).rgb;
#ifndef SIGNED
            tap = sanitize(tap);
#endif
            sum += column.y * row.y * tap;
            at.x += 2.0;
        } while (at.x < high.x);
        at.y += 2.0;
    } while (at.y < high.y);
    color = vec4(sum / (span.x * span.y), 1.0);
}

// Shrinks one tile into its part of a small copy of the picture.
// Each texel is the exact average over its area, so no light is lost.
#include "post/tonemap.glsl"

uniform sampler2D light;
uniform vec2 span;    // of a texel of the copy, in pixels
uniform vec2 origin;  // of the tile
out vec4 color;

void main() {
    vec2 pixels = vec2(textureSize(light, 0)), corner = floor(gl_FragCoord.xy) * span - origin;
    vec2 low = clamp(corner, vec2(0.0), pixels), high = clamp(corner + span, vec2(0.0), pixels), at = floor(low);
    vec3 sum = vec3(0.0);
    do {
        at.x = floor(low.x);
        do {  // one bilinear tap weighs 2x2 pixels
            vec2 first = clamp(high, at, at + 1.0) - clamp(low, at, at + 1.0);
            vec2 second = clamp(high, at + 1.0, at + 2.0) - clamp(low, at + 1.0, at + 2.0), both = first + second;
            sum += both.x * both.y * sanitize(textureLod(light, (at + 0.5 + second / (both + 1e-20)) / pixels, 0.0).rgb);
            at.x += 2.0;
        } while (at.x < high.x);
        at.y += 2.0;
    } while (at.y < high.y);
    color = vec4(sum / (span.x * span.y), 1.0);
}

// Enlarges a level of gpu/pyramid.py twofold, by Catmull and Rom's cubic less its four corner taps.
uniform sampler2D coarse;
uniform sampler2D landmarks_found;
uniform vec2 placing;  // texel t lies at x * t + y in the coarse level

layout(location = 0) out vec4 color;
layout(location = 1) out vec4 landmarks;

vec4 tap(float x, float y) { return textureLod(coarse, vec2(x, y), 0.0); }

void main() {
    vec2 at = placing.x * gl_FragCoord.xy + placing.y, first = floor(at - 0.5) + 0.5, f = at - first, rest = 1.0 - f;
    vec2 before = -0.5 * f * rest * rest, after = -0.5 * f * f * rest, middle = 1.0 - before - after;
    vec2 texel = 1.0 / vec2(textureSize(coarse, 0));
    vec2 low = (first - 1.0) * texel, high = (first + 2.0) * texel;
    vec2 mid = (first + f * (0.5 + f * (2.0 - 1.5 * f)) / middle) * texel;
    vec4 center = tap(mid.x, mid.y);
    vec4 sum = center + before.x * (tap(low.x, mid.y) - center) + after.x * (tap(high.x, mid.y) - center)
        + before.y * (tap(mid.x, low.y) - center) + after.y * (tap(mid.x, high.y) - center);
    color = clamp(sum, 0.5 * center, vec4(min(2.0 * center.rgb, 65000.0), 1.0));  // no dark fringes beside bright gas
    landmarks = texelFetch(landmarks_found, ivec2(at), 0);
}

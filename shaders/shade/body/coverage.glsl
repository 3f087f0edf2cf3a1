// How much of a pixel's filter the body covers. Near the pixel the ray's offset is linear, so the body's image is an
// ellipse. Integrating the filter over it keeps an image's light right however small or thin it is.
#include "common/math.glsl"

// Integrals of the filter over the covered part.
struct Coverage {
    float share;
    vec3 offset;    // weighted by the offset
    float offset2;  // and by its square
};

// The filter is (1 - x^2 - y^2)^3, which Gauss's rule integrates exactly along a chord. This is its variance each way.
const float FILTER_VARIANCE = 0.1;
const float CHORDS = 6.0;  // across the ellipse. They give its area to 0.1%.

// `offset` is in the body's radii. `along` and `between` are its changes over the filter's reach, along the chords and
// from one to the next. The chords should cross the body's edge. Only their parts between the `limits` count.
Coverage body_coverage(vec3 offset, vec3 along, vec3 between, vec3 heading, vec2 limits) {
    // In the body's outline, the chords run `outward`.
    vec3 aside = cross(heading, along);
    float stretch = length(aside) + 1e-12;
    aside /= stretch;
    vec3 outward = cross(aside, heading);
    vec2 center = vec2(dot(offset, outward), dot(offset, aside)), drift = vec2(dot(between, outward), dot(between, aside));
    if (abs(drift.y) < 1e-4) drift.y = 1e-4;
    vec2 range = clamp((vec2(-1.0, 1.0) - center.y) / drift.y, -1.0, 1.0);

    bool inside = length(center) + stretch + length(drift) < 1.0 && limits.x <= -1.0 && limits.y >= 1.0;
    bool outside = range.x == range.y || abs(center.x) > 1.0 + stretch + abs(drift.x);
    vec4 sum = inside ? vec4(1.0, center, dot(center, center) + FILTER_VARIANCE * (stretch * stretch + dot(drift, drift))) : vec4(0.0);
    for (float x = inside || outside ? 1.0 : 1.0 / CHORDS - 1.0; x < 1.0; x += 2.0 / CHORDS) {
        // The chords crowd toward the ends of the range, where the ellipse's width changes fastest.
        float t = mix(range.x, range.y, 0.5 + 0.25 * x * (3.0 - x * x)), width = abs(range.y - range.x) * 1.5 * (1.0 - x * x) / CHORDS;
        vec2 at = center + t * drift;
        float room2 = max(1.0 - t * t, 0.0), room = sqrt(room2);
        vec2 ends = (vec2(-1.0, 1.0) * sqrt(max(1.0 - at.y * at.y, 0.0)) - at.x) / stretch;
        ends = clamp(clamp(ends, limits.x, limits.y), -room, room);
        float half_length = 0.5 * (ends.y - ends.x);
        vec4 places = 0.5 * (ends.x + ends.y) + half_length * GAUSS_NODES, outs = at.x + stretch * places, falloff = room2 - places * places;
        vec4 weights = 4.0 / PI * width * half_length * GAUSS_WEIGHTS * falloff * falloff * falloff;
        sum += vec4(1.0, 0.0, at.y, at.y * at.y) * dot(weights, vec4(1.0)) + vec4(0.0, dot(weights, outs), 0.0, dot(weights, outs * outs));
    }
    return Coverage(sum.x, sum.y * outward + sum.z * aside, sum.w);
}

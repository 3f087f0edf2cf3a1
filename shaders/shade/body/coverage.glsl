// How much of a pixel's filter the body covers. Near the pixel the ray's offset is linear, so the body's image is an
// ellipse. Integrating the filter over it keeps an image's light right however small or thin it is.

struct Coverage {
    float share;
    vec3 normal;  // of the surface, in the middle of the covered part
    float mu;     // the cosine of the angle at which the surface is seen, as the root of its mean square
};

// The filter is this biweight curve each way, from -1 to 1.
vec3 filter_weights(vec3 x) { return 15.0 / 16.0 * (1.0 - x * x) * (1.0 - x * x); }

// Gauss and Legendre's three-point rule, which integrates the filter exactly.
const vec3 NODES = vec3(-0.77459667, 0.0, 0.77459667), WEIGHTS = vec3(5.0, 8.0, 5.0) / 9.0;

const float CHORDS = 6.0;  // across the ellipse. They give its area to 0.1%.

// `offset` is in the body's radii, and dx and dy are its changes over the filter's reach.
Coverage body_coverage(vec3 offset, vec3 dx, vec3 dy, vec3 heading) {
    // The chords run the way in which the offset's length changes fastest, and the filter is integrated exactly along
    // each. In the body's outline, that way is `outward`, and the other is `aside`.
    vec2 way = normalize(vec2(dot(offset, dx), dot(offset, dy)) + 1e-15);
    vec3 along = way.x * dx + way.y * dy, between = way.x * dy - way.y * dx, aside = cross(heading, along);
    float stretch = length(aside) + 1e-12;
    aside /= stretch;
    vec3 outward = cross(aside, heading);
    vec2 center = vec2(dot(offset, outward), dot(offset, aside)), drift = vec2(dot(between, outward), dot(between, aside));
    if (abs(drift.y) < 1e-4) drift.y = 1e-4;
    vec2 range = clamp((vec2(-1.0, 1.0) - center.y) / drift.y, -1.0, 1.0);

    bool inside = length(center) + stretch + length(drift) < 1.0;
    // The share, and its first and second moments. The filter's variance is 1/7.
    vec4 sum = inside ? vec4(1.0, center, dot(center, center) + (stretch * stretch + dot(drift, drift)) / 7.0) : vec4(0.0);
    for (float x = inside ? 1.0 : 1.0 / CHORDS - 1.0; x < 1.0; x += 2.0 / CHORDS) {
        // The chords crowd toward the ends of the range, where the ellipse's width changes fastest.
        float t = mix(range.x, range.y, 0.5 + 0.25 * x * (3.0 - x * x)), width = abs(range.y - range.x) * 1.5 * (1.0 - x * x) / CHORDS;
        vec2 at = center + t * drift;
        vec2 ends = clamp((vec2(-1.0, 1.0) * sqrt(max(1.0 - at.y * at.y, 0.0)) - at.x) / stretch, -1.0, 1.0);
        float half_length = 0.5 * (ends.y - ends.x);
        vec3 places = 0.5 * (ends.x + ends.y) + half_length * NODES, outs = at.x + stretch * places;
        vec3 weights = width * filter_weights(vec3(t)) * half_length * WEIGHTS * filter_weights(places);
        sum += vec4(1.0, 0.0, at.y, at.y * at.y) * dot(weights, vec3(1.0)) + vec4(0.0, dot(weights, outs), 0.0, dot(weights, outs * outs));
    }
    vec3 mean = sum.yzw / (sum.x + 1e-30);
    float mu = sqrt(max(1.0 - mean.z, 0.0));
    bool missed = abs(dot(offset, heading)) > 0.5 * length(offset) + 0.5;  // The ray ends before it gets there.
    return Coverage(missed ? 0.0 : min(sum.x, 1.0), mean.x * outward + mean.y * aside - mu * heading, mu);
}

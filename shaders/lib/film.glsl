// From linear light to what a display shows.

// Faithful up to the knee, so that a photographed sky looks like its photograph. Above it a long shoulder
// scales all three channels alike, which keeps the hue, and the brightest light fades towards white.
vec3 tone_curve(vec3 light) {
    const float KNEE = 0.6, ROOM = 1.0 - KNEE;
    float peak = max(max(light.r, light.g), max(light.b, KNEE));
    float shown = 1.0 - ROOM * ROOM / (peak - KNEE + ROOM);
    return mix(vec3(shown), light * (shown / peak), 1.0 / (1.0 + 0.18 * (peak - shown)));
}

// The sRGB transfer curve, with its power fitted by square roots to within 0.1 of a level in 255.
vec3 encode_srgb(vec3 linear) {
    vec3 root = sqrt(linear);
    vec3 curved = 0.83379529 * root + 0.2980774 * sqrt(root) - 0.0553372 * linear - 0.07689747;
    return mix(curved, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

// Just under half a level either way, so black stays black. The pattern is the R2 low-discrepancy sequence.
float dither(vec2 pixel) { return (fract(dot(pixel, vec2(0.75487767, 0.56984029))) - 0.5) * (0.98 / 255.0); }

vec4 develop(vec3 light, vec2 pixel) { return vec4(encode_srgb(tone_curve(light)) + dither(pixel), 1.0); }

// From linear light to what a display shows.

const float BRIGHTEST = 6e4;  // light is kept in half floats, which end at 65504

// Black for a NaN, and finite for an infinity, so that neither can spread.
vec3 sanitize(vec3 light) { return mix(vec3(0.0), min(light, 1e9), greaterThan(light, vec3(0.0))); }

// The character of a film stock: its strength of color, and a toe, below which tones sink towards black.
vec3 grade(vec3 light, float saturation, float toe) {
    float gray = dot(light, vec3(0.2126, 0.7152, 0.0722)), room = gray - min(min(light.r, light.g), light.b);
    // The weakest channel gives way ever more slowly, so it never reaches zero, and the hue holds.
    float more = saturation - 1.0, gain = 1.0 + more * (gray - room) / (gray + max(more, 0.0) * room + 1e-20);
    return (gray + (more > 0.0 ? gain : saturation) * (light - gray)) * (gray / (gray + toe + 1e-20));
}

// Faithful up to the knee, so that a photographed sky looks like its photograph. Above it a long shoulder
// scales all three channels alike, which keeps the hue, and the brightest light fades towards white.
vec3 tone_curve(vec3 light) {
    const float KNEE = 0.6, ROOM = 1.0 - KNEE;
    float peak = clamp(max(max(light.r, light.g), light.b), KNEE, 1e6), over = peak - KNEE;
    // The peak is shown as n / d, and the color is whitened by the share q / (d + q): one division does all.
    float n = KNEE * ROOM + over, d = ROOM + over, q = 0.25 * over * over;
    return (min(light, peak) * d + peak * q) * (n / (d * peak * (d + q)));
}

// The sRGB transfer curve, with its power fitted around one square root to within 0.1 of a level in 255.
vec3 encode_srgb(vec3 linear) {
    vec3 root = sqrt(max(linear - 0.0006, 0.0));
    vec3 curved = 1.360014 * root - 0.025694 + linear * (0.527987 * root - 0.685214 - 0.176807 * linear);
    return mix(curved, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
}

// Just under half a level either way, so black stays black. The pattern is the R2 low-discrepancy sequence.
float dither(vec2 pixel) { return (fract(dot(pixel, vec2(0.75487767, 0.56984029))) - 0.5) * (0.98 / 255.0); }

uniform vec2 grading;  // the saturation and the toe

// From linear light to display values. Without GRADED, the film is faithful and `grading` is not read.
vec4 tonemap(vec3 light, vec2 pixel) {
#ifdef GRADED
    light = grade(light, grading.x, grading.y);
#endif
#ifdef CLIPPED  // A color map's colors must reach the screen as they are.
    light = min(light, 1.0);
#else
    light = tone_curve(light);
#endif
    return vec4(encode_srgb(light) + dither(pixel), 1.0);
}

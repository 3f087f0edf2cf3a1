// The automatic exposure, with the one triangle of common/screen.vert. It depends on this picture's light alone, so it
// changes as smoothly as the scene does, and a frame is the same whichever frames came before it.
#include "post/tonemap.glsl"

uniform sampler2D thumbnail;  // a small copy of the whole picture
uniform float compensation;   // the factor of `film.exposure`, which is in the light already and must not be undone

flat out vec3 metered;  // the factors on the light and on the bloom, and the strength of ease_highlights

const vec2 KEPT = vec2(-4.5, -0.5);  // A picture whose key lies between these, in stops from white, is left as it is.
const float MAX_BRIGHTENING = 4.0;  // stops
const float MAX_EASING = 4.0;       // stops of the darkening that spare the dim parts, so that stars stay in sight
const float ROUNDING = 1.0;         // stops over which a correction sets in

// max(x, 0), with its corner replaced by a parabola.
float smooth_positive(float x) {
    float within = clamp(x + ROUNDING, 0.0, 2.0 * ROUNDING);
    return within * within / (4.0 * ROUNDING) + max(x - ROUNDING, 0.0);
}

void main() {
    // The key is the mean of the light's logarithm, weighted by its square root. That is the brightness of the bright
    // parts, however much dark sky lies around them, and one star that flares up hardly moves it.
    ivec2 taps = (textureSize(thumbnail, 0) + 1) / 2;
    vec2 sum = vec2(0.0);
    for (int k = 0; k < taps.x * taps.y; k++) {
        vec3 light = sanitize(textureLod(thumbnail, (vec2(k % taps.x, k / taps.x) + 0.5) / vec2(taps), 0.0).rgb);
        float peak = max(max(light.r, light.g), light.b) / compensation + 1e-9;
        sum += sqrt(peak) * vec2(log2(peak), 1.0);
    }
    float key = sum.x / sum.y, darkening = smooth_positive(key - KEPT.y);
    float brightening = MAX_BRIGHTENING - smooth_positive(MAX_BRIGHTENING - smooth_positive(KEPT.x - key));
    float easing = MAX_EASING * (1.0 - exp(-0.2 * darkening));
    // The bloom is darkened by all of it, or the shadow would turn gray.
    metered = vec3(exp2(brightening - darkening + easing), exp2(-easing), 1.5 * (1.0 - exp2(-3.0 * easing)) / compensation);
    gl_Position = vec4(4.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0, 0.0, 1.0);
}

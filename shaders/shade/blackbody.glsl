// Blackbody light under a frequency shift: a blackbody at T seen with shift g is a blackbody at gT.
// Temperatures and shifts are given by their logarithms to base 2.
#include "common/table.glsl"

uniform sampler2D planck;    // by temperature: the color at luminance 1, and the logarithm of the luminance
uniform vec2 planck_axis;    // the table is read at x * temperature + y
uniform vec2 shift_weights;  // of the whole shift and of its gravitational part: see gpu/passes/spectrum.py
uniform float log_gravity;   // the gravitational shift of light from far away

const float WHITE = 6500.0;  // kelvin: the table's (1, 1, 1)

vec4 planck_at(float log_kelvin) {
    float place = log_kelvin * planck_axis.x + planck_axis.y;
#ifdef NEAREST_ENTRIES
    // The luminance goes as the temperature to about the power sqrt(1 + x^2), where x is h nu / k T for green light.
    // With that it is right to 0.3%, and the color is that of a temperature within 0.5%.
    float entry = floor(place + 0.5), x = 25900.0 * exp2(-log_kelvin);
    return table_at(planck, entry) + vec4(0.0, 0.0, 0.0, sqrt(1.0 + min(x * x, 1e4)) * (place - entry) / planck_axis.x);
#else
    return table_at(planck, place);
#endif
}

// The part of a shift that the scene asks to see.
float shown_shift(float log_shift, float log_gravity) { return dot(shift_weights, vec2(log_shift, log_gravity)); }

vec3 blackbody(float log_kelvin, float log_shift) {
    vec4 seen = planck_at(log_kelvin + log_shift);
#ifdef COLOR_ONLY
    seen.a = planck_at(log_kelvin).a;
#endif
    return seen.rgb * exp2(seen.a);
}

// A picture has no spectrum. It is shifted as if it were a slide, lit from behind by a white blackbody.
vec3 shifted(vec3 color, float log_shift) { return color * blackbody(log2(WHITE), log_shift); }

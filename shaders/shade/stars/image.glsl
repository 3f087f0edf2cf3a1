// What the solver and the polisher share about one image of a star.
#include "shade/stars/crowding.glsl"
#include "trace/view.glsl"

// A point source would be magnified without bound on a critical curve. Within about this many pixels it levels off.
const float SOURCE_SIZE = 0.35;
const float SPIKE_PER_ROOT_FLUX = 2.4;  // chosen by eye

// The lists that a candidate can join, as channels of its counts.
const vec4 IMAGE_LIST = vec4(1, 0, 0, 0), PROMINENT_LIST = vec4(0, 1, 0, 0);

uniform sampler2D star_lights;  // by rank: the flux, and log2 of the temperature
uniform float star_gain;        // from flux to the sum of pixel values
uniform float shift_power;      // For sizing spikes, brightness goes as this power of the shift.

// The move in pixels, at most `longest`, that brings a beam's direction toward the star's.
vec2 newton_step(Beam beam, vec3 star, float longest) {
    vec2 move = pixels_for(beam, star * dot(star, beam.sky.xyz) - beam.sky.xyz);
    return move * min(1.0, longest / (length(move) + 1e-20));
}

// Times the share of the star's light that is not left to the glow. `slope` is that of sky_area, per pixel.
float spot_magnification(Beam beam, vec2 pixel, float slope, float rank) {
    vec2 inverse = vec2(sky_area(beam), SOURCE_SIZE * slope) / pixel_solid_angle(lens, pixel);
    float magnification = inversesqrt(length(inverse * inverse) + 1e-12);
#ifdef MEASURED
    return magnification;  // A list of images has no glow to share the light with.
#else
    return magnification * spot_share(beam, rank);
#endif
}

// In pixels, for a spot whose pixel values sum to `flux` before its shift.
float spike_length(float flux, float energy) { return SPIKE_PER_ROOT_FLUX * sqrt(flux * pow(energy, -shift_power)); }

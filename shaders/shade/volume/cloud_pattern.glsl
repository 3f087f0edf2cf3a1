// The pattern of a thick disk's clouds. It is carried round in bands as the thin disk's filaments are, but in wider ones.
#include "shade/disk/gas.glsl"

uniform sampler3D clouds;  // billows and veins: see assets/procedural/clouds.py
uniform float stirring;    // from 0, for the thin disk's FILAMENTS alone, to 1, for clouds alone

const float BANDS_PER_CLOUD = 3.0;

struct CloudPlace {
    vec2 along;    // in the two nearest bands
    vec2 across;   // in radius and height
    vec2 weights;  // of those bands
};

CloudPlace in_clouds(float turns, float octaves, float z, float delay) {
    float place = octaves * pattern_scale.x / BANDS_PER_CLOUD, band = floor(place), blend = smoothstep(0.0, 1.0, place - band);
    vec2 inner = texelFetch(bands, ivec2(BANDS_PER_CLOUD * band, 0), 0).xz;
    vec2 outer = texelFetch(bands, ivec2(BANDS_PER_CLOUD * (band + 1.0), 0), 0).xz;
    vec2 along = 2.0 * (turns + 0.12 * octaves - vec2(inner.x, outer.x) + vec2(inner.y, outer.y) * (delay - time_since_bands));
    return CloudPlace(along, vec2(0.7 * octaves, z), normalize(vec2(1.0 - blend, blend)));
}

// Billows and veins, with mean 0 and deviation 1, at a whole number of times their own `frequency`.
vec2 clouds_at(CloudPlace at, float frequency) {
    return at.weights.x * textureLod(clouds, frequency * vec3(at.along.x, at.across), 0.0).xy
        + at.weights.y * textureLod(clouds, frequency * vec3(at.along.y, at.across), 0.0).xy;
}

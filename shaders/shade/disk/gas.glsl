// The glowing gas of a disk, by radius, azimuth and time: see gpu/passes/gas.py. Radius is given in octaves from the
// inner edge, and azimuth in turns.
#include "common/footprint.glsl"
#include "common/table.glsl"
#include "shade/blackbody.glsl"

uniform sampler2D profile;   // by radius: log2 of the temperature and of the lapse, and the density
uniform vec2 profile_axis;   // the table is read at x * octaves + y
uniform sampler2D bands;     // for each band and the next: where it has turned to, and its turns per M
uniform float time_since_bands;
uniform sampler2D pattern;   // filaments, and finer detail, both with mean 0
uniform vec2 pattern_scale;  // bands in an octave, and the pattern's repeats in an octave
uniform float structure;
uniform float depth;         // the optical depth through the disk at density 1
uniform float azimuth;       // to be added to a ray's, which is counted from the camera
uniform float gain;

// log2 of the temperature and of the gravitational shift, and the density.
vec3 profile_at(float octaves) { return table_at(profile, octaves * profile_axis.x + profile_axis.y).xyz + vec3(0.0, log_gravity, 0.0); }

// Filaments, with mean 0 and deviation about 1, as they were `delay` ago, averaged over `blur` (turns, octaves).
//
// A pattern that sheared freely would wind up into noise. So the disk is cut into overlapping bands, and each turns
// rigidly at its own orbital speed. The two weights' squares sum to 1, which keeps the contrast even.
float filaments(float turns, float octaves, float delay, vec2 blur) {
    float place = max(octaves, 0.0) * pattern_scale.x, band = floor(place), blend = place - band;
    vec4 motion = texelFetch(bands, ivec2(band, 0), 0);
    vec2 weights = normalize(vec2(1.0 - blend, blend));
    vec3 at = fract(vec3(turns - motion.xy + motion.zw * (delay - time_since_bands), octaves * pattern_scale.y));
    float level = rough_log2(max(blur.x, blur.y * pattern_scale.y) * float(textureSize(pattern, 0).x));
    float sum = 0.0, strength = 8.0;
    int repeats = 0;
    do {  // close up, the detail is repeated ever smaller
        float lod = mip_level(2.0 * level);
        vec2 both = weights.x * textureLod(pattern, at.xz, lod).xy + weights.y * textureLod(pattern, at.yz, lod).xy;
        sum += strength * (repeats > 0 ? both.y : both.x);
        strength *= (repeats > 0 ? 0.6 : 0.33) * clamp(0.5 - level, 0.0, 1.0);
        at *= 8.0;
        level += 3.0;
    } while (level < 3.5 && ++repeats < 3);
    return sum;
}

// Filaments make the gas denser and hotter. These are the factor on its density, and the change of log2 T.
float clumping(float filament) {
    float x = max(1.0 + 0.5 * structure * filament, 0.0);
    return x * x;
}
float heating(float filament) { return 0.2 * structure * filament; }

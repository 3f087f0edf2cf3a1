// The smooth light of the stars that are too crowded to be spots.
#include "trace/view.glsl"
#include "shade/stars/crowding.glsl"
#include "common/math.glsl"

uniform sampler3D glow;  // flux per steradian, by longitude, latitude and rank limit: see assets/stars/glow.py
uniform float glow_gain;
uniform mat3 to_stars;  // from the axes of the beam's directions to the catalog's

vec3 star_glow(Beam beam, vec2 pixel) {
    // A photograph's axes are also stretched, so the footprint has to be taken along.
    beam = Beam(vec4(to_stars * beam.sky.xyz, beam.sky.w), to_stars * beam.dx, to_stars * beam.dy);
    vec3 n = beam.sky.xyz;
    float slice = resolved(beam) * log2(rank_limit(beam, widening(lens, pixel)) / (0.5 * FIRST_TIER));
    vec3 at = vec3(atan(n.y, n.x + 1e-20) / TAU, 0.5 + atan(n.z, length(n.xy)) / PI, (slice + 0.5) / float(textureSize(glow, 0).z));
    // A panorama's pixels narrow toward its poles, and stars are widened by the same factor, so the glow stays even.
    float solid_angle = projects_as(lens, EQUIRECT) ? abs(lens.scale.x * lens.scale.y) : pixel_solid_angle(lens, pixel);
    return glow_gain * solid_angle * textureLod(glow, at, 0.0).rgb;
}

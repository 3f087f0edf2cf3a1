// Which stars are drawn as spots, and which are left to the glow. A star's rank is its place in order of brightness.
#include "common/math.glsl"
#include "trace/patch.glsl"

const float FIRST_TIER = 16.0;     // the least rank limit
const float LAST_TIER = 7.5e6;     // the greatest, up to which a float can number every entry of the index
const float FADE = 0.4;            // the last part of the rank limit, over which a spot fades into the glow

uniform vec2 crowding;  // the most spots in a pixel, and the longest footprint in which stars are sought
uniform vec2 star_capacity;  // the catalog's length, and the most candidates that can be solved for
uniform sampler2D survey_totals;  // Its first texel's y is an estimate of the candidates in the whole picture.

// How many of the catalog's stars can be spots here. A long, thin footprint counts as a fatter one, which bounds the
// work of looking for stars in it. Toward a panorama's poles each spot is `widened`, so there is room for fewer.
float wanted_rank_limit(Beam beam, float widened) {
    beam.dx *= widened;
    float area = max(abs(sky_area(beam)), stretch2(beam) / 4.0 + 1e-18);
    return min(FIRST_TIER + 4.0 * PI * crowding.x / area, LAST_TIER);
}

// If the candidates would not fit, the limit is lowered all over the picture, and more of the stars become glow.
// It aims at under half the capacity, because the index can round a limit up to twice its value. The lowering sets in
// gradually, since a step would make all the faint stars blink in a movie.
float fitted_rank_limit(float limit) {
    float load = texelFetch(survey_totals, ivec2(0), 0).y / star_capacity.y, lowering = min((load - 0.85) / 0.3, 1.0);
    float lowered = max(min(limit, star_capacity.x) * 0.45 / load, FIRST_TIER);
    return lowering > 0.0 ? 1.0 / mix(1.0 / limit, 1.0 / lowered, lowering) : limit;
}

float rank_limit(Beam beam, float widened) { return fitted_rank_limit(wanted_rank_limit(beam, widened)); }

// Falls to 0 towards the shadow's edge, where one pixel holds much of the sky.
float resolved(Beam beam) { return clamp(2.0 - 2.0 * sqrt(stretch2(beam)) / crowding.y, 0.0, 1.0); }

// The share of a star's light that goes into its spot: assets/stars/glow.py has the rest.
float spot_share(Beam beam, float widened, float rank) {
    return resolved(beam) * clamp((1.0 - rank / rank_limit(beam, widened)) / FADE, 0.0, 1.0);
}

// Which stars are drawn as spots, and which are left to the glow. A star's rank is its place in order of brightness.
#include "trace/patch.glsl"
#include "common/math.glsl"

const float FIRST_TIER = 16.0;  // the least rank limit
const float FADE = 0.4;         // the last part of the rank limit, over which a spot fades into the glow

uniform vec2 crowding;  // the most spots in a pixel, and the longest footprint that the mesh resolves

// How many of the catalog's stars can be spots here. A long, thin footprint counts as a fatter one, which bounds the
// work of looking for stars in it.
float rank_limit(Beam beam) { return FIRST_TIER + 4.0 * PI * crowding.x / max(abs(sky_area(beam)), stretch2(beam) / 4.0 + 1e-18); }

// Falls to 0 towards the shadow's edge, where one pixel holds much of the sky.
float resolved(Beam beam) { return clamp(2.0 - 2.0 * sqrt(stretch2(beam)) / crowding.y, 0.0, 1.0); }

// The share of a star's light that goes into its spot: assets/star_glow.py has the rest.
float spot_share(Beam beam, float rank) { return resolved(beam) * clamp((1.0 - rank / rank_limit(beam)) / FADE, 0.0, 1.0); }

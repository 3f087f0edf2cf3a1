// One star that is sought in one cell, and the magnification of its image.
#include "common/prefix_sums.glsl"
#include "shade/stars/index.glsl"
#include "shade/stars/searches.glsl"
#include "shade/stars/star_cell.glsl"
#include "trace/view.glsl"

// A point source would be magnified without bound on a critical curve. Within about this many pixels it levels off.
const float SOURCE_SIZE = 0.35;

uniform sampler2D runs;
uniform sampler2D surveys;

struct Candidate {
    int cell_number;
    StarCell cell;
    vec3 star;     // its direction, on the axes of the traced rays
    float rank;
    float limit;   // on the ranks in its cell
    float parity;  // of the image that is sought, or 0 for either
    Search search;
};

// Where in its run a candidate is, from its number among that run's candidates.
int place_in_run(int groups, int number) {
    int group = (groups >> GROUPS) + 1, bits = groups & ((1 << GROUPS) - 1);
    for (; number >= group && bits != 0; number -= group) bits &= bits - 1;  // which clears the lowest that is set
    return group * (bits != 0 ? (floatBitsToInt(float(bits & -bits)) >> 23) - 127 : GROUPS) + number;
}

Candidate candidate_at(int index) {
    Source source = source_of(index);
    vec4 run = array_item(runs, source.item), survey = array_item(surveys, int(run.w));
    StarCell cell = star_cell(int(run.w));
    bool folded = cell.kind != SMOOTH;
    vec4 listed = array_item(index_entries, int(run.z) + place_in_run(int(run.y), folded ? source.place >> 1 : source.place));
    float parity = folded ? float(1 - 2 * (source.place & 1)) : 0.0;
    return Candidate(int(run.w), cell, listed.xyz * turn, listed.w, fitted_rank_limit(survey.z), parity, unpack_search(survey.w));
}

// The move in pixels, at most `longest`, that brings a beam's direction toward the star's.
vec2 newton_step(Beam beam, vec3 star, float longest) {
    vec2 move = pixels_for(beam, star * dot(star, beam.sky.xyz) - beam.sky.xyz);
    return move * min(1.0, longest / (length(move) + 1e-20));
}

// Times the share of the star's light that is not left to the glow.
float spot_magnification(Candidate candidate, Beam beam, vec2 pixel) {
    vec2 inverse = vec2(sky_area(beam), SOURCE_SIZE * candidate.search.slope) / pixel_solid_angle(lens, pixel);
    float magnification = inversesqrt(length(inverse * inverse) + 1e-12);
#ifdef MEASURED
    return magnification;  // A list of images has no glow to share the light with.
#else
    return magnification * spot_share(beam, widening(lens, pixel), candidate.rank);
#endif
}

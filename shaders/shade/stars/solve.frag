// Looks for the image of one candidate star in one cell, by Newton's method on the cell's patch of sky.
#include "common/prefix_sums.glsl"
#include "common/this_item.glsl"
#include "shade/stars/image.glsl"
#include "shade/stars/index.glsl"
#include "shade/stars/star_cell.glsl"

uniform sampler2D runs;
uniform sampler2D survey_searches;
uniform vec2 prominence;  // the share of the spots that are polished, and the spikes' length from which any spot is

layout(location = 0) out vec4 counts;  // whether it joins each list, then its entry in the index and its item in the survey
layout(location = 1) out vec4 image;   // x and y in pixels, the spot's magnification, and 1 / shift

const float ALWAYS_POLISHED = 32.0;  // ranks

void main() {
    Source source = source_of(this_item(), vec4(1.0, 0.0, 0.0, 0.0));
    vec4 run = array_item(runs, source.item), search = array_item(survey_searches, int(run.z));
    // In a folded cell, each star is sought once with each parity.
    bool folded = search.w >= 0.0;
    int side = source.place & 1, entry = int(run.y) + (folded ? source.place >> 1 : source.place);
    float parity = folded ? float(1 - 2 * side) : 0.0, start = folded ? float((int(search.w) >> (4 * side)) & 15) : 4.0;
    vec4 listed = array_item(index_entries, entry);
    float rank = listed.w, limit = fitted_rank_limit(search.y), row = floor((start + 0.5) / 3.0);
    vec3 star = listed.xyz * turn;
    StarCell cell = star_cell(int(search.x));
    vec2 place = vec2(start - 3.0 * row, row) - 1.0;
    Beam beam;
    int steps = 0;
    bool settled, gone;
    do {
        beam = beam_at(cell.rays, place, cell.spacing);
        vec2 move = newton_step(beam, star, 2.0 * cell.spacing);
        place += move / cell.spacing;
        // The noise of float32 shows at the narrowest fields of view.
        settled = length(move) < 0.01 * cell.spacing + 2e-7 * inversesqrt(stretch2(beam));
        gone = max(abs(place.x), abs(place.y)) > (folded ? 3.0 : 1.6) + overlap / cell.spacing || rank >= limit;
    } while (!settled && !gone && ++steps < 12);
    bool found = settled && max(abs(place.x), abs(place.y)) < 1.0 + overlap / cell.spacing
        && parity * sky_area(beam) >= 0.0 && dot(star, beam.sky.xyz) > 0.8;
    beam = beam_at(cell.rays, place, cell.spacing);
    vec2 pixel = cell.middle + cell.spacing * place;
    float magnification = spot_magnification(beam, pixel, search.z, rank), energy = energy_of(beam.sky);
    found = found && magnification > 0.0;
    float flux = array_item(star_lights, int(rank)).x * magnification * star_gain;
    bool prominent = rank < (prominence.x * limit + ALWAYS_POLISHED) * max(magnification, 1.0)
        || spike_length(flux, energy) > prominence.y;
    counts = vec4(float(found), float(found && prominent), float(entry), run.z);
    image = vec4(pixel, magnification, energy);
}

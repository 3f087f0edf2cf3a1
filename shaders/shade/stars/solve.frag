// Looks for the image of one candidate star in one cell, by Newton's method on the cell's patch of sky.
#include "common/this_item.glsl"
#include "shade/stars/spot_of.glsl"

void main() {
    Candidate candidate = candidate_at(this_item());
    vec4 rays[9];
    fetch_rays(cell_texel(candidate.cell_number), rays);
    bool folded = candidate.parity != 0.0, settled, gone;
    float spacing = candidate.cell.spacing, beyond = overlap / spacing;
    float start = !folded ? 4.0 : float(candidate.parity < 0.0 ? candidate.search.deepest.y : candidate.search.deepest.x);
    float row = floor((start + 0.5) / 3.0);
    vec2 place = vec2(start - 3.0 * row, row) - 1.0;
    Beam beam;
    int steps = 0;
    do {
        beam = beam_at(rays, place, spacing);
        vec2 move = newton_step(beam, candidate.star, 2.0 * spacing);
        place += move / spacing;
        // The noise of float32 shows at the narrowest fields of view.
        settled = length(move) < 0.01 * spacing + 2e-7 * inversesqrt(stretch2(beam));
        gone = max(abs(place.x), abs(place.y)) > (folded ? 3.0 : 1.6) + beyond || candidate.rank >= candidate.limit;
    } while (!settled && !gone && ++steps < 12);
    bool found = settled && max(abs(place.x), abs(place.y)) < 1.0 + beyond
        && candidate.parity * sky_area(beam) >= 0.0 && dot(candidate.star, beam.sky.xyz) > 0.8;
    write_spot(candidate, beam_at(rays, place, spacing), candidate.cell.middle + spacing * place, found);
}

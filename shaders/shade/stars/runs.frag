// For each run of the index that a cell's box touches: which of its stars are candidates for that cell.
#include "common/prefix_sums.glsl"
#include "common/this_item.glsl"
#include "shade/stars/cell_box.glsl"
#include "shade/stars/searches.glsl"

uniform sampler2D surveys;

out vec4 run;  // its candidates, the bits of its groups with their length above them, its first entry, and its cell

void main() {
    Source source = source_of(this_item());
    vec4 survey = array_item(surveys, source.item), rays[9];
    StarCell cell = star_cell(source.item);
    fetch_rays(cell_texel(source.item), rays);
    Box box = box_around(cell, rays);
    float limit = fitted_rank_limit(survey.z);
    ivec2 bands = bands_of(box, limit);
    int per_band = runs_in_a_band(box), band = bands.x + (source.place >> (per_band - 1));
    ivec2 entries = run_in(min(band, bands.y), box, per_band == 2 && (source.place & 1) == 0);
    // A lowered limit has other bands than the survey counted. Spare runs are empty, and the last takes all that remain.
    if (band > bands.y) entries.y = entries.x;
    else if (band < bands.y && source.place == int(survey.x) - 1) entries.y = int(array_item(index_bands, bands.y).z);

    Parallelogram around = parallelogram_around(cell, rays);
    mat2x3 axes = turn * around.axes;
    vec3 middle = turn * rays[4].xyz;
    int stars = entries.y - entries.x, group = clamp(int(ceil((float(stars) - 0.5) / float(GROUPS))), 1, LONGEST_GROUP);
    int sifted = min(stars, GROUPS * group), count = stars - sifted, bits = 0, bit = 1, k = 0, group_end = group;
    do {
        vec4 listed = array_item(index_entries, entries.x + k);
        vec2 place = (listed.xyz - middle) * axes;
        bool inside = all(greaterThan(place, around.sides.xz)) && all(lessThan(place, around.sides.yw));
        if (inside && k < sifted && listed.w < limit && (bits & bit) == 0) {
            bits |= bit;
            count += min(group_end, sifted) - (group_end - group);
        }
        if (++k == group_end) {
            bit <<= 1;
            group_end += group;
        }
    } while (k < sifted);
    // In a folded cell, each star is sought once with each parity.
    run = vec4(cell.kind == SMOOTH ? count : 2 * count, bits | (group - 1) << GROUPS, entries.x, source.item);
}

// For each run of the index that a cell's box touches: which entries it holds. Each is a candidate for that cell.
#include "common/prefix_sums.glsl"
#include "common/this_item.glsl"
#include "shade/stars/index.glsl"

uniform sampler2D survey_counts;  // the three results of survey.frag
uniform sampler2D survey_boxes;
uniform sampler2D survey_searches;

out vec4 run;  // its candidates, its first entry, and its item in the survey

void main() {
    Source source = source_of(this_item(), vec4(1.0, 0.0, 0.0, 0.0));
    vec4 counts = array_item(survey_counts, source.item), corners = array_item(survey_boxes, source.item);
    Box box = Box(corners.xy, corners.zw);
    ivec2 bands = bands_of(box, fitted_rank_limit(array_item(survey_searches, source.item).y));
    int per_band = runs_in_a_band(box), band = bands.x + (source.place >> (per_band - 1));
    ivec2 entries = run_in(min(band, bands.y), box, per_band == 2 && (source.place & 1) == 0);
    // A lowered limit has other bands than the survey counted. Spare runs are empty, and the last takes all that remain.
    if (band > bands.y) entries.y = entries.x;
    else if (band < bands.y && source.place == int(counts.x) - 1) entries.y = int(array_item(index_bands, bands.y).z);
    run = vec4(counts.z * float(entries.y - entries.x), float(entries.x), float(source.item), 0.0);
}

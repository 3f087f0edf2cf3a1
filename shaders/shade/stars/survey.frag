// For each of the sky's cells: how many of the brightest stars are sought in it, and how many runs of the index its
// patch of sky touches.
#include "common/this_item.glsl"
#include "shade/stars/cell_box.glsl"
#include "shade/stars/searches.glsl"
#include "trace/view.glsl"

uniform vec4 lit_area;     // A spot outside these corners lights the picture only with its spikes.
uniform float spiky_rank;  // The stars before it have spikes even where they are not magnified.
uniform sampler2D splits;  // the list of the sky's blocks, which says where it ran out of room
uniform float concentration;  // the most by which the catalog's stars are denser than their mean

// Where rays wind round the hole, a cell's patch can seem to fold, and so to have room for most of the catalog. No cell
// may ask for more than this many times its share of the candidates, or one would crowd out the whole picture's.
const float MAX_EXCESS = 16.0;

out vec4 survey;  // its runs, an estimate of its candidates, the rank limit, and what pack_search gives

void main() {
    int index = this_item();
    vec4 rays[9];
    StarCell cell = star_cell(index);
    fetch_rays(cell_texel(index), rays);
    float areas[9], limit = 0.0, least_area = 1e30;
    float least_widening = widening(lens, clamp(lens.center, cell.middle - cell.spacing, cell.middle + cell.spacing));
    bool escaped = true;
    EACH(j, 3) EACH(i, 3) {
        Beam beam = beam_at(rays, vec2(i - 1, j - 1), cell.spacing);
        areas[3 * j + i] = sky_area(beam);
        limit = max(limit, wanted_rank_limit(beam, least_widening));
        least_area = min(least_area, abs(areas[3 * j + i]));
        escaped = escaped && has_escaped(rays[3 * j + i]);
    }
    // The number of stars above some flux grows more slowly than the square of one over that flux.
    float magnification = max(pixel_solid_angle(lens, cell.middle) / (least_area + 1e-30), 1.0);
    bool outside = any(lessThan(cell.middle + cell.spacing, lit_area.xy)) || any(greaterThan(cell.middle - cell.spacing, lit_area.zw));
    if (outside && cell.kind == SMOOTH) limit = min(limit, FIRST_TIER + 1.5 * spiky_rank * min(magnification * magnification, 1e9));
    Parallelogram around = parallelogram_around(cell, rays);
    vec2 widths = around.sides.yw - around.sides.xz;
    float sky_share = widths.x * widths.y / (4.0 * PI * length(cross(around.axes[0], around.axes[1])) + 1e-20);
    float side = 2.0 * (cell.spacing + overlap);
    limit = min(limit, FIRST_TIER + MAX_EXCESS * crowding.x * side * side / (min(sky_share, 1.0) + 1e-30));
    Box box = box_around(cell, rays);
    ivec2 bands = bands_of(box, limit), middle_run = run_in((bands.x + bands.y) >> 1, box, false);
    // A cell that was split leaves its stars to the smaller cells, if there was room for them.
    bool searched = cell.kind == SPLIT ? escaped && float(index) >= array_item(splits, 0).y : cell.kind != EMPTY;
    float runs = searched ? float((bands.y - bands.x + 1) * runs_in_a_band(box)) : 0.0;
    float candidates = min(runs * float(middle_run.y - middle_run.x), concentration * min(limit, star_capacity.x) * sky_share);
    // An image of one parity is sought from the ray that lies deepest on its side of the critical curve.
    ivec2 deepest = ivec2(4);
    vec2 extremes = vec2(areas[4]);
    EACH(k, 9) {
        deepest = ivec2(areas[k] > extremes.x ? k : deepest.x, areas[k] < extremes.y ? k : deepest.y);
        extremes = vec2(max(extremes.x, areas[k]), min(extremes.y, areas[k]));
    }
    float slope = length(vec2(areas[5] - areas[3], areas[7] - areas[1])) / (2.0 * cell.spacing);
    survey = vec4(runs, cell.kind == SMOOTH ? candidates : 2.0 * candidates, limit, pack_search(Search(slope, deepest)));
}

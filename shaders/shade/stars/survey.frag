// For each cell in which stars are sought: the box on the catalog's sky that holds its patch, and the runs of the
// index that the box touches.
#include "common/this_item.glsl"
#include "shade/stars/index.glsl"
#include "shade/stars/star_cell.glsl"
#include "trace/splits.glsl"
#include "trace/view.glsl"

uniform vec4 lit_area;    // A spot outside these corners lights the picture only with its spikes.
uniform float spiky_rank;  // The stars before it have spikes even where they are not magnified.

layout(location = 0) out vec4 counts;  // its runs, an estimate of its candidates, and the parities that are sought
layout(location = 1) out vec4 bounding_box;
layout(location = 2) out vec4 search;  // the cell, the rank limit, the slope of sky_area, and where to start looking

// From the directions of 3x3 rays. Longitudes are bounded by their tangents, counted from the middle ray's.
Box box_around(vec3 directions[9]) {
    const float ROUNDING = 3e-7;
    vec2 middle = directions[4].xy, east = vec2(-middle.y, middle.x);
    float heights[9], tangents[9];
    bool around_pole = false;
    EACH(k, 9) {
        vec2 n = directions[k].xy;
        heights[k] = directions[k].z;
        tangents[k] = dot(n, east) / max(dot(n, middle), 1e-20);
        around_pole = around_pole || dot(n, middle) < 0.45 * length(n) * length(middle) + 1e-10;
    }
    vec2 z = bounds(heights, 0.25) + vec2(-ROUNDING, ROUNDING), tangent = bounds(tangents, 0.25) + 6.0 * vec2(-ROUNDING, ROUNDING);
    if (around_pole) return Box(z.y > -z.x ? vec2(z.x, 1.0) : vec2(-1.0, z.y), vec2(-1.0, 2.0));
    return Box(z, vec2(diamond_longitude(middle + tangent.x * east), diamond_longitude(middle + tangent.y * east)));
}

void main() {
    int index = source_of(this_item(), STAR_LIST).item;
    StarCell cell = star_cell(index);
    vec3 directions[9];
    float areas[9], limit = 0.0, least_area = 1e30;
    bool escaped = true;
    EACH(j, 3) EACH(i, 3) {
        Beam beam = beam_at(cell.rays, vec2(i - 1, j - 1) * (1.0 + overlap / cell.spacing), cell.spacing);
        directions[3 * j + i] = turn * beam.sky.xyz / (length(beam.sky.xyz) + 1e-20);
        areas[3 * j + i] = sky_area(beam);
        limit = max(limit, wanted_rank_limit(beam));
        least_area = min(least_area, abs(areas[3 * j + i]));
        escaped = escaped && has_escaped(cell.rays[3 * j + i]);
    }
    // The number of stars above some flux grows more slowly than the square of one over that flux.
    float magnification = max(pixel_solid_angle(lens, cell.middle) / (least_area + 1e-30), 1.0);
    bool outside = any(lessThan(cell.middle + cell.spacing, lit_area.xy)) || any(greaterThan(cell.middle - cell.spacing, lit_area.zw));
    if (outside && cell.kind == SMOOTH) limit = min(limit, FIRST_TIER + 1.5 * spiky_rank * min(magnification * magnification, 1e9));
    Box box = box_around(directions);
    ivec2 bands = bands_of(box, limit), middle_run = run_in((bands.x + bands.y) >> 1, box, false);
    // A cell that was split leaves its stars to the smaller cells.
    bool searched = cell.kind != SPLIT || (escaped && !had_room(index, SPLIT));
    float runs = searched ? float((bands.y - bands.x + 1) * runs_in_a_band(box)) : 0.0;
    float parities = cell.kind == SMOOTH ? 1.0 : 2.0;
    counts = vec4(runs, runs * parities * float(middle_run.y - middle_run.x), parities, 0.0);
    bounding_box = vec4(box.heights, box.longitudes);
    // An image of one parity is sought from the ray that lies deepest on its side of the critical curve.
    ivec2 deepest = ivec2(4);
    vec2 extremes = vec2(areas[4]);
    EACH(k, 9) {
        deepest = ivec2(areas[k] > extremes.x ? k : deepest.x, areas[k] < extremes.y ? k : deepest.y);
        extremes = vec2(max(extremes.x, areas[k]), min(extremes.y, areas[k]));
    }
    float slope = length(vec2(areas[5] - areas[3], areas[7] - areas[1])) / (2.0 * (cell.spacing + overlap));
    search = vec4(float(index), limit, slope, cell.kind == SMOOTH ? -1.0 : float(deepest.x + 16 * deepest.y));
}

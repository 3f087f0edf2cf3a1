// For each cell: the box on the catalog's sky that holds its patch, and what solve.frag needs to know of it.
#include "shade/stars/cells.glsl"
#include "common/math.glsl"

uniform float overlap;  // how far past its sides a cell looks for images, in pixels

layout(location = 0) out vec4 box;    // the least and most z, then the first longitude and the span, in turns
layout(location = 1) out vec4 facts;  // the rank limit, the slope of sky_area, and where to start looking

void main() {
    Cell cell = read_cell(cell_index(ivec2(gl_FragCoord.xy)));
    float heights[9], longitudes[9], areas[9], ranks = 0.0, nearest = 1.0;
    vec3 middle = turn * cell.rays[4].xyz;
    EACH(j, 3) EACH(i, 3) {
        Beam beam = beam_at(cell.rays, vec2(i - 1, j - 1) * (1.0 + overlap / cell.spacing), cell.spacing);
        vec3 n = turn * normalize(beam.sky.xyz);
        heights[3 * j + i] = n.z;
        longitudes[3 * j + i] = atan(middle.x * n.y - middle.y * n.x, dot(middle.xy, n.xy) + 1e-20) / TAU;
        areas[3 * j + i] = sky_area(beam);
        ranks = max(ranks, rank_limit(beam));
        nearest = min(nearest, length(n.xy));
    }
    vec2 z = bounds(heights, 0.25) + vec2(-3e-7, 3e-7), around = bounds(longitudes, 0.25) + vec2(-3e-7, 3e-7);
    box = vec4(z, fract(atan(middle.y, middle.x + 1e-20) / TAU + around.x), around.y - around.x);
    if (box.w > 0.35 || nearest < 1e-5) {  // a pole may lie inside
        bool north = z.y > -z.x;
        box = vec4(north ? z.x : -1.0, north ? 1.0 : z.y, 0.0, 1.0);
    }
    // An image of one parity is sought from the corner that lies deepest on its side of the critical curve.
    int best = 4;
    EACH(k, 9) if (cell.parity * areas[k] > cell.parity * areas[best]) best = k;
    float slope = length(vec2(areas[5] - areas[3], areas[7] - areas[1])) / (2.0 * (cell.spacing + overlap));
    facts = vec4(1.1 * ranks, slope, best % 3 - 1, best / 3 - 1);
}

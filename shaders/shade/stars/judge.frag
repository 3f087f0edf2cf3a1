// Judges each cell of the stars' mesh: does its patch place a star well enough, and can it hold two images of one?
#include "trace/block.glsl"
#include "shade/stars/crowding.glsl"

uniform sampler2D sky;
uniform bool finest;      // no smaller cells follow
uniform float tolerance;  // of an image's place, in pixels

out vec4 verdict;

const float EMPTY = 0.0, PLAIN = 1.0, FOLDED = 2.0, ROUGH = 3.0;

void main() {
    choose_cell();
    gather(sky);
    vec4 rays[9];
    float margins[9], areas[9], shortest = 1e30, longest = 0.0;
    EACH(j, 3) EACH(i, 3) rays[3 * j + i] = NODE(i, j);
    Beam widest = beam_at(rays, vec2(0.0), spacing);
    float middle = stretch2(widest);
    EACH(j, 3) EACH(i, 3) {
        Beam beam = beam_at(rays, vec2(i - 1, j - 1), spacing);
        margins[3 * j + i] = escape_margin(camera, node_ray(i, j));
        areas[3 * j + i] = sky_area(beam);
        shortest = min(shortest, stretch2(beam));
        longest = max(longest, stretch2(beam));
        if (abs(sky_area(beam)) > abs(sky_area(widest))) widest = beam;
    }
    float across = 0.0, down = 0.0;
    EACH(k, 3) {
        across = max(across, length(pixels_for(widest, third_across(k).xyz)));
        down = max(down, length(pixels_for(widest, third_down(k).xyz)));
    }
    // The tracer's own noise, which finer tracing cannot remove.
    float noise = 5e-7 * sqrt(longest) / (abs(sky_area(widest)) + 1e-30);
    bool close = PARABOLA_ERROR * (across + down) < tolerance + noise && longest * spacing * spacing < 0.4;
    vec2 area = bounds(areas, 0.25) * sign(sky_area(widest));
    float kind = min(area.x, area.y) < 0.1 * max(area.x, area.y) ? FOLDED : PLAIN;
#ifdef FLAT
    kind = close || finest ? kind : ROUGH;  // the ball hides stars pixel by pixel
#else
    vec2 margin = bounds(margins, 1.0);
    bool lit = true, lit_around = true;
    EACH(k, 9) lit = lit && rays[k].w > 0.0;
    EACH(k, 16) lit_around = lit_around && nodes[k].w > 0.0;
    if (finest) kind = lit && middle < 3.0 * crowding.y * crowding.y ? kind : EMPTY;
    else if (!(close && lit_around && margin.x > 0.0)) kind = ROUGH;
    if (margin.y < 0.0 || (lit && margin.x > 0.0 && shortest > crowding.y * crowding.y)) kind = EMPTY;
#endif
    verdict = vec4(kind / 255.0);
}

// Decides whether a cell's patch of sky places a star well enough, and whether it can hold two images of one.
//
// The picture may be wrong by a share of a footprint's longer side, but a star must be right in pixels, in every
// direction. So the stars are a layer of their own in the grid, which is split further near the critical curves.
#include "trace/cell_rays.glsl"
#include "trace/patch.glsl"

uniform float star_tolerance;  // of an image's place, in pixels
uniform float finest_star_cell;  // in pixels. A footprint longer than 1 / this many radians holds only glow.
uniform float star_reach;      // how far outside the picture an image can be and still light it, in pixels

// Toward a panorama's poles, the spots of stars are drawn out sideways.
bool within_star_reach(Square cell, vec2 picture) {
    float latitude = max(abs(on_film(lens, cell.corner).y), abs(on_film(lens, cell.corner + cell.size).y));
    float widest = projects_as(lens, EQUIRECT) ? 1.0 / max(cos(min(latitude, 1.57)), 1.0 / MAX_WIDENING) : 1.0;
    vec2 reach = star_reach * vec2(widest, 1.0);
    return all(greaterThan(cell.corner + cell.size, -reach)) && all(lessThan(cell.corner, picture + reach));
}

// `to_shadow` has the least and greatest shadow_distance in the cell.
int classify_stars(Nodes nodes, float spacing, vec2 to_shadow) {
    vec4 rays[9];
    float areas[9], shortest = 1e30, longest = 0.0, resolved = 1.0 / (finest_star_cell * finest_star_cell);
    EACH(j, 3) EACH(i, 3) rays[3 * j + i] = NODE(i, j);
    Beam widest = beam_at(rays, vec2(0.0), spacing);
    float middle = stretch2(widest);
    EACH(j, 3) EACH(i, 3) {
        Beam beam = beam_at(rays, vec2(i - 1, j - 1), spacing);
        areas[3 * j + i] = sky_area(beam);
        shortest = min(shortest, stretch2(beam));
        longest = max(longest, stretch2(beam));
        if (abs(sky_area(beam)) > abs(sky_area(widest))) widest = beam;
    }
    float across = 0.0, down = 0.0;
    EACH(k, 3) {
        across = max(across, length(pixels_for(widest, third_across(nodes, k).xyz)));
        down = max(down, length(pixels_for(widest, third_down(nodes, k).xyz)));
    }
    // The tracer's own noise, which finer tracing cannot remove.
    float noise = 5e-7 * sqrt(longest) / (abs(sky_area(widest)) + 1e-30);
    bool close = PARABOLA_ERROR * (across + down) < star_tolerance + noise && longest * spacing * spacing < 0.4;
    bool finest = 2.0 * spacing <= finest_star_cell;
    vec2 area = bounds(areas, 0.25) * sign(sky_area(widest));
    int usable = min(area.x, area.y) < 0.1 * max(area.x, area.y) ? FOLDED : SMOOTH;
#if defined(FLAT) && !defined(HORIZON)
    return close || finest ? usable : SPLIT;  // The ball hides stars pixel by pixel.
#else
    bool escaped = true, escaped_around = true;
    EACH(k, 9) escaped = escaped && has_escaped(rays[k]);
    EACH(k, 16) escaped_around = escaped_around && has_escaped(nodes.at[k]);
    if (to_shadow.y < 0.0 || (escaped && to_shadow.x > 0.0 && shortest > resolved)) return EMPTY;
    if (finest) return escaped && middle < 3.0 * resolved ? usable : EMPTY;
    return close && escaped_around && to_shadow.x > 0.0 ? usable : SPLIT;
#endif
}

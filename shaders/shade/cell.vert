// Draws one square of the adaptive grid as a point sprite. There is a vertex for every square that the grid has room
// for, and those that have nothing to draw in this layer are put outside the picture.
//
// For a smooth cell, it reads the 3x3 rays and hands the fragment shader the biquadratic through them, so that
// upscaling costs no texture reads at all. With TRACED, the square is a block that has a ray for every pixel.
#include "common/item_range.glsl"
#include "shade/biquadratic.glsl"
#include "trace/cells.glsl"
#include "trace/splits.glsl"
#ifdef SKY
#include "shade/sky_filter.glsl"
#include "trace/patch.glsl"
#endif

uniform sampler2D squares;
uniform int layer;  // If it is negative, every block is drawn.
uniform sampler2D transfer;  // that layer of the transfer texture
uniform int column_bits;
uniform vec4 viewport;  // in pixels
uniform mat3 turn;      // rays are traced from azimuth 0

#if defined(SKY) && defined(WORMHOLE)
#include "trace/view.glsl"
uniform float sky_side;  // +1 while the near side's sky is drawn, and -1 for the far side's

// Whether any of a square may show that sky.
bool shows_side(Square square) {
    float distances[9];
    EACH(k, 9) distances[k] = sky_side * shadow_distance_at(square.corner + 0.5 * square.size * vec2(k % 3, k / 3));
    return bounds(distances, 1.0).y > 0.0;
}
#endif

#ifdef CELLS
flat out vec3 cell_square;  // for shade/false_color.frag
#endif

#ifdef TRACED
uniform int side;  // the rays along a block's side
flat out vec2 to_texel;
flat out vec2 first_texel;
#else
flat out vec2 middle;    // in pixels
flat out vec4 terms[9];  // of x^i y^j at [3j + i], with x and y in pixels from the middle

#ifdef SKY
flat out vec4 cell_taps;  // shade/sky.frag explains these
flat out vec3 tap_size_plane;
flat out float escape_middle;
flat out vec2 escape_slopes;
#ifdef STARS
uniform sampler2D red_glow;  // from shade/stars/cell_glow.frag
uniform sampler2D green_glow;
uniform sampler2D blue_glow;
flat out mat3x4 glow_terms;
#endif

void plan_sky(int index, vec4 rays[9], float size, bool smooth_cell) {
    Taps taps = plan_sky_taps(terms[1].xyz, terms[3].xyz);
    SkyTaps center = sky_taps(taps, terms[0].xyz, terms[1].xyz, terms[3].xyz);
    vec4 sides;  // the taps' sizes at the middle of the left, right, top and bottom side
    EACH(k, 4) {
        Beam beam = beam_at(rays, vec2(k < 2 ? 2 * k - 1 : 0, k < 2 ? 0 : 2 * k - 5), 0.5 * size);
        sides[k] = sky_taps(taps, beam.sky.xyz, beam.dx, beam.dy).log_size2;
    }
    cell_taps = vec4(center.stride, center.count);
    tap_size_plane = vec3(0.5 * center.log_size2 + dot(sides, vec4(0.125)), (sides.yw - sides.xz) / size);
    escape_middle = terms[0].w;
    escape_slopes = smooth_cell ? vec2(0.0) : vec2(terms[1].w, terms[3].w);
#ifdef STARS
    glow_terms = mat3x4(array_item(red_glow, index), array_item(green_glow, index), array_item(blue_glow, index));
#endif
}
#endif

// A cell that could not be split may have rays that ended in the hole or missed the disk's plane. Each of those takes
// the mean of the others, so that the cell is coarse but not missing. The sky's last number still marks the shadow.
// Returns how many of the rays were usable.
float fill_gaps(inout vec4 rays[9]) {
    bool usable[9];
    vec4 sum = vec4(0.0);
    float count = 1e-9;
    EACH(k, 9) {
        usable[k] = layer == SKY_LAYER ? has_escaped(rays[k]) : rays[k].z != 0.0;
        sum += usable[k] ? rays[k] : vec4(0.0);
        count += float(usable[k]);
    }
    vec4 mean = sum / count;
    EACH(k, 9) if (!usable[k] && count > 0.5) rays[k] = vec4(mean.xyz, layer == SKY_LAYER ? rays[k].w : mean.w);
    return count;
}
#endif

void main() {
    int count = item_range().y, index = max(min(gl_VertexID, count - 1), 0);
    Square square = square_at(squares, index);
    vec2 center = square.corner + 0.5 * square.size;
#ifdef TRACED
    bool drawn = layer < 0 || class_of(square, max(layer, 0)) == PER_PIXEL;
#if defined(SKY) && defined(WORMHOLE)
    drawn = drawn && shows_side(square);
#endif
    first_texel = vec2(block_texel(index, side, column_bits));
    to_texel = first_texel - square.corner;
#else
    int kind = class_of(square, layer);
    bool drawn = kind == SMOOTH || (kind != EMPTY && !had_room(index, kind));
    middle = center;
    vec4 rays[9], fitted[9];
    ivec2 first = cell_texel(index, column_bits);
    EACH(k, 9) rays[k] = texelFetch(transfer, first + ivec2(k % 3, k / 3), 0);
#if defined(SKY) && defined(WORMHOLE)
    drawn = drawn && sky_side * rays[4].w > 0.0;
#elif !defined(WORMHOLE)
    // The disk's later images are thin by the shadow's edge. From a few rays they would be spread into bright squares.
    if (kind != SMOOTH) drawn = (fill_gaps(rays) > 4.5 || layer < 2) && layer < 3 && drawn;
#endif
    EACH(k, 9) rays[k].xyz = turn * rays[k].xyz;
    fit_biquadratic(square.size, rays, fitted);
    terms = fitted;
#ifdef SKY
    plan_sky(index, rays, square.size, kind == SMOOTH);
#endif
#endif
#ifdef CELLS
    cell_square = vec3(center, square.size);
#endif
    gl_PointSize = square.size;
    gl_Position = drawn && gl_VertexID < count ? vec4(2.0 * (center - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}

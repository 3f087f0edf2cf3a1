// Draws one square of the adaptive grid as a point sprite. There is a vertex for every square that the grid has room
// for, and those that have nothing to draw are put outside the picture.
//
// For a smooth cell, it reads the 3x3 rays and hands the fragment shader the biquadratic through them, so that
// upscaling costs no texture reads at all. With TRACED, the square is a block that has a ray for every pixel.
#include "common/item_range.glsl"
#include "shade/biquadratic.glsl"
#include "trace/cells.glsl"
#ifdef SKY
#include "shade/sky_filter.glsl"
#include "trace/patch.glsl"
#endif
#ifdef STARS
#include "shade/stars/glow.glsl"
#endif

uniform int layer;      // 0 for the sky, or the number of the disk's image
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
flat out vec2 to_texel;
flat out vec2 first_texel;
#else
uniform ivec2 list_headers;  // in `range_counts`: those of the layer's split blocks, and of its blocks with a ray for every pixel
flat out vec2 middle;    // in pixels
flat out vec4 terms[9];  // of x^i y^j at [3j + i], with x and y in pixels from the middle

#ifdef SKY
flat out vec4 cell_taps;  // shade/sky.frag explains these
flat out vec3 tap_size_plane;
#if defined(STARS) && defined(PINHOLE_ONLY)
flat out vec4 glow_terms;
flat out vec2 glow_color;

// The stars' glow is so smooth that its values at the four corners will do, with one color for the cell.
void plan_glow(vec4 rays[9], float reach, bool drawn) {
    vec4 sum = vec4(0.0);
    vec3 color = vec3(1e-30);
    int k = 0;
    do {
        vec2 corner = 2.0 * vec2(k & 1, k >> 1) - 1.0;
        vec3 light = 0.25 * star_glow(beam_at(rays, corner, reach), middle + reach * corner);
        color += light;
        sum += (light.r + light.g + light.b) * vec4(1.0, corner / reach, corner.x * corner.y / (reach * reach));
    } while (drawn && ++k < 4);
    glow_terms = sum;
    glow_color = color.rb / (color.r + color.g + color.b);
}
#endif

void plan_sky(vec4 rays[9], float size) {
    Taps taps = plan_sky_taps(terms[1].xyz, terms[3].xyz);
    SkyTaps center = sky_taps(taps, terms[0].xyz, terms[1].xyz, terms[3].xyz);
    vec4 sides;  // the taps' sizes at the middle of the left, right, top and bottom side
    EACH(k, 4) {
        Beam beam = beam_at(rays, vec2(k < 2 ? 2 * k - 1 : 0, k < 2 ? 0 : 2 * k - 5), 0.5 * size);
        sides[k] = sky_taps(taps, beam.sky.xyz, beam.dx, beam.dy).log_size2;
    }
    cell_taps = vec4(center.stride, center.count);
    tap_size_plane = vec3(0.5 * center.log_size2 + dot(sides, vec4(0.125)), (sides.yw - sides.xz) / size);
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
        usable[k] = layer == 0 ? has_escaped(rays[k]) : rays[k].z != 0.0;
        sum += usable[k] ? rays[k] : vec4(0.0);
        count += float(usable[k]);
    }
    vec4 mean = sum / count;
    EACH(k, 9) if (!usable[k] && count > 0.5) rays[k] = vec4(mean.xyz, layer == 0 ? rays[k].w : mean.w);
    return count;
}
#endif

void main() {
    int count = item_range().y, index = max(min(gl_VertexID, count - 1), 0);
    Square square = square_at(index);
#ifdef PHOTON_RING
    square.size = floor(square.size);  // see trace/ring_lines.glsl
#endif
    vec2 center = square.corner + 0.5 * square.size;
#ifdef TRACED
    bool drawn = true;
#if defined(SKY) && defined(WORMHOLE)
    drawn = shows_side(square);
#endif
    first_texel = vec2(block_texel(index));
    to_texel = first_texel - square.corner;
#else
    // The grid has a fixed capacity. A cell that asks for more rays after it is full is drawn as it is.
    int kind = class_of(square, PICTURE);
    float cutoff = array_item(range_counts, (kind == SPLIT ? list_headers.x : list_headers.y) + 1).y;
    bool drawn = kind == SMOOTH || (kind != EMPTY && float(index) >= cutoff);
    middle = center;
    vec4 rays[9], fitted[9];
    fetch_rays(cell_texel(index), rays);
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
    plan_sky(rays, square.size);
#endif
#if defined(SKY) && defined(STARS) && defined(PINHOLE_ONLY)
    plan_glow(rays, 0.5 * square.size, drawn && gl_VertexID < count);
#endif
#endif
#ifdef CELLS
    cell_square = vec3(center, square.size);
#endif
    gl_PointSize = square.size;
    gl_Position = drawn && gl_VertexID < count ? vec4(2.0 * (center - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}

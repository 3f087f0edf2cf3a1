// Draws one square cell of the picture as a point sprite. For a smooth cell, it reads the 3x3 rays and hands
// the fragment shader the biquadratic through them, so that upscaling costs no texture reads at all.
#include "common/footprint.glsl"
#ifdef STARS
#include "shade/stars/glow.glsl"
#endif

layout(location = 0) in vec4 cell;  // its top left corner in pixels, and its first texel in the transfer texture

uniform float size;     // of a cell, in pixels
uniform vec4 viewport;  // in pixels
uniform vec2 mirror;    // the row drawn is mirror.x * the row traced + mirror.y
uniform sampler2D transfer;
uniform mat3 turn;      // rays are traced from azimuth 0

#ifdef TRACED
flat out vec2 to_texel;
flat out vec2 first_texel;
#else
uniform vec2 filtering;  // the finest detail, and the most taps: see plan_taps
flat out vec3 cell_taps;
flat out vec2 middle;
flat out vec4 terms[9];  // of x^i y^j at [3j + i], with x and y in pixels from the middle
#ifdef STARS
flat out vec3 corner_glows[4];
#endif

vec4 node(int i, int j) {
    vec4 value = texelFetch(transfer, ivec2(cell.zw) + ivec2(i, mirror.x > 0.0 ? j : 2 - j), 0);
    return vec4(turn * value.xyz, value.w);
}

void parabola(vec4 before, vec4 at, vec4 after, out vec4 c0, out vec4 c1, out vec4 c2) {
    c0 = at;
    c1 = (after - before) / size;
    c2 = ((after - at) + (before - at)) * (2.0 / (size * size));
}
#endif

void main() {
    gl_PointSize = size;
    vec2 center = cell.xy + 0.5 * size;
    center.y = mirror.x * center.y + mirror.y;
    gl_Position = vec4(2.0 * (center - viewport.xy) / viewport.zw - 1.0, 0.0, 1.0);
#ifdef TRACED
    to_texel = cell.zw - cell.xy;
    first_texel = cell.zw;
#else
    middle = center;
    vec4 rays[9], rows[9];
    for (int k = 0; k < 9; k++) rays[k] = node(k % 3, k / 3);
    for (int j = 0; j < 3; j++) parabola(rays[3 * j], rays[3 * j + 1], rays[3 * j + 2], rows[3 * j], rows[3 * j + 1], rows[3 * j + 2]);
    for (int i = 0; i < 3; i++) parabola(rows[i], rows[3 + i], rows[6 + i], terms[i], terms[3 + i], terms[6 + i]);
    Taps taps = plan_taps(terms[1].xyz, terms[3].xyz, filtering.x, filtering.y);
    cell_taps = vec3(taps.along, taps.count);
#ifdef STARS
    for (int k = 0; k < 4; k++) {
        vec2 corner = 2.0 * vec2(k & 1, k >> 1) - 1.0;
        corner_glows[k] = star_glow(beam_at(rays, corner, 0.5 * size), center + 0.5 * size * corner);
    }
#endif
#endif
}

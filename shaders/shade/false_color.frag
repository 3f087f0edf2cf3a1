// Colors the sky, or one image of the disk, by a quantity rather than by its light: see gpu/passes/false_color.py.
#include "shade/upscale_slopes.glsl"
#include "shade/shadow_edge.glsl"
#include "shade/palette.glsl"
#include "common/math.glsl"

uniform int layer;  // 0 for the sky, or the number of the disk's image
uniform float dimming;

#ifdef CELLS
flat in vec3 cell_square;  // the middle and the size of the cell, in pixels
#endif

out vec4 color;

void main() {
    vec4 value = upscaled();
    float u = hit_u(disk, value), du = length(vec2(dFdx(u), dFdy(u))) + 1e-9;
    float covered = layer > 0 ? float(value.z != 0.0) * disk_coverage(disk, u, without_jump(u, du)) : 1.0;
    float escaped = escaped_share(1.0);
#ifdef WORMHOLE
    escaped = 1.0;  // Both sides have a sky.
    value.w = energy_of(value);
#endif
#if defined(SWEEP)
    float quantity = layer > 0 ? float(layer) - 0.5 : has_escaped(value) ? value.w / PI : 9.0;  // w is the swept angle
#elif defined(STEPS)
    float quantity = log2(max(abs(value.w), 1.0));  // w is the number of steps
#elif defined(CELLS) && defined(TRACED)
    float quantity = 0.0;
#elif defined(CELLS)
    float quantity = log2(0.5 * cell_square.z);  // A cell has rays at its edges and at its middle.
#elif defined(MAGNIFICATION)
    // By the shadow the critical curves are too thin to draw, and all between them is faint.
    Beam beam = upscaled_beam();
    float quantity = escaped < 1.0 || stretch2(beam) > 0.01 ? -20.0 : log2(pixel_solid_angle(lens, gl_FragCoord.xy) / (abs(sky_area(beam)) + 1e-30) + 1e-30);
#else
    float quantity = log2(abs(layer > 0 ? value.z : 1.0 / value.w) + 1e-30);
#endif
    float at = palette_place(quantity);
#ifdef SWEEP
    at = whole_order(at);
#endif
    vec3 shade = palette_color(at);
#ifdef CELLS
    vec2 from_middle = abs(gl_FragCoord.xy - cell_square.xy);
    if (cell_square.z >= 4.0 && max(from_middle.x, from_middle.y) > 0.5 * cell_square.z - 1.0) shade *= 0.6;  // its outline
#endif
#ifdef FLAT
    if (layer == 0 || behind_ball(camera, value)) covered *= escaped;
#else
    if (layer == 0) covered = escaped;
#endif
    color = covered * vec4(dimming * shade, 1.0);
}

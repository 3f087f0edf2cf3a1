// The change of the transfer's direction across this pixel, taken at the pixel's center. dFdx and dFdy will not do
// where the slopes themselves are shown: they are half a pixel off, and a GPU may share one value among 2x2 pixels.
#include "shade/upscale.glsl"
#include "trace/patch.glsl"

#ifdef TRACED
uniform ivec4 block_layout;  // see trace/cells.glsl
flat in vec2 first_texel;

// The slope of the parabola through the three nearest rays along `axis`. The texels beyond a block's edge belong to
// another part of the picture, so at an edge all three are on one side. A block only two rays wide gives a line.
vec3 traced_slope(ivec2 axis) {
    ivec2 texel = ivec2(gl_FragCoord.xy + to_texel), in_block = (texel - ivec2(first_texel + 0.5)) * axis;
    int side = block_layout.x, here = in_block.x + in_block.y, start = clamp(here - 1, 0, max(side - 3, 0));
    texel += (start - here) * axis;
    vec3 first = texelFetch(transfer, texel, 0).xyz, second = texelFetch(transfer, texel + axis, 0).xyz;
    vec3 rise = second - first;
    vec3 bend = side > 2 ? texelFetch(transfer, texel + 2 * axis, 0).xyz - second - rise : vec3(0.0);
    return turn * (rise + (float(here - start) - 0.5) * bend);
}

Beam upscaled_beam() { return Beam(upscaled(), traced_slope(ivec2(1, 0)), traced_slope(ivec2(0, 1))); }
#else
// The derivatives of the cell's biquadratic.
Beam upscaled_beam() {
    vec2 p = gl_FragCoord.xy - middle.xy;
    vec4 dx = terms[1] + p.y * (terms[4] + p.y * terms[7]) + 2.0 * p.x * (terms[2] + p.y * (terms[5] + p.y * terms[8]));
    vec4 dy = terms[3] + p.x * (terms[4] + p.x * terms[5]) + 2.0 * p.y * (terms[6] + p.x * (terms[7] + p.x * terms[8]));
    return Beam(upscaled(), dx.xyz, dy.xyz);
}
#endif

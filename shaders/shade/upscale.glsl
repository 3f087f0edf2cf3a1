// The transfer value at this pixel, inside a cell drawn by shade/cell.vert.
#include "trace/sky_texel.glsl"

#ifdef TRACED
uniform sampler2D transfer;
uniform mat3 turn;
flat in vec2 to_texel;

vec4 upscaled() {
    vec4 value = texelFetch(transfer, ivec2(gl_FragCoord.xy + to_texel), 0);
    return vec4(turn * value.xyz, value.w);
}
#else
flat in vec2 middle;
flat in vec4 terms[9];

vec4 upscaled() {
    vec2 p = gl_FragCoord.xy - middle;
    return terms[0] + p.x * (terms[1] + p.x * terms[2])
        + p.y * (terms[3] + p.x * (terms[4] + p.x * terms[5]) + p.y * (terms[6] + p.x * (terms[7] + p.x * terms[8])));
}
#endif

// Enlarges the last coarse level of gpu/passes/marching.py twofold. What is kept of this level is already smooth, so a
// parabola along each axis is enough, and it takes 6 texels where double.frag takes 12.
#include "post/tonemap.glsl"
#include "shade/volume/level.glsl"

uniform sampler2D coarse;  // its margin keeps every tap inside it
uniform vec2 placing;      // texel t lies at placing + t / 2 in the coarse level

out vec4 color;

vec4 tap(ivec2 texel) { return color_of(texelFetch(coarse, texel, 0)); }

void main() {
    vec2 at = placing + 0.5 * gl_FragCoord.xy;
    ivec2 nearest = ivec2(at), toward = 2 * (ivec2(2.0 * at) & 1) - 1, x = ivec2(toward.x, 0), y = ivec2(0, toward.y);
    vec4 here = tap(nearest), ahead = tap(nearest + x) + tap(nearest + y), behind = tap(nearest - x) + tap(nearest - y);
    vec4 bilinear = 9.0 / 16.0 * here + 3.0 / 16.0 * ahead + 1.0 / 16.0 * tap(nearest + toward);
    vec4 sum = bilinear - 3.0 / 32.0 * (ahead + behind - 4.0 * here);
    color = clamp(sum, 0.5 * bilinear, vec4(min(2.0 * bilinear.rgb, BRIGHTEST), 1.0));  // no dark fringes beside bright gas
}

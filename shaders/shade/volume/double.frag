// Enlarges a level of gpu/passes/marching.py twofold, by Catmull and Rom's cubic less its four corners.
#include "post/tonemap.glsl"
#include "shade/volume/level.glsl"

uniform sampler2D coarse;
uniform vec2 placing;  // texel t lies at placing + t / 2 in the coarse level

out vec4 color;

const float NEAR = 111.0 / 128.0, FAR = 29.0 / 128.0, BEHIND = -9.0 / 128.0, BEYOND = -3.0 / 128.0;  // a quarter of the way

vec4 tap(ivec2 texel) { return color_of(texelFetch(coarse, clamp(texel, ivec2(0), textureSize(coarse, 0) - 1), 0)); }

void main() {
    vec2 at = placing + 0.5 * gl_FragCoord.xy;
    ivec2 nearest = ivec2(at), toward = ivec2(sign(fract(at) - 0.5)), x = ivec2(toward.x, 0), y = ivec2(0, toward.y);
    vec4 center = (NEAR * NEAR * tap(nearest) + NEAR * FAR * (tap(nearest + x) + tap(nearest + y)) + FAR * FAR * tap(nearest + toward))
        / ((NEAR + FAR) * (NEAR + FAR));
    vec4 behind = NEAR * (tap(nearest - x) + tap(nearest - y)) + FAR * (tap(nearest - x + y) + tap(nearest - y + x));
    vec4 beyond = NEAR * (tap(nearest + 2 * x) + tap(nearest + 2 * y)) + FAR * (tap(nearest + toward + x) + tap(nearest + toward + y));
    vec4 sum = (1.0 - 2.0 * (BEHIND + BEYOND)) * center + (BEHIND * behind + BEYOND * beyond) / (NEAR + FAR);
    color = clamp(sum, 0.5 * center, vec4(min(2.0 * center.rgb, BRIGHTEST), 1.0));  // no dark fringes beside bright gas
    color = pack_level(color, landmark_of(texelFetch(coarse, nearest, 0)));
}

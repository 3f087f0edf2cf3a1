// Shades the sky. With TONEMAP nothing else is in the picture, and it goes straight to the display.
#include "shade/upscale.glsl"
#include "shade/shadow_edge.glsl"
#include "shade/blackbody.glsl"
#include "post/tonemap.glsl"
#include "shade/horizon_grid.glsl"
#include "shade/sky_filter.glsl"
#ifdef STARS
#include "shade/stars/upscaled_glow.glsl"
#endif

uniform samplerCube sky;
uniform sampler2D starlight;  // the stars' spots, already shifted
uniform float face;  // the cube's size in texels
uniform float gain;
uniform mat3 sky_turn;      // multiplied from the right, undoes the part of `turn` that places the sky's picture
uniform float pixel;  // the width that a sample stands for: less than 1 when several are averaged

out vec4 color;

void main() {
    vec4 value = upscaled();
    vec3 direction = value.xyz, dx = pixel * dFdx(direction), dy = pixel * dFdy(direction);
    float lit = step(0.0, value.w);  // the part of the pixel that lies outside the shadow
    vec3 behind = vec3(0.0);
#ifdef HORIZON
    behind = horizon_grid(normalize(direction * sky_turn), dx * sky_turn, dy * sky_turn);
#endif
#ifdef TRACED
    lit = lit_share(pixel);
#ifndef FLAT
    // The whole sky crowds into the shadow's edge, again and again, so a pixel there shows its average.
    if (value.w <= 0.0) direction = vec3(0.0, 0.0, 1.0);
    if (lit < 1.0) { dx = vec3(3.0, 0.0, 0.0); dy = vec3(0.0, 3.0, 0.0); }
#endif
#endif
    vec3 light = gain * filtered_sky(sky, face, direction, dx, dy, pixel_taps(dx, dy));
#ifdef STARS
    light += upscaled_glow(Beam(vec4(direction, 0.0), dx / pixel, dy / pixel));
#endif
#ifdef SHIFTED
    light = shifted(light, shown_shift(-log2(abs(value.w)), log_gravity));
#endif
#ifdef STARS
    light += texelFetch(starlight, ivec2(gl_FragCoord.xy), 0).rgb;
#endif
    light = lit * min(light, BRIGHTEST) + (1.0 - lit) * behind;
#ifdef TONEMAP
    color = tonemap(light, gl_FragCoord.xy);
#else
    color = vec4(light, 1.0);
#endif
}

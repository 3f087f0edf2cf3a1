// Shades the sky. With DEVELOP nothing else is in the picture, and it goes straight to the display.
#include "upscale.glsl"
#include "view.glsl"
#include "lib/film.glsl"
#include "lib/sky.glsl"

uniform samplerCube sky;
uniform float face;  // the cube's size in texels
uniform float gain;
uniform float pixel;  // the width that a sample stands for: less than 1 when several are averaged

out vec4 color;

void main() {
    vec4 value = upscaled();
    vec3 direction = value.xyz, dx = pixel * dFdx(direction), dy = pixel * dFdy(direction);
    float lit = 1.0;
#ifdef TRACED
    // The part of the pixel that lies outside the shadow.
    float margin = margin_at(gl_FragCoord.xy);
    lit = clamp(0.5 + margin / (pixel * length(vec2(dFdx(margin), dFdy(margin))) + 1e-20), 0.0, 1.0);
#ifndef FLAT
    // The whole sky crowds into the shadow's edge, again and again, so a pixel there shows its average.
    if (value.w <= 0.0) direction = vec3(0.0, 0.0, 1.0);
    if (lit < 1.0) { dx = vec3(3.0, 0.0, 0.0); dy = vec3(0.0, 3.0, 0.0); }
#endif
#endif
    vec3 light = filtered_sky(sky, face, direction, dx, dy, pixel_taps(dx, dy)) * (gain * lit);
#ifdef DEVELOP
    color = develop(light, gl_FragCoord.xy);
#else
    color = vec4(light, 1.0);
#endif
}

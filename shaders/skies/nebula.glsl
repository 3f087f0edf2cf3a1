// A seeded nebula: glowing gas behind dust.
#include "lib/noise.glsl"

uniform int seed;

vec3 sky_color(vec3 direction, float texel) {
    vec3 p = 2.0 * direction + 64.0 * random3(uint(seed));
    float gas = fbm(p, 7, 0.55);
    float dust = smoothstep(0.1, 0.7, fbm(1.5 * p + 17.0, 7, 0.6));
    vec3 tint = mix(vec3(0.1, 0.4, 0.9), vec3(1.0, 0.3, 0.2), smoothstep(-0.4, 0.4, gradient_noise(p + 31.0)));
    return 0.003 + 0.15 * exp(2.0 * gas - 3.0 * dust) * tint;
}

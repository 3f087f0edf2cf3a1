// A seeded nebula, painted from back to front: a wall of glowing gas, then three banks of dust whose edges catch
// the light of a few hot cores. The colors are chosen by eye, not computed from spectra.
#include "common/noise.glsl"

uniform int seed;

// A belt of cores round the equator keeps one behind the hole as the camera circles. Two more light the poles.
const int NEBULA_BELT = 7;
const int NEBULA_CORES = NEBULA_BELT + 2;

struct Glow {
    float strength;  // about 1 in a core and 0.1 far from all of them
    vec3 toward;     // where the light comes from; shorter than 1 where it comes from all sides
};

// The direction (xyz) and angular radius (w) of a core. Core 0 is near -x, behind the hole as seen from phi = 0.
vec4 nebula_core(int index) {
    vec3 luck = random3(uint(seed * NEBULA_CORES + index) + 7919u);
    float longitude = radians(180.0 + 360.0 * (float(index) + 0.5 * (luck.x - 0.5)) / float(NEBULA_BELT));
    float latitude = 0.9 * (luck.y - 0.5);
    if (index >= NEBULA_BELT) {
        longitude = radians(360.0 * luck.x);
        latitude = (index == NEBULA_BELT ? 1.0 : -1.0) * (1.0 + 0.4 * luck.y);
    }
    return vec4(cos(latitude) * vec2(cos(longitude), sin(longitude)), sin(latitude), 0.2 + 0.12 * luck.z);
}

Glow nebula_glow(vec3 direction) {
    Glow glow = Glow(0.0, vec3(0.0));
    for (int i = 0; i < NEBULA_CORES; i++) {
        vec4 core = nebula_core(i);
        vec3 offset = (core.xyz - direction) / core.w;
        float falloff = inversesqrt(1.0 + dot(offset, offset));
        float light = falloff * falloff * (0.4 + 0.6 * falloff);
        glow.strength += 0.8 * light;
        glow.toward += light * falloff * offset;
    }
    glow.toward /= length(glow.toward) + 0.1 * glow.strength;
    return glow;
}

vec3 nebula_ramp(float heat, vec3 faint, vec3 middle, vec3 bright) {
    return mix(mix(faint, middle, smoothstep(0.0, 0.25, heat)), bright, 1.0 - exp(-heat * heat / (0.35 + heat)));
}

// The far wall of gas, laced with filaments. `warmth` runs from blue regions (0) to red ones (1).
vec3 nebula_gas(vec3 p, vec3 warp, Glow glow, float warmth) {
    float clouds = fbm(1.4 * p + 0.25 * warp, 9, 0.65);
    float threads = ridges(1.2 * p + 0.3 * warp.yzx + 11.0, 7, 0.82);
    float heat = pow(glow.strength, 1.8) * exp(0.95 * clouds) * (0.85 + 0.33 * threads * threads);
    vec3 cool = nebula_ramp(heat, vec3(0.10, 0.20, 0.80), vec3(0.03, 0.38, 0.85), vec3(0.72, 1.02, 1.00));
    vec3 warm = nebula_ramp(heat, vec3(0.30, 0.12, 0.66), vec3(0.90, 0.11, 0.24), vec3(1.45, 0.85, 0.38));
    float overlap = 4.0 * warmth * (1.0 - warmth);  // less green there, or blue and red would blend to gray
    return heat * mix(cool, warm, warmth) * vec3(1.0, 1.0 - 0.3 * overlap * exp(-heat), 1.0);
}

// Lays a bank of dust over the light `behind` it. `nearness` runs from 0 to 1; near banks are larger and darker.
vec3 nebula_dust(vec3 behind, vec3 p, vec3 warp, Glow glow, float warmth, float nearness) {
    vec3 q = mix(2.3, 1.2, nearness) * p + 0.14 * warp + 23.0 + 46.0 * nearness;
    float body = fbm(q, 9, 0.62);
    float lane = 1.0 / (1.0 + 14.0 * warp.x * warp.x);  // the banks gather along shared, winding lanes
    float depth = body + 0.5 * lane - 0.44 - 0.22 * nearness - 0.25 * glow.strength;
    float cover = smoothstep(-0.03, 0.2, depth);
    float veil = smoothstep(-0.3, 0.5, depth);

    // Where the dust thins toward a core, its surface faces the light.
    float slope = body - fbm(q + 0.04 * glow.toward, 5, 0.62);
    float facing = smoothstep(-0.35, 0.5, slope);
    float escaped = exp(-4.5 * max(depth - 0.6 * slope, 0.0)) * (0.1 + facing * facing);
    vec3 rim = mix(vec3(0.70, 0.12, 0.13), vec3(1.00, 0.46, 0.19), min(escaped, 1.0));
    vec3 direct = escaped * rim * pow(glow.strength, 1.3) * mix(2.0, 0.7, nearness);
    vec3 skylight = mix(vec3(0.015, 0.035, 0.090), vec3(0.045, 0.020, 0.065), warmth);
    vec3 ambient = skylight * glow.strength * (0.3 + facing) * mix(1.2, 0.4, nearness);

    vec3 through = exp(-(1.5 * cover + 1.4 * veil) * vec3(0.95, 1.05, 0.95));
    return behind * through + cover * (direct + ambient);
}

vec3 sky_color(vec3 direction, float texel) {
    vec3 p = 2.0 * direction + 64.0 * random3(uint(seed) + 1u);
    vec3 warp = vec3(fbm(1.3 * p, 4, 0.5), fbm(1.3 * p + 19.1, 4, 0.5), fbm(1.3 * p - 33.7, 4, 0.5));
    Glow glow = nebula_glow(normalize(direction + 0.08 * warp));
    float warmth = smoothstep(-0.25, 0.35, gradient_noise(0.55 * p + 0.12 * warp + 7.3));

    vec3 color = nebula_gas(p, warp, glow, warmth);
    for (int bank = 0; bank < 3; bank++) {
        color = nebula_dust(color, p, warp, glow, warmth, 0.5 * float(bank));
    }
    // Thin haze in front of everything softens the dust near the cores.
    color += 0.035 * glow.strength * glow.strength * mix(vec3(0.2, 0.5, 1.0), vec3(1.0, 0.3, 0.4), warmth);
    // A shoulder that keeps the hue holds the cores below 1.8.
    return 0.002 + color / (1.0 + max(color.r, max(color.g, color.b)) / 1.8);
}

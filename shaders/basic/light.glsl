// The light of the sky and of the disk, for basic/shade.frag.
#include "basic/stars.glsl"
#include "basic/upscale.glsl"
#include "shade/disk/disk_light.glsl"
#include "shade/horizon_grid.glsl"
#include "shade/sky_filter.glsl"

uniform samplerCube sky;
uniform samplerCube far_sky;  // beyond a wormhole
uniform mat3 to_sky;          // These three turn a traced direction onto the axes of what they name.
uniform mat3 to_far_sky;
uniform mat3 to_horizon;
uniform vec2 sky_gains;       // of `sky` and of `far_sky`

// `on_edge` says that the pixel is on the shadow's edge, or on a wormhole's rim, where much of the sky crowds together.
vec3 sky_light(samplerCube cube, mat3 turn, Beam beam, bool on_edge) {
    vec3 direction = turn * beam.sky.xyz, dx = turn * beam.dx, dy = turn * beam.dy;
    SkyTaps taps = sky_taps(plan_sky_taps(dx, dy), direction, dx, dy);
    // The filter is planned for one size of cube map, and this one may have another.
    taps.log_size2 += 2.0 * log2(float(textureSize(cube, 0).x) / sky_filter.x);
#if defined(WORMHOLE)
    if (on_edge) taps.log_size2 = max(taps.log_size2, 2.0 * log2(0.1 * float(textureSize(cube, 0).x)));
#elif !defined(FLAT)
    if (on_edge) taps.log_size2 = 2.0 * log2(float(textureSize(cube, 0).x));
#endif
    return filtered_sky(cube, direction, taps);
}

float log_shift_of(Beam beam) { return shown_shift(-log2(energy_of(beam.sky)), log_gravity); }

vec3 sky_color(mat4 rays, float escaped) {
    bool on_edge = abs(dot(sign(transpose(rays)[3]), vec4(1.0))) < 4.0;
    Beam outside = upscaled_sky(rays, 1.0), inside = upscaled_sky(rays, -1.0);
    vec3 light = shifted(sky_gains.x * sky_light(sky, to_sky, outside, on_edge), log_shift_of(outside)), behind = vec3(0.0);
#ifdef STARS
    if (!on_edge) light += star_light(outside, log_shift_of(outside));
#endif
#if defined(WORMHOLE)
    behind = shifted(sky_gains.y * sky_light(far_sky, to_far_sky, inside, on_edge), log_shift_of(inside));
#elif defined(HORIZON)
    behind = horizon_grid(to_horizon * inside.sky.xyz, to_horizon * inside.dx, to_horizon * inside.dy);
#endif
    return mix(min(behind, BRIGHTEST), min(light, BRIGHTEST), escaped);
}

vec4 disk_color(vec4 hit, float du, int image) {
    return disk_light(hit, hit_u(disk, hit), du, dFdx(hit.xy), dFdy(hit.xy), image, gl_FragCoord.xy);
}

// The sky and the disk in false color, for basic/shade.frag. shade/false_color.frag does the same for the full picture.
#include "basic/upscale.glsl"
#include "shade/palette.glsl"

uniform float dimming;  // of the sky

vec3 sky_color(mat4 rays, float escaped) {
    Beam beam = upscaled_sky(rays, escaped > 0.0 ? 1.0 : -1.0);
#ifdef WORMHOLE
    escaped = 1.0;  // Both sides have a sky.
#endif
#if defined(SWEEP)
    float quantity = beam.sky.w / PI;
#elif defined(STEPS)
    float quantity = log2(max(beam.sky.w, 1.0));
#elif defined(CELLS)
    float quantity = log2(spacing);
#elif defined(MAGNIFICATION)
    float quantity = log2(pixel_solid_angle(lens, gl_FragCoord.xy) / (abs(sky_area(beam)) + 1e-30) + 1e-30);
    if (escaped_share(4.0 * spacing) < 1.0 || stretch2(beam) > 0.01) quantity = -20.0;  // There the critical curves are too thin to draw.
#else
    float quantity = -log2(beam.sky.w);
#endif
    float place = palette_place(quantity);
#ifdef SWEEP
    place = whole_order(place);
#endif
    return escaped * dimming * palette_color(place);
}

vec4 disk_color(vec4 hit, float du, int image) {
    float covered = abs(sign(hit.z)) * disk_coverage(disk, hit_u(disk, hit), du);
#if defined(SWEEP)
    float quantity = float(image - 1);
#elif defined(CELLS)
    float quantity = log2(spacing);
#else
    float quantity = log2(abs(hit.z) + 1e-30);
#endif
    return covered * vec4(palette_color(palette_place(quantity)), 1.0);
}

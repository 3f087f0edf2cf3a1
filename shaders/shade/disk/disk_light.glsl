// The light that a thin disk sends from a hit, with its opacity in alpha, premultiplied.
#ifdef RADIO
#include "radio/ring.glsl"
#else
#include "trace/view.glsl"
#include "shade/disk/gas.glsl"
#include "shade/blackbody.glsl"
#include "post/tonemap.glsl"
#include "common/math.glsl"

#if defined(SWATCHES)
#include "shade/disk/swatches.glsl"
#elif defined(IMAGE)
#include "shade/disk/image.glsl"
#else
#include "shade/disk/glow.glsl"
#endif

// The average over a footprint that spans `du` in u, and dx and dy in the disk's plane. Only radio light
// depends on the number of the image, and on the place in the picture.
vec4 disk_light(vec4 hit, float u, float du, vec2 dx, vec2 dy, int image, vec2 pixel) {
    du += 1e-9;
    float covered = disk_coverage(disk, u, du);
    float octaves = log2(disk.u_inner / covered_middle(disk, u, du));
    vec3 gas = profile_at(octaves);
    Spot spot = Spot(hit, atan(hit.y, hit.x) / TAU + azimuth, octaves, dx, dy, gas, shown_shift(log2(abs(hit.z)), gas.y));
    vec4 light = surface(spot);
    return hit.z != 0.0 && covered > 0.0 ? covered * vec4(min(gain * light.rgb, BRIGHTEST), light.a) : vec4(0.0);
}
#endif

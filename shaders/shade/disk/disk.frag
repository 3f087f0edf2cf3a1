// Shades one image of a thin disk, to be blended over what lies behind it.
#include "shade/upscale.glsl"
#include "shade/shadow_edge.glsl"
#include "shade/disk/disk_light.glsl"
#include "shade/disk/strip.glsl"
#include "trace/photon_ring.glsl"

uniform float pixel;  // the width that a sample stands for
uniform int layer;    // the number of the image: 1, 2 or 3

const float THIN_TAPS = 6.0;

out vec4 color;

void main() {
    vec4 hit = upscaled();
    float u = hit_u(disk, hit), du = pixel * length(vec2(dFdx(u), dFdy(u)));
    vec2 dx = pixel * dFdx(hit.xy), dy = pixel * dFdy(hit.xy);
    if (layer == 3) du = without_jump(u, du);
#ifdef RADIO  // That light is measured, so each pixel keeps its own.
    color = disk_light(hit, u, du, dx, dy, layer, gl_FragCoord.xy);
#else
    // Where the whole disk is only a few pixels wide, one tap of its profile would give a bright ring stair steps. So
    // there the pixel's box turns into a tent of twice the width, with several taps across it.
    float thin = smoothstep(0.12, 0.35, du / (disk.u_inner - disk.u_outer)) * step(du, 2.0 * u);
    float taps = thin > 0.0 ? THIN_TAPS : 1.0, stride = (1.0 + thin) * du / taps, k = 0.5;
    color = vec4(0.0);
    do {
        float place = k - 0.5 * taps, weight = mix(1.0, 2.0 - 4.0 * abs(place) / taps, thin) / taps;
        color += weight * disk_light(hit, u + place * stride, stride, dx, dy, layer, gl_FragCoord.xy);
    } while (++k < taps);
    if (in_strip()) color = vec4(0.0);
#endif
#if defined(FLAT)
    float escaped = escaped_share(pixel);
    if (behind_ball(camera, hit)) color *= escaped;
#elif defined(TRACED)
    if (in_ring(edge_distance()) && layer > 1) color = vec4(0.0);
#endif
}

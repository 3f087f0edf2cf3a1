// Shades one image of a thin disk, to be blended over what lies behind it.
#include "shade/upscale.glsl"
#include "shade/shadow_edge.glsl"
#include "shade/disk/disk_light.glsl"
#include "trace/photon_ring.glsl"

uniform float pixel;  // the width that a sample stands for
uniform int layer;    // the number of the image: 1, 2 or 3

out vec4 color;

void main() {
    vec4 hit = upscaled();
    float u = hit_u(disk, hit), du = pixel * length(vec2(dFdx(u), dFdy(u)));
    color = disk_light(hit, u, layer == 3 ? without_jump(u, du) : du, pixel * dFdx(hit.xy), pixel * dFdy(hit.xy), layer, gl_FragCoord.xy);
#if defined(FLAT)
    float escaped = escaped_share(pixel);
    if (behind_ball(camera, hit)) color *= escaped;
#elif defined(TRACED)
    if (in_ring(edge_distance()) && layer > 1) color = vec4(0.0);
#endif
}

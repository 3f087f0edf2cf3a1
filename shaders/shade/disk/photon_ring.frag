// A rim pixel's average of the light along its cell's line: see trace/photon_ring.glsl.
#include "shade/disk/strip.glsl"
#include "shade/shadow_edge.glsl"
#include "trace/photon_ring.glsl"

uniform sampler2D transfer;  // from shade/disk/photon_ring_light.frag
uniform float pixel;         // the width that a sample stands for
flat in vec2 first_texel;

out vec4 color;

void main() {
    float here = edge_distance(), reach = max(pixel, 0.5), before = 1.0;
    float k = clamp(floor(ring_ray(here + reach)), 0.0, float(RING_RAYS - 2));
    vec4 sum = vec4(0.0);
    do {
        // The filter is a tent, whose shares in neighboring pixels add up to 1. So a ring is equally bright all along.
        float x = clamp((ring_offset(k + 1.0) - here) / reach, -1.0, 1.0);
        float share = 0.5 + x - 0.5 * x * abs(x);  // of the pixel, inside the next ray
        float row = floor((k + 0.5) / float(RING_SIDE));
        sum += (before - share) * texelFetch(transfer, ivec2(first_texel + vec2(k - row * float(RING_SIDE), row)), 0);
        before = share;
    } while (before > 0.0 && in_ring(here) && ++k < float(RING_RAYS - 1));
    color = in_ring(here) && !in_strip() ? sum : vec4(0.0);
}

// The light of the disk's second and third images between each ray of a rim line and the next: see trace/photon_ring.glsl.
#include "shade/disk/disk_light.glsl"
#include "trace/photon_ring.glsl"

uniform sampler2D second;
uniform sampler2D third;

out vec4 color;

vec4 between(sampler2D layer, ivec2 texel, ivec2 next, bool jumps) {
    vec4 outer = texelFetch(layer, texel, 0), inner = texelFetch(layer, next, 0);
    vec2 u = vec2(hit_u(disk, outer), hit_u(disk, inner));
    if (jumps && u.y < 0.6 * u.x) u.y = u.x;
    // Where only one end has a hit, it stands for both.
    if (outer.z * inner.z <= 0.0) outer = inner = outer.z != 0.0 ? outer : inner;
    vec4 hit = 0.5 * (outer + inner);
    vec2 along_edge = 0.1 * vec2(-hit.y, hit.x);  // a line stands for its whole cell
    return disk_light(hit, 0.5 * (u.x + u.y), abs(u.y - u.x), inner.xy - outer.xy, along_edge);
}

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy), place = texel % RING_SIDE;
    int k = min(place.x + RING_SIDE * place.y + 1, RING_RAYS - 1);
    ivec2 next = texel - place + ivec2(k % RING_SIDE, k / RING_SIDE);
    color = between(second, texel, next, false);
    color += (1.0 - color.a) * between(third, texel, next, true);
}

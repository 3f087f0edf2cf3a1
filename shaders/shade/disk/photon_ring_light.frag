// The light of the disk's second and third images between each ray of a rim line and the next: see trace/photon_ring.glsl.
#include "shade/disk/disk_light.glsl"
#include "trace/photon_ring.glsl"
#include "trace/ring_lines.glsl"

out vec4 color;

// A ray of the line in the block at `place`. The second image's blocks lie in the band of rows below the third's.
vec4 line_ray(ivec2 place, int ray, int side, int band) {
    int row = int((float(ray) + 0.5) / float(side));
    return texelFetch(transfer, side * place + ivec2(ray - side * row, row + block_layout.z + band * block_layout.w), 0);
}

// The light of a `part` of the way between two hits, which runs from 0 to 1 for all of it.
vec4 between(vec4 outer, vec4 inner, vec2 part, int image, vec2 pixel) {
    vec2 u = mix(vec2(hit_u(disk, outer)), vec2(hit_u(disk, inner)), part);
    if (image == 3 && u.y < 0.6 * u.x) u.y = u.x;
    // Where only one end has a hit, it stands for both.
    bool ends_in_hole = inner.z == 0.0 && u.y > u.x;
    if (outer.z * inner.z <= 0.0) outer = inner = outer.z != 0.0 ? outer : inner;
    vec4 hit = mix(outer, inner, 0.5 * (part.x + part.y));
#ifdef RADIO  // That gas reaches the horizon, where the shift is 0.
    if (ends_in_hole) hit.z *= 1.0 - 0.5 * (part.x + part.y);
#endif
    vec2 along_edge = 0.1 * vec2(-hit.y, hit.x);  // a line stands for its whole cell
    return disk_light(hit, 0.5 * (u.x + u.y), abs(u.y - u.x), (part.y - part.x) * (inner.xy - outer.xy), along_edge, image, pixel);
}

void main() {
    ivec2 place = ivec2(gl_FragCoord.xy / float(RING_SIDE)), texel = ivec2(gl_FragCoord.xy) - RING_SIDE * place;
    int k = min(texel.x + RING_SIDE * texel.y, RING_RAYS - 2);
    vec2 half_way = 0.5 * vec2(k & 1, (k & 1) + 1);
    RingLine line = line_at(place.x + (place.y << block_layout.y));
    vec2 pixel = line.place + ring_offset(float(k) + 0.5) * line.outward;
    color = between(line_ray(place, k >> 1, SECOND_RING_SIDE, 1), line_ray(place, (k >> 1) + 1, SECOND_RING_SIDE, 1), half_way, 2, pixel);
    color += (1.0 - color.a) * between(line_ray(place, k, RING_SIDE, 0), line_ray(place, k + 1, RING_SIDE, 0), vec2(0.0, 1.0), 3, pixel);
}

// The body's image at this pixel, inside a cell drawn by shade/body/ring.vert.
#include "shade/body/coverage.glsl"
#include "shade/body/lines.glsl"

flat in ivec3 line_block;  // ring.vert explains these
flat in vec4 line_axes;

// The sum of the strips' images. `at` describes the one that covers most. The arguments are as in in_cell.glsl.
Coverage image_here(float reach, float edge_distance, out Approach at, out float blur) {
    ivec2 block = line_block.xy;
    edge_distance *= line_side;
    float side = dot(gl_FragCoord.xy - line_axes.xy, line_axes.zw), most = -1.0;
    Coverage sum = Coverage(0.0, vec3(0.0), 0.0);
    vec4 best_offset = vec4(0.0), best_details = vec4(0.0);
    int strips = line_block.z;
    do {
        int bit = strips & -strips, ray = int(log2(float(bit)) + 0.5);  // the lowest that is set
        strips -= bit;
        Strip strip = strip_at(block, ray);
        vec3 heading = normalize(details_at(block + line_place(0, ray)).heading + details_at(block + line_place(1, ray + 1)).heading);
        // The logarithm is replaced by its tangent where the strip's rays are closest to the body.
        float place = line_distance(float(ray) + strip.nearest), width = LINE_STEP * place;
        vec4 outward = (strip.inner - strip.outer) / width, there = mix(strip.outer, strip.inner, strip.nearest) + side * strip.along;
        vec2 limits = (place + width * (vec2(1.0, 0.0) - strip.nearest) - edge_distance) / reach;
        vec3 offset = there.xyz + (edge_distance - place) * outward.xyz;
        Coverage part = body_coverage(offset, reach * outward.xyz, reach * strip.along.xyz, heading, limits);
        sum = Coverage(sum.share + part.share, sum.offset + part.offset, sum.offset2 + part.offset2);
        if (part.share > most) {
            most = part.share;
            best_offset = there;
            best_details = packed_details_at(block + line_place(0, ray + int(strip.nearest > 0.5)));
        }
    } while (strips != 0);
    at = unpack_approach(best_offset, best_details);
    blur = 1.0;  // These images are too thin to show any detail.
    return sum;
}

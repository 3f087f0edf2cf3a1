// The body's image at this pixel, inside a cell drawn by shade/body/cell.vert.
#include "shade/body/coverage.glsl"
#include "shade/upscale_slopes.glsl"
#include "trace/body/approach.glsl"

flat in mat3x4 heading_plane;  // cell.vert explains these
flat in vec3 height_plane;
flat in vec4 cell_values;
flat in vec2 cell_crossing;

// `reach` is the filter's, in pixels. `blur` gets the filter's width in the body's radii.
Coverage image_here(float reach, float edge_distance, out Approach at, out float blur) {
    Beam beam = upscaled_beam();
    vec3 place = vec3(1.0, gl_FragCoord.xy - middle), dx = reach * beam.dx, dy = reach * beam.dy;
    vec4 slow = vec4(dot(height_plane, place), cell_values.xyz);
    at = unpack_approach(mat4(beam.sky, heading_plane * place, slow, vec4(cell_crossing, cell_values.w, 0.0)));
    at.heading = normalize(at.heading);
    blur = 0.4 * reach * sqrt(stretch2(beam));
    if (abs(dot(at.offset, at.heading)) > 0.5 * length(at.offset) + 0.5) at.presence = 0.0;  // The ray ends too soon.
    vec2 way = normalize(vec2(dot(at.offset, dx), dot(at.offset, dy)) + 1e-15);  // in which the offset's length grows
    return body_coverage(at.offset, way.x * dx + way.y * dy, way.x * dy - way.y * dx, at.heading, vec2(-1.0, 1.0));
}

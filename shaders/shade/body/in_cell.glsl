// The body's image at this pixel, inside a cell drawn by shade/body/cell.vert.
#include "shade/body/light.glsl"
#include "shade/upscale_slopes.glsl"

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
    return coverage_of(at, dx, dy);
}

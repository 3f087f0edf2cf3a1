// The body's image at this pixel, inside a cell drawn by shade/body/cell.vert.
#include "shade/body/light.glsl"
#include "shade/upscale_slopes.glsl"

flat in vec4 cell_details;  // cell.vert explains these
flat in mat2x4 heading_slopes;
flat in vec2 height_slopes;

// `reach` is the filter's, in pixels. `blur` gets the filter's width in the body's radii.
Coverage image_here(float reach, float edge_distance, out Approach at, out float blur) {
    Beam beam = upscaled_beam();
    vec2 place = gl_FragCoord.xy - middle;
    vec4 change = heading_slopes * place;
    at = unpack_approach(beam.sky, cell_details);
    at.heading = normalize(at.heading + change.xyz);
    at.proper_time += change.w;
    at.height += dot(height_slopes, place);
    blur = 0.4 * reach * sqrt(stretch2(beam));
    return coverage_of(at, reach * beam.dx, reach * beam.dy);
}

// Shades the body's images, to be blended over what lies behind them.
#include "post/tonemap.glsl"
#include "shade/body/surface.glsl"
#include "shade/palette.glsl"
#include "shade/shadow_edge.glsl"
#include "shade/upscale_slopes.glsl"
#include "trace/body/approach.glsl"

uniform float pixel;  // the width that a sample stands for
uniform float gain;
uniform float body_radius;

flat in mat3x4 heading_plane;  // shade/body/cell.vert explains these
flat in vec4 height_plane;
flat in vec4 cell_values;

// The equator can cut the body in two, with an image of the disk between the parts. These are bits of cell_values.w.
const int NEAR_PART = 1, FAR_PART = 2;
// Whatever shifts the scene shows, light fades out between these values of log2(shift), before its rays are given up.
const vec2 FAINTEST = vec2(-11.0, -8.0);

out vec4 color;

void main() {
    Beam beam = upscaled_beam();
    vec3 place = vec3(1.0, gl_FragCoord.xy - middle);
    vec4 slow = vec4(dot(height_plane.xyz, place), cell_values.xyz);
    Approach at = unpack_approach(mat4(beam.sky, heading_plane * place, slow, vec4(0.0, height_plane.w, 0.0, 0.0)));
    float reach = FILTER_REACH * max(pixel, 0.5), blur = 0.5 * reach * sqrt(stretch2(beam));
    Coverage seen = body_coverage(at.offset, reach * beam.dx, reach * beam.dy, normalize(at.heading));

    float opacity = seen.share * at.presence * smoothstep(FAINTEST.x, FAINTEST.y, at.log_shift);
#ifdef FLAT
    float escaped = escaped_share(pixel);
    if (at.past_center > 0.0) opacity *= escaped;
#endif
    float near = opacity * clamp(0.5 - 0.5 * at.side * (at.height + seen.normal.z) / min(blur + 1e-6, 0.8), 0.0, 1.0);
    int parts = int(cell_values.w);
    if (parts == NEAR_PART) opacity = near;
    if (parts == FAR_PART) opacity = (opacity - near) / max(1.0 - near, 1e-6);  // The near part is drawn over it later.

#ifdef FALSE_COLOR
    vec3 light = palette_color(palette_place(at.log_shift));
#else
    // The surface is nearer to the camera than the center is, so its light left later.
    float log_shift = shown_shift(at.log_shift, at.log_lapse + log_gravity);
    vec3 light = gain * surface_light(seen, blur, at.proper_time + body_radius * seen.mu, log_shift);
#endif
    color = opacity > 0.0 ? vec4(min(opacity * light, BRIGHTEST), opacity) : vec4(0.0);
}

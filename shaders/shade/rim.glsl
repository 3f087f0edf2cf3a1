// The pixels on the rim between a wormhole's two skies, where rays wind round the throat faster than pixels can follow.
#include "spacetime/wormhole.glsl"
#include "trace/sky_texel.glsl"
#include "trace/view.glsl"

uniform float sky_side;  // +1 while the near side's sky is drawn, and -1 for the far side's

const float RIM_BLUR = 0.4;  // radians: about what the winding adds within the last pixel, for the film's wormhole

// Neighboring pixels whose rays differ by whole turns seem to see the same place. So the footprint, dx and dy, is made at
// least as long as the change of the angle itself. `near_share` of this pixel shows the near side.
void widen_at_rim(vec4 value, float near_share, float pixel, inout vec3 dx, inout vec3 dy) {
    Ray ray = launch(camera, look_at(lens, gl_FragCoord.xy));
    float angle = cylinder_sweep(camera, ray, has_escaped(value) == (camera.throat.x < 0.0));
    float winding = min(length(vec2(dFdx(angle), dFdy(angle))), 3.0 / pixel);
    float least = max(winding > 1.0 ? winding : 0.0, near_share > 0.0 && near_share < 1.0 ? RIM_BLUR / pixel : 0.0);
    if (least * least > dot(dx, dx) + dot(dy, dy) || winding > 2.0) {
        dx = least * normalize(cross(value.xyz, vec3(0.36, 0.48, 0.8)) + 1e-9);
        dy = cross(value.xyz, dx);
    }
}

// The pixels on the rim between a wormhole's two skies, where rays wind round the throat faster than pixels can follow.
#include "shade/upscale.glsl"
#include "spacetime/wormhole.glsl"
#include "trace/view.glsl"

uniform float sky_side;  // +1 while the near side's sky is drawn, and -1 for the far side's

const float RIM_BLUR = 0.4;  // radians: about what the winding adds within the last pixel, for the film's wormhole

// Makes the footprint, dx and dy, as long as it really is. Neighboring pixels whose rays differ by whole turns would seem
// to see the same place. `near_share` of this pixel shows the near side.
void widen_at_rim(vec4 value, float near_share, float pixel, inout vec3 direction, inout vec3 dx, inout vec3 dy) {
    Ray ray = launch(camera, look_at(lens, gl_FragCoord.xy));
    float angle = cylinder_sweep(camera, ray, has_escaped(value) == (camera.proper_distance < 0.0));
    float winding = length(vec2(dFdx(angle), dFdy(angle)));
    vec3 outward = turn * ray.n, aside = normalize(turn * ray.dn + 1e-20);  // These span the ray's plane.
    vec3 along = cross(normalize(cross(outward, aside)), direction);
    float least = max(winding > 1.0 ? winding : 0.0, near_share > 0.0 && near_share < 1.0 ? RIM_BLUR / pixel : 0.0);
    if (least * least > dot(dx, dx) + dot(dy, dy)) {
        dx = least * along;
        dy = vec3(0.0);
    }
    // A pixel that spans much of a turn sees the whole circle of sky in that plane, wherever its own ray ends.
    float whole = smoothstep(0.8, 1.8, pixel * winding);
    direction = mix(direction, aside, whole);
    dx = mix(dx, 12.0 / pixel * outward, whole);
}

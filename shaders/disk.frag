// Shades one image of a thin disk, to be blended over what lies behind it.
#include "upscale.glsl"
#include "edge.glsl"
#include "disk_light.glsl"
#include "lib/rim.glsl"

uniform float pixel;  // the width that a sample stands for
uniform int image;    // 1, 2 or 3

out vec4 color;

void main() {
    vec4 hit = upscaled();
    float u = hit_u(disk, hit), du = pixel * length(vec2(dFdx(u), dFdy(u)));
    // The third layer jumps from one crossing to the next, and a jump is no footprint.
    color = disk_light(hit, u, image == 3 ? min(du, 0.35 * u) : du, pixel * dFdx(hit.xy), pixel * dFdy(hit.xy));
#if defined(FLAT)
    float lit = clamp(0.5 + edge_distance() / pixel, 0.0, 1.0);
    if (behind_ball(camera, hit)) color *= lit;
#elif defined(TRACED)
    if (in_rim(edge_distance()) && image > 1) color = vec4(0.0);
#endif
}

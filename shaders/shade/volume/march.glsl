// The entry point of a pass that marches rays: see gpu/passes/marching.py. The file that includes this defines `march`, which
// returns premultiplied light and may set `landmark`: a number that jumps between neighboring rays if something thin
// lies between them.
#include "trace/view.glsl"
#include "post/tonemap.glsl"

uniform vec3 grid;        // texel t has its ray at the pixel position xy + z * t
uniform float pixel;      // the width that a sample stands for
uniform float edge_rays;  // share a pixel on the shadow's edge, where images crowd into thin rings

layout(location = 0) out vec4 color;
layout(location = 1) out vec4 landmarks;

// Rays that share a pixel stay together for this angle round the hole, so one ray stands for them all that far.
#ifdef FLAT
const float TOGETHER = 0.0;  // the black ball can end a straight ray at any angle
#else
const float TOGETHER = 1.4;
#endif

// The light from between the two Mino times in `span`. `spread` is the angle that the ray stands for: at the camera,
// and after passing round the hole.
vec4 march(Ray ray, bool escaped, vec2 span, vec2 spread, inout float landmark);

void main() {
    vec2 here = grid.xy + grid.z * gl_FragCoord.xy;
    float to_shadow = shadow_distance_at(here), landmark = 0.0, k = -0.5;
    vec2 slope = shadow_distance_slope(here, to_shadow, 1.0);
    float steepness = length(slope) + 1e-20, outside = to_shadow / steepness;
    float rays = outside > -0.9 && outside < 2.5 && edge_rays > 1.0 ? edge_rays : 0.0;  // after the pixel's central one
    vec2 spread = pixel * vec2(distance(look_at(lens, here), look_at(lens, here + vec2(0.0, 1.0))), 1.0 / (abs(outside) + 0.1));
    // Such rays keep the same distances from the edge all the way round it, so that no ring breaks up into dots.
    float gap = 1.8 * pixel / edge_rays, first = floor(outside / gap + 0.5 - 0.5 * rays) * gap - outside, total = 1e-9;
    vec4 front = vec4(0.0), behind = vec4(0.0);
    do {
        bool central = k < 0.0;
        float offset = central ? 0.0 : first + k * gap, weight = central ? 0.0 : max(0.9 * pixel - abs(offset), 0.0);
        Ray ray = launch(camera, look_at(lens, here + offset * slope / steepness));
        float parting = rays > 0.0 ? TOGETHER * inversesqrt(abs(ray.L2) + 1e-12) : 1e30;
        vec4 light = march(ray, shadow_distance(camera, ray) > 0.0, central ? vec2(0.0, parting) : vec2(parting, 1e30), spread, landmark);
        light = from_outside(camera, ray) && light.a >= 0.0 ? vec4(min(sanitize(light.rgb), BRIGHTEST), light.a) : vec4(0.0);
        if (central) front = light;
        behind += weight * light;
        total += weight;
    } while (++k < rays && front.a < 1.0);
    color = front + (1.0 - front.a) * behind / total;
    color.rgb = min(color.rgb, BRIGHTEST);
    landmarks = vec4(landmark);
}

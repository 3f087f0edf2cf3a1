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

// `spread` is the angle that the ray stands for: at the camera, and after passing round the hole.
vec4 march(Ray ray, bool lit, vec2 spread, inout float landmark);

void main() {
    vec2 here = grid.xy + grid.z * gl_FragCoord.xy;
    float margin = margin_at(here), landmark = 0.0, k = 0.5;
    vec2 slope = margin_slope(here, margin, 1.0);
    float steepness = length(slope) + 1e-20, outside = margin / steepness;
    float rays = outside > -0.9 && outside < 2.5 ? edge_rays : 1.0;
    vec2 spread = pixel * vec2(distance(look_at(lens, here), look_at(lens, here + vec2(0.0, 1.0))), 1.0 / (abs(outside) + 0.1));
    // Such rays keep the same distances from the edge all the way round it, so that no ring breaks up into dots.
    float gap = 1.8 * pixel / rays, first = floor(outside / gap + 0.5 - 0.5 * rays) * gap - outside, total = 0.0;
    vec4 sum = vec4(0.0);
    do {
        float offset = rays > 1.0 ? first + k * gap : 0.0, weight = max(0.9 * pixel - abs(offset), 0.0);
        Ray ray = launch(camera, look_at(lens, here + offset * slope / steepness));
        vec4 light = march(ray, escape_margin(camera, ray) > 0.0, spread, landmark);
        if (from_outside(camera, ray) && light.a >= 0.0) sum += weight * vec4(min(sound(light.rgb), BRIGHTEST), light.a);
        total += weight;
    } while (++k < rays);
    color = sum / total;
    landmarks = vec4(landmark);
}

// Sums the light of the radio flow, or with JET that of the jet, from the camera back along the ray.
//
// Each of the two gives a `Sample`, `sample_at`, which also says how long to wait for the next, `add_stretch` and `has_left`.
// As in shade/volume/gas.frag, no loop lies more than one deep in another.
#include "shade/volume/march.glsl"
#ifdef JET
#include "radio/jet.glsl"
#else
#include "radio/flow.glsl"
#endif

uniform float pixel;      // the width that a sample stands for
uniform float edge_rays;  // share a pixel on the shadow's edge, where the photon ring is thinner than a pixel

const int MAX_SAMPLES = 1500;

void main() {
    vec2 here = pixel_here();
    float to_shadow = shadow_distance_at(here);
    vec2 slope = shadow_distance_slope(here, to_shadow, 1.0);
    float steepness = length(slope) + 1e-20, outside = to_shadow / steepness;
    float rays = abs(outside - 0.5) < 2.0 ? edge_rays : 1.0;
    // Such rays keep the same distances from the edge all the way round it, so that the ring does not break into dots.
    float gap = 2.0 * pixel / rays, first = rays > 1.0 ? (floor(outside / gap + 1.0 - 0.5 * rays + 0.5) - 0.5) * gap - outside : 0.0;
    float spread = pixel * abs(lens.scale.x), k = 0.0, total = 1e-9, time = 0.0;
    vec4 light = vec4(0.0), sum = vec4(0.0);

    Ray ray = launch(camera, look_at(lens, here));
    Walk walk = begin_walk(camera, ray, true);
    Sample near = NO_SAMPLE;
    bool escaped = true, more = false;
    int samples = 0;
    do {
        float offset = first + k * gap;
        if (!more) {  // The next ray begins.
            ray = launch(camera, look_at(lens, here + offset * slope / steepness));
            escaped = shadow_distance(camera, ray) > 0.0;
            walk = begin_walk(camera, ray, escaped);
            light = vec4(0.0);
            near = NO_SAMPLE;
            time = 0.0;
            samples = 0;
        }
        do step_on(disk, ray, escaped, walk);
        while (!in_step(walk));
        do {
            Place place = place_at(camera, ray, walk);
            float stride, since = time - max(walk.t - walk.h, 0.0);
            Sample far = sample_at(ray, place, spread, stride);
            add_stretch(near, far, since, light);
            bool gone = place.du < 0.0 && has_left(near, far);
            near = far;
            time = stride;
            more = move_on(walk, stride) && !gone && light.a < 0.999 && ++samples < MAX_SAMPLES;
        } while (more && in_step(walk));
        if (!more) {
            float weight = max(pixel - abs(offset), 0.0);
            sum += weight * usable(ray, vec4(light.rgb, 0.0));
            total += weight;
            k++;
        }
    } while (more || k < rays);
    write_level(sum / total, 0.0);
}

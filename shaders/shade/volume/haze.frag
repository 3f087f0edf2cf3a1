// A thin, white dust that hovers around the hole. Its density goes as D / r^3, so it ends on the horizon.
#include "shade/volume/march.glsl"
#include "shade/blackbody.glsl"

uniform float haze;
uniform float gain;

const int MAX_SAMPLES = 400;

void main() {
    Ray ray = launch(camera, look_at(lens, pixel_here()));
    bool more, escaped = shadow_distance(camera, ray) > 0.0;
    Walk walk = begin_walk(camera, ray, escaped);
    vec4 sum = vec4(0.0), near = vec4(0.0);
    float time = 0.0;
    int samples = 0;
    do {
        do step_on(disk, ray, escaped, walk);
        while (!in_step(walk));
        do {
            Place place = place_at(camera, ray, walk);
            Radial at = radial(ray, place.w);
#ifdef FLAT
            float thinning = max(1.0 - at.u / camera.u_plus, 0.0), log_lapse = 0.0;
#else
            float thinning = at.u < camera.u_plus ? max(at.D, 0.0) : 0.0, log_lapse = 0.5 * log2(max(at.D, 1e-4));
#endif
            float energy = max(at.p, 1e-4);
            vec3 glow = shifted(vec3(1.0), shown_shift(log_lapse - log2(energy), log_lapse + log_gravity));
            vec4 far = max(at.u, 0.0) * thinning * energy * vec4(glow, 1.0);  // a length is r^2 times a Mino time
            sum += 0.5 * (near + far) * (time - max(walk.t - walk.h, 0.0));
            near = far;
            time = 0.32 / (sqrt(abs(ray.L2)) + abs(place.du) * 2.0 / (at.u + camera.u + 0.02) + 1e-3);
            more = move_on(walk, time) && ++samples < MAX_SAMPLES;
        } while (more && in_step(walk));
    } while (more);
    write_level(usable(ray, (1.0 - exp(-haze * sum.a)) * vec4(gain * sum.rgb / (sum.a + 1e-20), 1.0)), 0.0);
}

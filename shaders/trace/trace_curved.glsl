// Follows a ray back from the camera to the sky.
#include "trace/integrator.glsl"

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
    State s = start(camera, ray);
    bool last;
    // Loops test at their end: a software renderer would otherwise run the body once more, to no effect.
    do {
        float h = step_size(ray, s), left = time_to_sky(ray, s);
        last = left <= h;
        s = advance(ray, s, last ? left : h);
    } while (escaped && !last && !past_barrier(s) && s.steps < MAX_STEPS);
    vec4 none = no_hit(disk, escaped);
    vec3 direction = escaped ? end_direction(ray, s, time_to_sky(ray, s)) : vec3(0.0);
    return Transfer(direction, swept_angle(ray, s), none, none, none, escaped ? s.steps : 0, vec4(0.0));
}

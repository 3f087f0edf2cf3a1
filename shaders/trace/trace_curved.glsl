// Follows a ray back from the camera to the sky, or with HORIZON also into the hole.
#include "trace/integrator.glsl"

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
    State s = start(camera, ray);
    bool last;
#ifdef HORIZON
    do {
        float h = step_size(ray, s), left = time_to_end(ray, s, escaped, disk.u_floor);
        last = left <= h;
        s = advance(ray, s, last ? left : h);
    } while (!last && s.steps < MAX_STEPS);
    float left = escaped ? time_to_sky(ray, s) : clamp(time_to_floor(ray, s, disk.u_floor), -0.1, 0.1);
    return Transfer(end_direction(ray, s, left), swept_angle(ray, s), s.steps, vec4(0.0));
#else
    // Loops test at their end: a software renderer would otherwise run the body once more, to no effect.
    do {
        float h = step_size(ray, s), left = time_to_sky(ray, s);
        last = left <= h;
        s = advance(ray, s, last ? left : h);
    } while (escaped && !last && !past_barrier(s) && s.steps < MAX_STEPS);
    vec3 direction = escaped ? end_direction(ray, s, time_to_sky(ray, s)) : vec3(0.0);
    return Transfer(direction, swept_angle(ray, s), escaped ? s.steps : 0, vec4(0.0));
#endif
}

// Follows a ray back from the camera to the sky.
#include "trace/integrator.glsl"

Transfer follow(Camera camera, Disk disk, Ray ray, bool lit) {
    State s = start(camera, ray);
    bool last;
    // Loops test at their end: a software renderer would otherwise run the body once more, to no effect.
    do {
        float h = full_step(ray, s), left = time_to_sky(ray, s);
        last = left <= h;
        s = advance(ray, s, last ? left : h);
    } while (lit && !last && s.steps < MOST_STEPS);
    vec4 none = no_hit(disk, lit);
    return Transfer(vec4(lit ? end_direction(ray, s, time_to_sky(ray, s)) : vec3(0.0), swept_angle(ray, s)), none, none, none, lit ? s.steps : 0);
}

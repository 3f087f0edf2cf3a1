// Follows a ray back from the camera to the sky.
#include "lib/integrator.glsl"

Transfer follow(Camera camera, Ray ray, bool lit) {
    State s = start(camera, ray);
    int steps = 0;
    bool last;
    // Loops test at their end: a software renderer would otherwise run the body once more, to no effect.
    do {
        s = advance(ray, s, next_step(ray, s, step_size(camera), last));
    } while (lit && !last && ++steps < MOST_STEPS);
    vec3 direction = sky_direction(ray, s);
    bool sound = dot(direction, direction) < 2.0;  // false for NaN: a ray on the very edge can round into the hole
    return Transfer(vec4(lit ? (sound ? direction : ray.n) : vec3(0.0), 0.0));
}

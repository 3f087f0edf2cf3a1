// What the tracer learns from one look: where the light came from and how it is shifted, but not its color.
#include "lib/ray.glsl"

struct Transfer {
    vec4 sky;  // the sky direction, and 1 / shift; in the shadow that last is negative
};

#ifdef FLAT
#include "lib/trace_flat.glsl"
#else
#include "lib/trace_curved.glsl"
#endif

Transfer trace(Camera camera, vec3 look) {
    Ray ray = launch(camera, look);
    bool lit = escape_margin(camera, ray) > 0.0;
    Transfer found = follow(camera, ray, lit);
    found.sky.w = lit ? ray.e : -abs(ray.e) - 1e-9;
    return found;
}

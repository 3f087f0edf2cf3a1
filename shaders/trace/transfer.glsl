// What the tracer learns from one look: where the light came from and how it is shifted, but not its color.
#include "trace/hit.glsl"

struct Transfer {
    vec4 sky;  // the sky direction, and 1 / shift; in the shadow that last is negative, and the direction is
               // that of the point on the horizon, if the ray was followed that far. SWEEP puts the
               // swept angle in place of 1 / shift.
    vec4 first, second, third;  // images of the disk: see trace/hit.glsl
    int steps;                  // that the integrator took; 0 for a ray that did not have to be followed
};

#ifdef FLAT
#include "trace/trace_flat.glsl"
#elif defined(DISK) || defined(HORIZON)
#include "trace/trace_disk.glsl"
#else
#include "trace/trace_curved.glsl"
#endif

Transfer trace(Camera camera, Disk disk, vec3 look) {
#ifndef KERR
    camera.a = 0.0;  // so it is already, but now the compiler knows, and drops every term with spin
    camera.origin = vec2(0.0, 1.0);
#endif
    Ray ray = launch(camera, look);
    bool lit = escape_margin(camera, ray) > 0.0;
    Transfer found = follow(camera, disk, ray, lit);
#ifdef SWEEP
    ray.e = found.sky.w + 1e-6;
#endif
    found.sky.w = lit ? ray.e : -abs(ray.e) - 1e-9;
    return found;
}

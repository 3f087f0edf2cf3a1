// What the tracer learns from one look: where the light came from and how it is shifted, but not its color.
#include "trace/hit.glsl"
#include "trace/sky_texel.glsl"

struct Transfer {
    vec3 direction;             // on the sky, or of the point on the horizon if a captured ray was followed that far
    float swept_angle;          // around the hole
    vec4 first, second, third;  // images of the disk: see trace/hit.glsl
    int steps;                  // that the integrator took; 0 for a ray that did not have to be followed
    vec4 sky;                   // what the sky layer stores, which trace() fills in: see trace/sky_texel.glsl
};

// The first two of these files define closest_approach(). The others define follow(), which takes a ray to its end.
#if defined(BODY) && defined(FLAT)
#include "trace/body/search_flat.glsl"
#elif defined(BODY)
#include "trace/body/search_curved.glsl"
#elif defined(FLAT)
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
    bool escaped = shadow_distance(camera, ray) > 0.0;
#ifdef BODY
    mat4 layers = pack_approach(closest_approach(camera, ray, escaped));  // in the place of the sky and the disk
    return Transfer(vec3(0.0), 0.0, layers[1], layers[2], layers[3], 0, layers[0]);
#else
    Transfer found = follow(camera, disk, ray, escaped);
#if defined(SWEEP)
    found.sky = pack_sky(found.direction, escaped, found.swept_angle + 1e-6);  // never 0, which has no sign
#elif defined(STEPS)
    found.sky = pack_sky(found.direction, escaped, float(found.steps) + 1e-3);
#else
    found.sky = pack_sky(found.direction, escaped, ray.e);
#endif
    return found;
#endif
}

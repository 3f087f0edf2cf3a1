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

// Each of these files defines follow(), which takes a ray from the camera to its end.
#if defined(WORMHOLE)
#include "trace/trace_wormhole.glsl"
#elif defined(FLAT)
#include "trace/trace_flat.glsl"
#elif defined(ONE_IMAGE)
#include "trace/trace_image.glsl"
#elif defined(DISK) || defined(HORIZON)
#include "trace/trace_disk.glsl"
#else
#include "trace/trace_curved.glsl"
#endif

// Without spin these values are so already. Once the compiler knows them, it drops every term with spin.
Camera specialized(Camera camera) {
#ifndef KERR
    camera.a = 0.0;
    camera.origin = vec2(0.0, 1.0);
#endif
    return camera;
}

Transfer trace(Camera camera, Disk disk, vec3 look) {
    camera = specialized(camera);
    Ray ray = launch(camera, look);
    bool escaped = shadow_distance(camera, ray) > 0.0;
    Transfer found = follow(camera, disk, ray, escaped);
#if defined(SWEEP)
    found.sky = pack_sky(found.direction, escaped, found.swept_angle + 1e-6);  // never 0, which has no sign
#elif defined(STEPS)
    found.sky = pack_sky(found.direction, escaped, float(found.steps) + 1e-3);
#else
    found.sky = pack_sky(found.direction, escaped, ray.e);
#endif
    return found;
}

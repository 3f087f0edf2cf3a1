// What the tracer learns from one look: where the light came from and how it is shifted, but not its color.
// A ray is followed either to the sky, or with DISK to one of its crossings of the equator.
#include "trace/hit.glsl"
#include "trace/sky_texel.glsl"

struct Transfer {
    vec3 direction;     // on the sky, or of the point on the horizon if a captured ray was followed that far
    float swept_angle;  // around the hole
    int steps;          // that the integrator took; 0 for a ray that did not have to be followed
    vec4 texel;         // what the transfer texture stores: see trace/sky_texel.glsl, or with DISK trace/hit.glsl
};

// Each of these files defines follow(), which takes a ray from the camera to its end.
#if defined(WORMHOLE)
#include "trace/trace_wormhole.glsl"
#elif defined(FLAT)
#include "trace/trace_flat.glsl"
#elif defined(DISK)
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
    found.texel = pack_sky(found.direction, escaped, found.swept_angle + 1e-6);  // never 0, which has no sign
#elif defined(STEPS)
    found.texel = pack_sky(found.direction, escaped, float(found.steps) + 1e-3);
#elif !defined(DISK)
    found.texel = pack_sky(found.direction, escaped, ray.e);
#endif
    return found;
}

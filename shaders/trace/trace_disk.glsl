// Follows a ray back from the camera to the sky or into the hole, and lands on the equator at each crossing.
#include "trace/equator.glsl"

// NO_SKY says that nobody reads the sky direction, so a ray can stop at its last crossing.
#if defined(NO_SKY) && !defined(HORIZON) && !defined(SWEEP)
#define CROSSINGS_ONLY
#endif

// Steps on, at least once, from `side` of the equator. True if it lands on the equator, and false at the ray's end.
bool step_to_equator(Camera camera, Disk disk, Ray ray, bool escaped, float side, inout State s) {
    bool crossing, last, outside = from_outside(camera, ray);
    do {
        crossing = step_towards_equator(disk, ray, escaped, outside, side, s, last);
    } while (!crossing && !last);
    return crossing;
}

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
#ifndef LOOKS
    ray = out_of_plane(ray);
#endif
    vec4 none = no_hit(disk, escaped);
    Transfer found = Transfer(vec3(0.0), 0.0, none, none, none, 0, vec4(0.0));
    State s = start(camera, ray);
    float side = first_side(ray);
    int image = 0;
#ifdef CROSSINGS_ONLY
    bool crossing;
    do {
        crossing = step_to_equator(camera, disk, ray, escaped, side, s);
#else
    // The first stretch comes before the loop so that no hit is worked out at the ray's end, where there is none.
    bool crossing = step_to_equator(camera, disk, ray, escaped, side, s);
    do {
#endif
        vec4 hit = hit_from(camera, disk, ray, s, side);
        float u = hit_u(disk, hit);
#ifdef LOOKS
        bool kept = crossing && hit.z != 0.0 && u >= disk.u_outer && u <= disk.u_inner, done = kept;
#else
        // In a picture each layer holds one crossing, on the disk or off it, so that it is smooth. The third
        // takes later crossings until one comes near the disk.
        bool kept = crossing, done = image < 2 || (u > 0.8 * disk.u_outer && u < 1.25 * disk.u_inner);
#endif
        if (kept && image == 0) found.first = hit;
        if (kept && image == 1) found.second = hit;
        if (kept && image == 2) found.third = hit;
        image += int(done);
        side = -side;
#ifdef CROSSINGS_ONLY
    } while (crossing && may_cross_again(ray, s));
    found.direction = ray.n;
#else
        if (crossing) crossing = step_to_equator(camera, disk, ray, escaped, side, s);
    } while (crossing);
    found.direction = end_direction(ray, s, escaped ? time_to_sky(ray, s) : clamp(time_to_floor(ray, s, disk.u_floor), -0.1, 0.1));
    found.swept_angle = swept_angle(ray, s);
#endif
    found.steps = s.steps;
    return found;
}

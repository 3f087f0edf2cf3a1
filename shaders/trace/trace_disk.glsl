// Follows a ray back from the camera to the sky or into the hole, and lands on the equator at each crossing.
#include "trace/integrator.glsl"

// From a state that has landed close to the equator, coming from `side`.
vec4 hit_from(Camera camera, Disk disk, Ray ray, State s, float side) {
    s = nudge(ray, s, -s.x.y / s.v.y);
    Radial at = radial(ray, s.x.x);
    float u = at.u;
    vec2 place = unit_position(ray, s.x, s.sums.x - azimuth_twist(camera, u)).xy / u;
    vec4 hit = vec4(place, side * gas_shift(disk, ray, at, s.v.x), lag(camera, ray, u, s.v.x, s.sums.y));
    return u > 1e-5 && u < 0.9995 * camera.u_plus ? hit : no_hit(disk, u < disk.u_floor);
}

Transfer follow(Camera camera, Disk disk, Ray ray, bool lit) {
#ifndef LOOKS
    // A row of pixels exactly in the disk's plane shows what the row beneath it does, rather than a gap.
    if (ray.n.z == 0.0 && ray.dn.z * ray.dn.z <= 1e-12 * abs(ray.L2)) ray.dn.z = -1e-5 * sqrt(abs(ray.L2));
#endif
    vec4 none = no_hit(disk, lit);
    Transfer found = Transfer(vec4(0.0), none, none, none);
    State s = start(camera, ray);
    float side = sign(ray.n.z != 0.0 ? ray.n.z : ray.dn.z);
    int steps = from_outside(camera, ray) ? 0 : MOST_STEPS, image = 0;
    bool crossing, last;
    do {
        do {
            float h = full_step(camera, ray, s), to_equator = time_to_equator(s, side);
            float left = lit ? time_to_sky(ray, s) : max(time_to_floor(ray, s, disk.u_floor), 0.0);
            crossing = to_equator < min(h, left) && steps < MOST_STEPS;
            last = left <= h || ++steps >= MOST_STEPS;
            s = advance(ray, s, crossing ? to_equator : min(h, left));
        } while (!crossing && !last);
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
    } while (crossing);
    found.sky.xyz = end_direction(ray, s, lit ? time_to_sky(ray, s) : clamp(time_to_floor(ray, s, disk.u_floor), -0.1, 0.1));
    found.sky.w = swept_angle(ray, s);
    return found;
}

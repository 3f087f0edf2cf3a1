// Follows a ray back from the camera to one image of the disk. It lands on the equator at each crossing on the way.
#include "trace/integrator.glsl"

uniform int image;  // from 1

// Light that leaves from outside r = 6 has less than half a swing left at any spin, so it crosses the equator no more.
const float LAST_CROSSING_U = 1.0 / 6.0;

// From a state that has landed close to the equator, coming from `side`.
vec4 hit_from(Camera camera, Disk disk, Ray ray, State s, float side) {
    s = nudge(ray, s, -s.x[Z] / s.v[Z]);
    Radial at = radial(ray, s.x[W]);
    float u = at.u;
    float angle = s.sums[ANGLE] - azimuth_offset(camera, u), last = total_delay(ray, u, s.v[W], s.sums[DELAY]);
#ifdef RADIO  // The compiler then drops the sums from the integrator.
    last = s.v[W];
#ifdef KERR
    angle = 0.0;
#endif
#endif
    vec4 hit = vec4(unit_position(ray, s.x, angle).xy / u, side * gas_shift(disk, ray, at, s.v[W]), last);
    return u > 1e-5 && u < 0.9995 * camera.u_plus ? hit : no_hit(disk, u < disk.u_floor);
}

// Whether a crossing at u counts as an image, after `earlier` others.
bool is_image(Disk disk, float u, int earlier) {
#ifdef LOOKS
    return u >= disk.u_outer && u <= disk.u_inner;
#else
    // In a picture each layer holds one crossing, on the disk or off it, so that it is smooth. The third
    // takes later crossings until one comes near the disk.
    return earlier < 2 || (u > 0.8 * disk.u_outer && u < 1.25 * disk.u_inner);
#endif
}

Transfer follow(Camera camera, Disk disk, Ray ray, bool escaped) {
#ifndef LOOKS
    // A row of pixels exactly in the disk's plane shows what the row beneath it does, rather than a gap.
    if (ray.n.z == 0.0 && ray.dn.z * ray.dn.z <= 1e-12 * abs(ray.L2)) ray.dn.z = -1e-5 * sqrt(abs(ray.L2));
#endif
    State s = start(camera, ray), landed = s;  // the latter at the last crossing
    bool more, found = false, outside = from_outside(camera, ray);
    float side = sign(ray.n.z != 0.0 ? ray.n.z : ray.dn.z);
    int images = 0;
    do {  // There is only one loop, since Microsoft's compiler needs far longer for one within another.
        float h = step_size(ray, s), to_equator = time_to_equator(s, side), left = time_to_end(ray, s, escaped, disk.u_floor);
        more = outside && s.steps + 1 < MAX_STEPS;
        bool crossing = more && to_equator < min(h, left);
        s = advance(ray, s, crossing ? to_equator : min(h, left));
#ifdef LOOKS
        float u = ray.origin.u + nudge(ray, s, -s.x[Z] / s.v[Z]).x[W];  // as the hit will have it
#else
        float u = ray.origin.u + s.x[W];
#endif
        if (crossing) {
            landed = s;
            side = -side;
            found = images == image - 1;
            images += int(is_image(disk, u, images));
        }
        more = crossing ? images < image && (s.v[W] > 0.0 || u > LAST_CROSSING_U) : more && left > h;
    } while (more);
#if defined(LOOKS) || defined(FIRST_IMAGES)
    found = images == image;  // Then the ray has stopped there, and the compiler can drop the copy in the loop.
    landed = s;
#endif
    return Transfer(ray.n, 0.0, s.steps, found ? hit_from(camera, disk, ray, landed, -side) : no_hit(disk, escaped));
}

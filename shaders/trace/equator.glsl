// Stepping a ray so that it lands on the equator, and what it finds there.
#include "trace/integrator.glsl"

// Light that leaves from outside r = 6 has less than half a swing left at any spin, so it crosses the equator no more.
const float LAST_CROSSING_U = 1.0 / 6.0;

// From a state that has landed close to the equator, coming from `side`.
vec4 hit_from(Camera camera, Disk disk, Ray ray, State s, float side) {
    s = nudge(ray, s, -s.x[Z] / s.v[Z]);
    Radial at = radial(ray, s.x[W]);
    float u = at.u;
    vec2 place = unit_position(ray, s.x, s.sums[ANGLE] - azimuth_offset(camera, u)).xy / u;
    vec4 hit = vec4(place, side * gas_shift(disk, ray, at, s.v[W]), total_delay(ray, u, s.v[W], s.sums[DELAY]));
    return u > 1e-5 && u < 0.9995 * camera.u_plus ? hit : no_hit(disk, u < disk.u_floor);
}

// One step from `side` of the equator. True if it lands on the equator. Otherwise `last` says whether the ray has ended.
bool step_towards_equator(Disk disk, Ray ray, bool escaped, bool outside, float side, inout State s, out bool last) {
    float h = step_size(ray, s), to_equator = time_to_equator(s, side);
    float left = time_to_end(ray, s, escaped, disk.u_floor);
    bool more = outside && s.steps + 1 < MAX_STEPS, crossing = more && to_equator < min(h, left);
    last = !more || left <= h;
    s = advance(ray, s, crossing ? to_equator : min(h, left));
    return crossing;
}

bool may_cross_again(Ray ray, State s) { return s.v[W] > 0.0 || ray.origin.u + s.x[W] > LAST_CROSSING_U; }

// A row of pixels exactly in the disk's plane shows what the row beneath it does, rather than a gap.
Ray out_of_plane(Ray ray) {
    if (ray.n.z == 0.0 && ray.dn.z * ray.dn.z <= 1e-12 * abs(ray.L2)) ray.dn.z = -1e-5 * sqrt(abs(ray.L2));
    return ray;
}

// The side of the equator on which the ray sets out from the camera.
float first_side(Ray ray) { return sign(ray.n.z != 0.0 ? ray.n.z : ray.dn.z); }

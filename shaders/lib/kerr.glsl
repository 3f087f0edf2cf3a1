// Light around a spinning hole: the super-Hamiltonian equations of James et al. (2015), eq. A.15, separated
// by Mino time. With u = 1/r and n the unit position vector, the forces are polynomials, so nothing is
// singular on the axis, at infinity, or where light falls through the horizon. See docs/physics.md.
#include "lib/ray.glsl"

#define Coordinates vec4  // u, then n as (z, x, y)

Coordinates start_position(Camera camera, Ray ray) { return vec4(camera.u, ray.n.zxy); }
Coordinates start_velocity(Ray ray) { return vec4(ray.du, ray.dn.zxy); }

// u'' is half the slope of u'^2 = p^2 - K u^2 horizon_factor. Multiplied out, its terms would cancel near the
// horizon of a fast hole.
Coordinates force(Ray ray, Coordinates x) {
    float u = x.x, z = x.y, ae2 = ray.a * ray.a * ray.e * ray.e;
    float spring = -ray.L2 - 2.0 * ae2 * z * z;
    float p = ray.e + ray.A * u * u, barrier = horizon_factor(ray.a, u) - u * (1.0 - ray.a * ray.a * u);
    return vec4(u * (2.0 * ray.A * p - ray.K * barrier), (spring + ae2) * z, spring * x.zw);
}

// How fast the motion changes: a step lasts step_size / pace. The last two terms follow the denominators of
// `dragging`, which near a fast hole's horizon change far quicker than u does. The weights are fitted for the
// fewest steps at the accuracy that tests/test_rays.py asks for.
float pace(Ray ray, Coordinates x, Coordinates v, Coordinates f) {
    float u = x.x, du = v.x, a2 = ray.a * ray.a;
    float swing = sqrt(0.55 * abs(ray.L2) + a2 * ray.e * ray.e + ray.K * u * (1.25 + 8.5 * u));
    float turning = abs(f.x - 2.0 * ray.A * u * du) / (abs(ray.e + ray.A * u * u + abs(du)) + 1e-9);
    float plunging = max(du, 0.0) * abs(1.0 - a2 * u) / (abs(horizon_factor(ray.a, u)) + 1e-9);
    return swing + abs(du) * (1.2 + 2.0 * u) / (0.5 + u) + sqrt(abs(ray.a)) * (0.36 * turning + 0.6 * plunging);
}

// The rate of psi, the angle by which frame dragging has turned the ray about the spin axis.
float angle_rate(Ray ray, float u, float du) { return ray.a * (ray.e - dragging(ray, u, du)); }

// In ingoing Kerr coordinates.
vec3 unit_position(Ray ray, Coordinates x, float psi) {
    float c = cos(psi), s = sin(psi);
    return normalize(vec3(c * x.z - s * x.w, s * x.z + c * x.w, x.y));
}

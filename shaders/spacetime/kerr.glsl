// Light around a spinning hole: the super-Hamiltonian equations of James et al. (2015), eq. A.15, separated
// by Mino time. With u = 1/r and n the unit position vector, the forces are polynomials, so nothing is
// singular on the axis, at infinity, or where light falls through the horizon. See docs/physics.md.
#include "spacetime/ray.glsl"

#define Coordinates vec4  // w (which is u less a constant: see radial), then n as (z, x, y)

Coordinates start_position(Camera camera, Ray ray) { return vec4(camera.u - ray.origin.x, ray.n.zxy); }
Coordinates start_velocity(Ray ray) { return vec4(ray.du, ray.dn.zxy); }

// u'' is half the slope of u'^2 = p^2 - K u^2 D, and n'' = -(L2 + 2 a^2 e^2 z^2) n + a^2 e^2 z (0, 0, 1).
Coordinates force(Ray ray, Coordinates x) {
    Radial at = radial(ray, x.x);
    float z = x.y, ae2 = ray.a * ray.a * ray.e * ray.e;
    float ddu = at.u * radial_pull(ray, at);
    float spring = -ray.L2 - 2.0 * ae2 * z * z;
    return vec4(ddu, (spring + ae2) * z, spring * x.zw);
}

// How fast the motion changes: a step lasts camera.step / pace. The last two terms follow the denominators of
// `dragging`, which near a fast hole's horizon change far quicker than u does. The weights are fitted for the
// fewest steps at the accuracy that tests/test_rays.py asks for.
float pace(Ray ray, Coordinates x, Coordinates v, Coordinates f) {
    Radial at = radial(ray, x.x);
    float u = at.u, du = v.x, a2 = ray.a * ray.a;
    float swing = sqrt(0.55 * abs(ray.L2) + a2 * ray.e * ray.e + ray.K * u * (1.25 + 8.5 * u));
    float turning = abs(f.x - 2.0 * ray.A * u * du) / (abs(at.p + abs(du)) + 1e-9);
    float plunging = max(du, 0.0) * abs(1.0 - a2 * u) / (abs(at.D) + 1e-9);
    return swing + abs(du) * (1.2 + 2.0 * u) / (0.5 + u) + sqrt(abs(ray.a)) * (0.36 * turning + 0.6 * plunging);
}

// The rate of psi, the angle by which frame dragging has turned the ray about the spin axis.
float angle_rate(Ray ray, float w, float du) { return ray.a * (ray.e - dragging(ray, radial(ray, w), du)); }

// In ingoing Kerr coordinates.
vec3 unit_position(Ray ray, Coordinates x, float psi) {
    float c = cos(psi), s = sin(psi);
    return normalize(vec3(c * x.z - s * x.w, s * x.z + c * x.w, x.y));
}

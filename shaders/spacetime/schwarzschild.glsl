// Light around a hole without spin. The Schwarzschild metric is
//
//     ds^2 = -(1 - 2/r) dt^2 + dr^2 / (1 - 2/r) + r^2 (dtheta^2 + sin^2(theta) dphi^2).
//
// Each ray keeps to a plane. With phi the angle in that plane and u = 1/r, setting ds^2 = 0 gives Binet's equation
//
//     d2u/dphi2 + u = 3 u^2
//
// Stepping in Mino time, phi / L, rather than phi lets an exactly radial ray (L = 0) pass as well.
#include "common/math.glsl"
#include "spacetime/ray.glsl"

#define Coordinates vec2  // [W], which is u itself at spin 0, and [Z], which is needed only to find a disk

Coordinates start_position(Camera camera, Ray ray) { return vec2(camera.u, ray.n.z); }
Coordinates start_velocity(Ray ray) { return vec2(ray.du, ray.dn.z); }

// This bends the light: it is Binet's equation times L^2. Without the term 3 u^2 the ray would be a straight line.
Coordinates acceleration(Ray ray, Coordinates x) {
    float u = x[W];
    return ray.L2 * vec2(3.0 * u * u - u, -x[Z]);
}

// The rate of `angle` in `unit_position`. Here that angle is Mino time itself.
float angle_rate(Ray ray, float w, float du) { return 1.0; }

vec3 unit_position(Ray ray, Coordinates x, float angle) {
    float L = sqrt(ray.L2) + 1e-12;
    vec2 turn = cos_sin(L * angle);
    return ray.n * turn.x + ray.dn / L * turn.y;
}

// The rate of `unit_position`.
vec3 unit_velocity(Ray ray, Coordinates x, Coordinates v, float angle, float rate) {
    float L = sqrt(ray.L2) + 1e-12;
    vec2 turn = cos_sin(L * angle);
    return ray.dn * turn.x - ray.n * L * turn.y;
}

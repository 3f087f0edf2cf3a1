// Light around a hole without spin. Each ray keeps to a plane, where it obeys Binet's equation
//
//     d2u/dphi2 + u = 3 u^2
//
// Stepping in Mino time, phi / L, rather than phi lets an exactly radial ray (L = 0) pass as well.
#include "spacetime/ray.glsl"

#define Coordinates vec2  // u (at spin 0 the origin of w is 0), and the height z = cos(theta), which is needed only to find a disk

Coordinates start_position(Camera camera, Ray ray) { return vec2(camera.u, ray.n.z); }
Coordinates start_velocity(Ray ray) { return vec2(ray.du, ray.dn.z); }

Coordinates force(Ray ray, Coordinates x) {
    float u = x.x;
    return ray.L2 * vec2(3.0 * u * u - u, -x.y);
}

// How fast the motion changes: a step lasts camera.step / pace. The weights are fitted for the fewest steps at the
// accuracy that tests/test_rays.py asks for.
float pace(Ray ray, Coordinates x, Coordinates v, Coordinates f) {
    float u = x.x;
    return sqrt(ray.L2 * (0.7 + u * (0.4 + 3.6 * u))) + abs(v.x) * (0.45 + 4.5 * u) / (0.5 + u);
}

// The rate of `angle` in `unit_position`. Here that angle is Mino time itself.
float angle_rate(Ray ray, float w, float du) { return 1.0; }

vec3 unit_position(Ray ray, Coordinates x, float angle) {
    float L = sqrt(ray.L2) + 1e-12, phi = L * angle;
    return ray.n * cos(phi) + ray.dn / L * sin(phi);
}

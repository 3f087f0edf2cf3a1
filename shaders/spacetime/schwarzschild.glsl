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

// The weights of the rates in `step_rate`. tools/fit_steps.py fits them on random cameras, for the fewest steps.
const float WEIGHT_SWING = 0.72;  // L2 is the squared frequency at which z swings, and u too far from the hole
const float WEIGHT_BEND = 0.24;  // L2 u: the term 3 u^2 of Binet's equation, which bends light
const float WEIGHT_WHIRL = 1.70;  // L2 u^2: shorter steps near the photon orbit, which magnifies errors
const float WEIGHT_FAR = 1.03;  // u' far away, where the rate of the delay changes as a power of u
const float WEIGHT_NEAR = 1.94;  // u' near the hole, where u' / u is what counts

// The weights in `step_divisor`, from the same fit.
const float WEIGHT_DEPTH = 0.28;  // the camera's u, until the host shortens camera.step itself: near the hole errors show more
const float WEIGHT_INSIDE = 0.75;  // its depth inside the horizon, where u'^2 is huge beside what is left of it at the sky

// Shortens all the steps of a ray that will magnify its errors later on.
float step_divisor(Camera camera, Ray ray) {
    float depth = min(camera.u, 0.4 * camera.u_plus), inside = max(1.0 - camera.u_plus / camera.u, 0.0);
    return 1.0 + WEIGHT_DEPTH * depth + WEIGHT_INSIDE * inside;
}

// How fast the motion changes: a step lasts camera.step / (step_divisor * step_rate).
float step_rate(Ray ray, Coordinates x, Coordinates v, Coordinates f) {
    float u = x[W], swing2 = ray.L2 * (WEIGHT_SWING + u * (WEIGHT_BEND + WEIGHT_WHIRL * u));
    return sqrt(swing2) + abs(v[W]) * (WEIGHT_FAR + WEIGHT_NEAR * u) / (0.5 + u);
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

// Light around a spinning hole. docs/tour.md derives this step by step. The Kerr metric with spin a is
//
//     ds^2 = -(Delta / rho^2) (dt - a sin^2(theta) dphi)^2 + (sin^2(theta) / rho^2) ((r^2 + a^2) dphi - a dt)^2
//            + (rho^2 / Delta) dr^2 + rho^2 dtheta^2,
//
// where Delta = r^2 - 2r + a^2 and rho^2 = r^2 + a^2 cos^2(theta). Light with energy e and angular momentum b
// follows the super-Hamiltonian (James et al. 2015, appendix A.1), which is zero along the ray:
//
//     2 rho^2 H = Delta p_r^2 - ((r^2 + a^2) e - a b)^2 / Delta + p_theta^2 + (b / sin(theta) - a e sin(theta))^2.
//
// The first two terms depend only on the radial motion, and the last two only on the polar motion, so each pair is
// constant: -K and K. In Mino time, whose step is the affine parameter's divided by rho^2, the motions are separate.
// With u = 1/r, n the unit position vector and z = cos(theta), they are
//
//     u'^2 = p^2 - K u^2 D,  where p = e + A u^2 and D = 1 - 2u + a^2 u^2,
//     n''  = -(L2 + 2 a^2 e^2 z^2) n + a^2 e^2 z (0, 0, 1).
//
// Both are polynomials, so nothing is singular on the axis, at infinity, or where light falls through the horizon.
#include "common/math.glsl"
#include "spacetime/ray.glsl"

#define Coordinates vec4  // [W] and [Z], then the x and y of n

Coordinates start_position(Camera camera, Ray ray) { return vec4(camera.u - ray.origin.u, ray.n.zxy); }
Coordinates start_velocity(Ray ray) { return vec4(ray.du, ray.dn.zxy); }

vec2 equatorial_part(Coordinates x) { return x.zw; }

// These lines bend the light. u'' is half the slope of u'^2 with respect to u, and n'' is as above.
Coordinates acceleration(Ray ray, Coordinates x) {
    float z = x[Z];
    float ddu = (ray.origin.u + x[W]) * acceleration_over_u(ray, x[W]);
    float spring = -ray.L2 - 2.0 * ray.ae2 * z * z;
    return vec4(ddu, (spring + ray.ae2) * z, spring * equatorial_part(x));
}

// The weights of the rates in `step_rate`. tools/fit_steps.py fits them on random cameras, for the fewest steps.
const float WEIGHT_SWING = 0.49;  // L2 is the squared frequency at which n swings, and u too far from the hole
const float WEIGHT_SPIN = 0.94;  // a^2 e^2 is what spin adds to that, and all that a nearly radial ray has
const float WEIGHT_BEND = 0.54;  // K u: the cubic term of the radial potential, which bends light
const float WEIGHT_WHIRL = 2.34;  // K u^2: its quartic term, and frame dragging, near the photon orbits
const float WEIGHT_FAR = 1.17;  // u' far away, where the rates of psi and the delay change as powers of u
const float WEIGHT_NEAR = 0.72;  // u' near the hole, where u' / u is what counts
const float WEIGHT_TURN = 0.14;  // the relative rate of p + |u'|, the denominator of `dragging` on the way out
const float WEIGHT_PLUNGE = 1.00;  // the relative rate of D, its denominator on the way in
const float WEIGHT_THROAT = 1.97;  // the same near a fast hole, where a u nears 1 and light winds many times as it falls

// The weights in `step_divisor`, from the same fit.
const float WEIGHT_DEPTH = 0.64;  // the camera's u, until the host shortens camera.step itself: near the hole errors show more
const float WEIGHT_INSIDE = 0.53;  // its depth inside the horizon, where u'^2 is huge beside what is left of it at the sky
const float WEIGHT_LINGER = 0.38;  // 1 / p on a fast hole's horizon, where u'^2 is only p^2 and an early error is felt

// Shortens all the steps of a ray that will magnify its errors later on.
float step_divisor(Camera camera, Ray ray) {
    float depth = min(camera.u, 0.4 * camera.u_plus), inside = max(1.0 - camera.u_plus / camera.u, 0.0);
    float fast = 2.0 * camera.u_plus - 1.0, fast2 = fast * fast;  // from 0 without spin to 1 at the greatest
    float p = ray.e + ray.A * camera.u_plus * camera.u_plus;
    float linger = fast2 * fast2 * abs(ray.A) / (abs(p) + 0.05 * abs(ray.A) + 1e-9);
    return (1.0 + WEIGHT_DEPTH * depth + WEIGHT_INSIDE * inside) * sqrt(1.0 + WEIGHT_LINGER * linger);
}

// How fast the motion changes: a step lasts camera.step / (step_divisor * step_rate). Each term is the inverse of a
// time in which something that is integrated changes by its own size.
// Near a fast hole's horizon the last two are far quicker than u is.
float step_rate(Ray ray, Coordinates x, Coordinates v, Coordinates f) {
    Radial at = radial(ray, x[W]);
    float u = at.u, du = v[W], a2 = ray.a2;
    float swing2 = WEIGHT_SWING * abs(ray.L2) + WEIGHT_SPIN * ray.ae2 + ray.K * u * (WEIGHT_BEND + WEIGHT_WHIRL * u);
    float climbing = abs(du) * (WEIGHT_FAR + WEIGHT_NEAR * u) / (0.5 + u);
    float turning = abs(f[W] - 2.0 * ray.A * u * du) / (abs(at.p + abs(du)) + 1e-9);
    float plunging = max(du, 0.0) * abs(1.0 - a2 * u) / (abs(at.D) + 1e-9);
    float dragged = WEIGHT_TURN * turning + (WEIGHT_PLUNGE + WEIGHT_THROAT * a2 * u * u) * plunging;
    // The error in psi goes as the spin times the step's fourth power, hence the fourth root.
    return sqrt(swing2) + climbing + ray.root_a * dragged;
}

// The rate of psi, the angle by which frame dragging has turned the ray about the spin axis.
float angle_rate(Ray ray, float w, float du) { return ray.a * (ray.e - dragging(ray, radial(ray, w), du)); }

// In ingoing Kerr coordinates.
vec3 unit_position(Ray ray, Coordinates x, float psi) {
    vec2 turn = cos_sin(psi), n = equatorial_part(x);
    return normalize(vec3(turn.x * n + turn.y * vec2(-n.y, n.x), x[Z]));
}

// The rate of `unit_position`.
vec3 unit_velocity(Ray ray, Coordinates x, Coordinates v, float psi, float dpsi) {
    vec2 turn = cos_sin(psi), n = equatorial_part(x), dn = equatorial_part(v) + dpsi * vec2(-n.y, n.x);
    return vec3(turn.x * dn + turn.y * vec2(-dn.y, dn.x), v[Z]);
}

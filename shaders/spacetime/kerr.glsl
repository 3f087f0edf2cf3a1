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

// These lines bend the light.
Coordinates acceleration(Ray ray, Coordinates x) {
    float u = ray.origin.u + x[W], z = x[Z];

    // u'' = (2 A e - K) u + 3 K u^2 + 2 (A^2 - a^2 K) u^3, which is half the slope of u'^2 with respect to u.
    // Its three coefficients are fixed for a ray, so launch() in ray.glsl has worked them out.
    float ddu = u * acceleration_over_u(ray, x[W]);

    // n'' = -(L2 + 2 a^2 e^2 z^2) n + a^2 e^2 z (0, 0, 1)
    float spring = -ray.L2 - 2.0 * ray.ae2 * z * z;
    return vec4(ddu, (spring + ray.ae2) * z, spring * equatorial_part(x));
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

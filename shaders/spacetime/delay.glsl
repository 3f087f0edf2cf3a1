// How long light has been on its way, in ingoing Kerr time v, which is regular where light falls through the horizon.
//
// The rate of v is (1 / u^2 + a^2) (p + u') / D + a (b - a e + a e z^2). Far away that is huge, so the part that
// grows is taken in closed form, (1 + u' / e) (2 ln u - 1 / u), and only a mild remainder is summed along the ray.
#include "spacetime/ray.glsl"

// Rays of almost no energy cannot divide by it. They never get far from the hole, and drop the u' / e.
bool has_energy(Ray ray) { return ray.e * ray.e > 1e-4 * ray.K * ray.origin.u * ray.origin.u + 1e-12; }

// The coefficients of the remainder, which are worked out once for a ray.
struct DelayTerms {
    vec3 powers;      // of u, u^2 and u^3
    float logarithm;  // of u'' log2(u)
    float pole;       // of (1 + 2u) / u^2, which only a ray of almost no energy has
};

DelayTerms delay_terms(Ray ray) {
    float quartic = 0.5 * ray.acceleration_terms.z, per_e = has_energy(ray) ? 1.0 / ray.e : 0.0;
    vec3 powers = per_e * vec3(3.0 * ray.K, quartic - 4.0 * ray.K, -2.0 * quartic);
    powers.x += has_energy(ray) ? -2.0 * ray.A : 2.0 * ray.A;
    return DelayTerms(powers, -2.0 * log(2.0) * per_e, has_energy(ray) ? 0.0 : ray.e);
}

float delay_rate(Ray ray, DelayTerms terms, float w, float du, float z) {
    Radial at = radial(ray, w);
    float u = max(at.u, 1e-7);
    float far = u * (terms.powers.x + u * (terms.powers.y + u * terms.powers.z) + terms.logarithm * acceleration_over_u(ray, w) * log2(u));
    float near = (4.0 - 2.0 * ray.a2 * u) * dragging(ray, at, du) + ray.a2 * ray.e * z * z;
    return far + near + terms.pole * (1.0 + 2.0 * u) / (u * u);
}

float closed_delay(Ray ray, float u, float du) {
    return (1.0 + (has_energy(ray) ? du / ray.e : 0.0)) * (2.0 * log(u) - 1.0 / u);
}

// What the sum starts from at the camera. Twice the camera's radius is taken off the delay in v, so that moving the
// camera in or out does not spin the disk.
float first_delay(Camera camera, Ray ray) { return -(closed_delay(ray, camera.u, ray.du) + 2.0 / camera.u); }

// How long before the scene's time the light left the point with u and u'.
float total_delay(Ray ray, float u, float du, float summed) { return summed + closed_delay(ray, u, du); }

// How long light has been on its way, in ingoing Kerr time v, which is regular where light falls through the horizon.
//
// The rate of v is (1 / u^2 + a^2) (p + u') / D + a (b - a e + a e z^2). Far away that is huge, so the part that
// grows is taken in closed form, (1 + u' / e) (2 ln u - 1 / u), and only a mild remainder is summed along the ray.
#include "spacetime/ray.glsl"

// Rays of almost no energy cannot divide by it. They never get far from the hole, and drop the u' / e.
bool has_energy(Ray ray) { return ray.e * ray.e > 1e-4 * ray.K * ray.origin.x * ray.origin.x + 1e-12; }

float delay_rate(Ray ray, float w, float du, float z) {
    Radial at = radial(ray, w);
    float u = max(at.u, 1e-7), a = ray.a;
    vec2 far = has_energy(ray)
        ? vec2((1.0 + 2.0 * u) * (ray.K * at.D - ray.A * at.p) - radial_pull(ray, at) * (2.0 * u * log(u) - 1.0), ray.e)
        : vec2((1.0 + 2.0 * u) * at.p, u * u);
    return far.x / far.y + 2.0 * (2.0 - a * a * u) * dragging(ray, at, du) + a * (ray.b - a * ray.e * (1.0 - z * z));
}

float closed_delay(Ray ray, float u, float du) {
    return (1.0 + (has_energy(ray) ? du / ray.e : 0.0)) * (2.0 * log(u) - 1.0 / u);
}

// How long before the scene's time the light left the point with u and u'. Twice the camera's radius is taken off
// its delay in v, so that moving the camera in or out does not spin the disk.
float lag(Camera camera, Ray ray, float u, float du, float summed) {
    return summed + closed_delay(ray, u, du) - (closed_delay(ray, camera.u, ray.du) + 2.0 / camera.u);
}

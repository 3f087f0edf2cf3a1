// Where a ray meets the plane of the disk. A hit is a vec4 that varies smoothly over the picture, so that it can be
// interpolated, and it goes on past the disk's edges, which are cut at full resolution:
//
//     xy  r (cos phi, sin phi), in Boyer-Lindquist coordinates
//     z   the frequency shift, negative for the underside, and 0 if there is no hit
//     w   the light's delay: see spacetime/delay.glsl
//
// The radio ring is steady and round. So with RADIO, phi leaves out frame dragging, and w is u', which polarization needs.
#include "spacetime/ray.glsl"

struct Disk {
    float u_inner, u_outer;  // 1/r of its edges
    float u_floor;           // rays that end in the hole are followed this far
    float u_isco;
    vec2 plunge;             // E and L - a E of gas inside the ISCO; with deflection off, x is the ISCO's angular speed
    float spin;              // the hole's, even with deflection off
};

// Stands for a hit beyond the sky or beneath the floor.
vec4 no_hit(Disk disk, bool escaped) { return vec4(escaped ? 1e6 : 1.0 / disk.u_floor, 0.0, 0.0, 0.0); }

float hit_u(Disk disk, vec4 hit) { return min(inversesqrt(dot(hit.xy, hit.xy)), disk.u_floor); }

// A pixel's change `du` in u. The third layer jumps from one crossing to the next, and a jump is no footprint.
float without_jump(float u, float du) { return min(du, 0.35 * u); }

// The share of a footprint, `du` wide around u, that lies on the disk.
float disk_coverage(Disk disk, float u, float du) {
    return max(clamp((disk.u_inner - u) / du + 0.5, 0.0, 1.0) + clamp((u - disk.u_outer) / du + 0.5, 0.0, 1.0) - 1.0, 0.0);
}

// The middle of the part of that footprint which does.
float covered_middle(Disk disk, float u, float du) {
    return 0.5 * (clamp(u - 0.5 * du, disk.u_outer, disk.u_inner) + clamp(u + 0.5 * du, disk.u_outer, disk.u_inner));
}

// Gas in the equator is on a circular orbit, or inside the ISCO it plunges with the ISCO's energy and angular momentum.
struct GasMotion {
    float energy, momentum;  // E and L - a E
    float infall;            // -dr / d(proper time)
};

GasMotion gas_motion(Disk disk, float a, float u) {
    float v = sqrt(u), past = max(u / disk.u_isco - 1.0, 0.0);
    vec2 orbit = vec2(1.0 - 2.0 * u + a * u * v, 1.0 / v - a) * inversesqrt(max(1.0 - 3.0 * u + 2.0 * a * u * v, 1e-9));
    vec2 constants = past > 0.0 ? disk.plunge : orbit;
    return GasMotion(constants.x, constants.y, sqrt(2.0 / 3.0 * disk.u_isco * past * past * past));
}

// Observed over emitted frequency, 1 / (-p . U), for that gas. Written so that it stays finite on the horizon.
float gas_shift(Disk disk, Ray ray, Radial at, float du) {
    GasMotion gas = gas_motion(disk, ray.a, at.u);
    float a = ray.a, u = at.u, p = gas.energy - a * gas.momentum * u * u;
    float radial_part = at.p * (1.0 + gas.momentum * gas.momentum * u * u) / (p + gas.infall) + gas.infall * dragging(ray, at, du);
    return 1.0 / (radial_part - (ray.b - a * ray.e) * gas.momentum * u * u);
}

// With deflection off the gas turns at the same rate, but does not plunge.
float flat_angular_speed(Disk disk, float r) { return r * disk.u_isco < 1.0 ? disk.plunge.x : 1.0 / (disk.spin + r * sqrt(r)); }

// Its shift is Doppler's alone.
float flat_gas_shift(Disk disk, Ray ray, float r) {
    float omega = flat_angular_speed(disk, r);
    return sqrt(1.0 - omega * omega * r * r) / (ray.e - omega * ray.b);
}

// With deflection off, whether the black ball hides a hit that lies within its outline.
bool behind_ball(Camera camera, vec4 hit) { return hit.x * camera.polar.x * camera.u_plus * camera.u_plus < camera.u; }

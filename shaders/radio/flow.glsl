// The thick flow with which the Event Horizon Telescope compared its codes (Gold et al. 2020). With R = r sin(theta),
// and nu the frequency in the gas over that at the camera,
//
//     density     n = exp(-((r / 10)^2 + (h cos(theta))^2) / 2)
//     velocity    u_mu along (-1, 0, 0, l), with l = l0 R^1.5 / (1 + R)
//     emission    n nu^-alpha
//     absorption  A n nu^-(2.5 + alpha)
//
// I / nu^3 is the same all along a ray, so light that is emitted reaches the camera times nu^-3.
#include "shade/volume/march.glsl"

uniform vec4 flow;       // alpha, h, l0, and the optical depth of 1 M of gas at n = 1 and nu = 1
uniform float gain;      // the intensity from 1 M of such gas
uniform float extent;    // the radius beyond which there is too little gas to matter
uniform float fineness;  // multiplies the number of samples

const float SCALE = 10.0;      // of the density, in M
const float THINNEST = 4.5;    // h cos(theta) beyond which there is too little gas to matter

struct Sample {
    float emission, absorption;  // per unit of Mino time
    float u;
};

#define NO_SAMPLE Sample(0.0, 0.0, 0.0)

// -p . U for the gas, with the ray's energy at the camera as 1.
float frequency_in_gas(Ray ray, Radial at, float z) {
    // A ray's angular momentum keeps it this far from the axis, where rounding could otherwise take it.
    float sin2 = max(1.0 - z * z, ray.b * ray.b / (abs(ray.L2) + ray.ae2 + 1e-9) + 1e-8);
    float u = at.u, R = sqrt(sin2) / u, l = flow.z * R * sqrt(R) / (1.0 + R);
#ifdef FLAT
    float lapse2 = 1.0, omega = 0.0, arm2 = R * R;
#else
    float ring = 1.0 + ray.a2 * u * u, rho2 = 1.0 + ray.a2 * u * u * z * z, sigma2 = ring * ring - ray.a2 * u * u * at.D * sin2;
    float lapse2 = max(rho2 * at.D / sigma2, 1e-7), omega = 2.0 * ray.a * u * u * u / sigma2, arm2 = R * R * sigma2 / rho2;
#endif
    float energy = 1.0 - omega * l, turning = lapse2 * l / arm2;
    return ((ray.e - omega * ray.b) * energy - turning * ray.b) * inversesqrt(lapse2 * max(energy * energy - turning * l, 1e-4));
}

// The Mino time to the next sample. It follows the density's changes, and by the horizon those of the frequency.
float stride_at(Ray ray, Place place, float u) {
    float swing = sqrt(abs(ray.L2) + ray.ae2), speed = abs(place.du) + swing * u, h = flow.y;
    float rate = 0.3 * speed / (u * u) * min(1.0, 20.0 * u) + 4.0 * abs(place.du) / u + 1.5 * swing;
#ifndef FLAT
    rate += 2.0 * abs(place.du) / (abs(camera.u_plus - u) + 0.004 * u);
#endif
    // z swings like a sine wave, so this much time passes before the ray can be in a flat flow's gas.
    float fastest = sqrt(swing * swing * place.z * place.z + place.dz * place.dz) + 1e-9;
    float clear = (abs(place.z) - THINNEST / (h + 1e-6)) / fastest, crossing = 1.0 / (fineness * 1.5 * h * fastest + 1e-9);
    float inside = min(1.0 / (fineness * rate + 1e-3), max(clear, crossing));
    return max(inside, (1.0 / extent - u) / max(abs(place.du), abs(ray.e)));
}

Sample sample_at(Ray ray, Place place, float spread, out float stride) {
    Radial at = radial(ray, place.w);
    at.u = max(at.u, 1e-7);
    stride = stride_at(ray, place, at.u);
    float r = 1.0 / at.u, height = flow.y * place.z, log_nu = log2(max(frequency_in_gas(ray, at, place.z), 1e-4));
    // The gas measures a length of rho^2 nu for each unit of Mino time.
    float column = (r * r + ray.a2 * place.z * place.z) * exp(-0.5 * (r * r / (SCALE * SCALE) + height * height));
    if (r > 0.99 * extent || abs(height) > 0.99 * THINNEST || at.u > camera.u_plus) column = 0.0;
    return Sample(gain * column * exp2(-(2.0 + flow.x) * log_nu), flow.w * column * exp2(-(1.5 + flow.x) * log_nu), at.u);
}

// Adds the light of the stretch between two samples, `time` long. Alpha is the share of light that is stopped so far.
void add_stretch(Sample near, Sample far, float time, inout vec4 light) {
    float tau = 0.5 * (near.absorption + far.absorption) * time;
    float escaping = tau > 0.01 ? (1.0 - exp(-tau)) / tau : 1.0 - 0.5 * tau;  // of the stretch's own light
    light += (1.0 - light.a) * escaping * vec4(vec3(0.5 * (near.emission + far.emission) * time), tau);
}

// Whether a ray that is on its way out has left the gas for good.
bool has_left(Sample near, Sample far) { return far.u < 1.0 / extent; }

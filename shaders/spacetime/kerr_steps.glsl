// The length of the integrator's steps along the rays of kerr.glsl. It sets their cost and their error, and holds no physics.
#include "spacetime/kerr.glsl"

// The weights of the rates in `step_rate`. tools/fit_steps.py fits them on random cameras, for the fewest steps.
const float WEIGHT_SWING = 0.49;  // L2 is the squared frequency at which n swings, and u too far from the hole
const float WEIGHT_SPIN = 0.94;  // a^2 e^2 is what spin adds to that, and all that a nearly radial ray has
const float WEIGHT_BEND = 0.54;  // K u: the cubic term of the radial potential, which bends light
const float WEIGHT_WHIRL = 2.34;  // K u^2: its quartic term, and frame dragging, near the photon orbits
const float WEIGHT_FAR = 1.17;  // u' far away, where the rates of psi and the delay change as powers of u
const float WEIGHT_NEAR = 0.72;  // u' near the hole, where u' / u is what counts
const float WEIGHT_TURN = 0.14;  // the relative rate of p + |u'|, the denominator of `dragging` on the way out
const float WEIGHT_PLUNGE = 1.00;  // the relative rate of D, its denominator on the way in
const float WEIGHT_WINDING = 1.97;  // the same near a fast hole, where a u nears 1 and light winds many times as it falls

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
    float dragged = WEIGHT_TURN * turning + (WEIGHT_PLUNGE + WEIGHT_WINDING * a2 * u * u) * plunging;
#ifdef RADIO
    dragged = 0.0;  // Neither psi nor the delay is summed.
#endif
    // The error in psi goes as the spin times the step's fourth power, hence the fourth root.
    return sqrt(swing2) + climbing + ray.root_a * dragged;
}

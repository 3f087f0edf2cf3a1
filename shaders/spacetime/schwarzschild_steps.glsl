// The length of the integrator's steps along the rays of schwarzschild.glsl. It sets their cost and their error, and holds no physics.
#include "spacetime/schwarzschild.glsl"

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

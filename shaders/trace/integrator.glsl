// Steps a ray back in time. The equations of motion come from the spacetime's own file.
#include "spacetime/spacetime.glsl"
#include "spacetime/delay.glsl"

const float NEVER = 1e30;
const int MAX_STEPS = 600;  // only rays that float32 cannot tell from the shadow's edge need more

const int ANGLE = 0, DELAY = 1;  // the components of `sums` and `rates`

struct State {
    Coordinates x, v, f;  // position, velocity and acceleration
    vec2 sums;            // the angle of unit_position, and the summed part of the delay
    vec2 rates;           // of the sums
    float time;           // Mino time since the camera
    int steps;            // taken so far
    float stride;         // the size of a step times its step_rate, which is the same all along the ray
    DelayTerms terms;     // and so are these
};

vec2 sum_rates(Ray ray, DelayTerms terms, float w, float du, float z) {
    return vec2(angle_rate(ray, w, du), delay_rate(ray, terms, w, du, z));
}

State start(Camera camera, Ray ray) {
    Coordinates x = start_position(camera, ray);
    DelayTerms terms = delay_terms(ray);
    vec2 sums = vec2(0.0, first_delay(camera, ray)), rates = sum_rates(ray, terms, x[W], ray.du, x[Z]);
    return State(x, start_velocity(ray), acceleration(ray, x), sums, rates, 0.0, 0, camera.step / step_divisor(camera, ray), terms);
}

// One step of Nystrom's four-stage, fifth-order method for x'' = acceleration(x). The sums do not act back on the
// motion, so they follow by Simpson's rule, with the midpoint from a quintic Hermite curve.
State advance(Ray ray, State s, float h) {
    float h2 = h * h;
    Coordinates k1 = s.f;
    Coordinates k2 = acceleration(ray, s.x + 0.2 * h * s.v + 0.02 * h2 * k1);
    Coordinates k3 = acceleration(ray, s.x + 2.0 / 3.0 * h * s.v + h2 / 27.0 * (7.0 * k2 - k1));
    Coordinates k4 = acceleration(ray, s.x + h * s.v + h2 * (0.3 * k1 - 2.0 / 35.0 * k2 + 9.0 / 35.0 * k3));
    Coordinates mean_v = s.v + h * (14.0 / 336.0 * k1 + 100.0 / 336.0 * k2 + 54.0 / 336.0 * k3);
    Coordinates x = s.x + h * mean_v;
    Coordinates v = s.v + h * (14.0 / 336.0 * k1 + 125.0 / 336.0 * k2 + 162.0 / 336.0 * k3 + 35.0 / 336.0 * k4);
    Coordinates f = acceleration(ray, x);
    Coordinates mid_x = 0.5 * (s.x + x) + 5.0 / 32.0 * h * (s.v - v) + h2 / 64.0 * (k1 + f);
    float mid_du = 15.0 / 8.0 * mean_v[W] - 7.0 / 16.0 * (s.v[W] + v[W]) + h / 32.0 * (f[W] - k1[W]);
    vec2 rates = sum_rates(ray, s.terms, x[W], v[W], x[Z]);
    vec2 sums = s.sums + h / 6.0 * (s.rates + 4.0 * sum_rates(ray, s.terms, mid_x[W], mid_du, mid_x[Z]) + rates);
    return State(x, v, f, sums, rates, s.time + h, s.steps + 1, s.stride, s.terms);
}

// A very short step, by Taylor's series: it takes up what a landing missed by.
State nudge(Ray ray, State s, float h) {
    s.sums += h * vec2(angle_rate(ray, s.x[W] + 0.5 * h * s.v[W], s.v[W] + 0.5 * h * s.f[W]), s.rates[DELAY]);
    s.x += h * (s.v + 0.5 * h * s.f);
    s.v += h * s.f;
    return s;
}

// The time that x takes to come down to zero, if it swings like a sine wave: an arctangent, in Pade's form.
float time_to_zero(float x, float v, float f) {
    float speed = max(-v, 1e-9), speed2 = speed * speed, bend = max(-f * x, -0.5 * speed2);
    return x * (15.0 * speed2 + 4.0 * bend) / (speed * (15.0 * speed2 + 9.0 * bend));
}

float time_to_sky(Ray ray, State s) { return time_to_zero(ray.origin.u + s.x[W], s.v[W], s.f[W]); }

// To the equator, from the `side` (+1 or -1) that the ray is on.
float time_to_equator(State s, float side) {
    return side * s.v[Z] < 0.0 ? time_to_zero(side * s.x[Z], side * s.v[Z], side * s.f[Z]) : NEVER;
}

// To the radius 1 / floor_u, for a ray that ends in the hole.
float time_to_floor(Ray ray, State s, float floor_u) {
    return s.v[W] > 0.0 ? (floor_u - ray.origin.u - s.x[W]) / s.v[W] : NEVER;
}

// Whether the ray heads inward and is speeding up, so that nothing can turn it around any more.
bool past_barrier(State s) { return s.v[W] > 0.0 && s.f[W] > 0.0; }

// To the sky if the ray `escaped`, and otherwise to the radius 1 / floor_u. On the very edge of the shadow, the steps'
// small errors can carry a ray to the other end. It stops there, since it would never reach its own.
float time_to_end(Ray ray, State s, bool escaped, float floor_u) {
    float to_floor = escaped && !past_barrier(s) ? NEVER : max(time_to_floor(ray, s, floor_u), 0.0);
    return min(time_to_sky(ray, s), to_floor);
}

// The longest step that is accurate.
float step_size(Ray ray, State s) { return s.stride / step_rate(ray, s.x, s.v, s.f); }

// The phase of the ray's swing through the equator, which is the angle that it has swept around a hole without spin.
// Each pi of it makes one more order of image. With spin it is near the truth for rays that come close to the hole.
float swept_angle(Ray ray, State s) {
    float ae2 = ray.ae2, q = ray.L2 - ray.b * ray.b;
    return s.time * sqrt(max(ray.L2 - ae2 + 1.5 * ae2 * clamp(q / (abs(ray.L2) + 1e-9), 0.0, 1.0), 0.0));
}

// The unit position vector at the ray's end, from a state that has landed the short time `left` before it.
vec3 end_direction(Ray ray, State s, float left) {
    s = nudge(ray, s, left);
    vec3 direction = unit_position(ray, s.x, s.sums[ANGLE]);
    return dot(direction, direction) < 2.0 ? direction : ray.n;  // NaN: a ray on the very edge can round into the hole
}

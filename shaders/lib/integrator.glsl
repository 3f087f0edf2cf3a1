// Steps a ray back in time, with the equations of either hole.
#ifdef KERR
#include "lib/kerr.glsl"
#else
#include "lib/schwarzschild.glsl"
#endif

const int MOST_STEPS = 600;  // only rays that float32 cannot tell from the shadow's edge need more

// In units of 1 / pace. Rays from deep in the well pass the most delicate places, so they step more finely.
float step_size(Camera camera) { return mix(0.62, 0.33, smoothstep(0.4, 1.0, camera.u / camera.u_plus)); }

struct State {
    Coordinates x, v, f;  // position, velocity and force
    float angle;          // see unit_position
    float rate;           // of the angle
    vec2 halfway;         // w and u' in the middle of the last step
};

State start(Camera camera, Ray ray) {
    Coordinates x = start_position(camera, ray);
    return State(x, start_velocity(ray), force(ray, x), 0.0, angle_rate(ray, x.x, ray.du), vec2(0.0));
}

float simpson(float h, float first, float middle, float last) { return h / 6.0 * (first + 4.0 * middle + last); }

// One step of Nystrom's four-stage, fifth-order method for x'' = force(x). The angle does not act back on the
// motion, so it is summed by Simpson's rule, with the midpoint from a quintic Hermite curve.
State advance(Ray ray, State s, float h) {
    float h2 = h * h;
    Coordinates k1 = s.f;
    Coordinates k2 = force(ray, s.x + 0.2 * h * s.v + 0.02 * h2 * k1);
    Coordinates k3 = force(ray, s.x + 2.0 / 3.0 * h * s.v + h2 / 27.0 * (7.0 * k2 - k1));
    Coordinates k4 = force(ray, s.x + h * s.v + h2 * (0.3 * k1 - 2.0 / 35.0 * k2 + 9.0 / 35.0 * k3));
    Coordinates mean_v = s.v + h * (14.0 / 336.0 * k1 + 100.0 / 336.0 * k2 + 54.0 / 336.0 * k3);
    Coordinates x = s.x + h * mean_v;
    Coordinates v = s.v + h * (14.0 / 336.0 * k1 + 125.0 / 336.0 * k2 + 162.0 / 336.0 * k3 + 35.0 / 336.0 * k4);
    Coordinates f = force(ray, x);
    vec2 halfway = vec2(0.5 * (s.x.x + x.x) + 5.0 / 32.0 * h * (s.v.x - v.x) + h2 / 64.0 * (k1.x + f.x),
                        15.0 / 8.0 * mean_v.x - 7.0 / 16.0 * (s.v.x + v.x) + h / 32.0 * (f.x - k1.x));
    float rate = angle_rate(ray, x.x, v.x);
    return State(x, v, f, s.angle + simpson(h, s.rate, angle_rate(ray, halfway.x, halfway.y), rate), rate, halfway);
}

// A very short step, by Taylor's series: it takes up what a landing missed by.
State nudge(Ray ray, State s, float h) {
    s.angle += h * angle_rate(ray, s.x.x + 0.5 * h * s.v.x, s.v.x + 0.5 * h * s.f.x);
    s.x += h * (s.v + 0.5 * h * s.f);
    s.v += h * s.f;
    return s;
}

// The time left to reach u = 0, if u swings like a sine wave: an arctangent, in Pade's form.
float time_to_sky(Ray ray, State s) {
    float u = ray.origin.x + s.x.x, speed = max(-s.v.x, 1e-9), speed2 = speed * speed;
    float bend = max(-s.f.x * u, -0.5 * speed2);
    return u * (15.0 * speed2 + 4.0 * bend) / (speed * (15.0 * speed2 + 9.0 * bend));
}

// The length of the next step. `last` says that it lands on the sky.
float next_step(Ray ray, State s, float size, out bool last) {
    float h = size / pace(ray, s.x, s.v, s.f), left = time_to_sky(ray, s);
    last = left <= h;
    return last ? left : h;
}

// The sky direction, from a state that has landed close to u = 0.
vec3 sky_direction(Ray ray, State s) {
    s = nudge(ray, s, time_to_sky(ray, s));
    return unit_position(ray, s.x, s.angle);
}

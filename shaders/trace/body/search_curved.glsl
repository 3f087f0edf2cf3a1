// Follows a ray back from the camera, and finds where it comes closest to the body as the body was at that time.
#include "trace/body/rest_frame.glsl"
#include "trace/integrator.glsl"

const float MAX_TRAVEL = 0.75;    // A step lasts at most this share of its radius in time, so that it is nearly straight.
const float LONGER_STEPS = 1.3;   // than a ray to the sky takes, since this one ends before its error has grown
const float LEAST_D = 1e-4;       // Light that leaves from nearer the horizon than this is too faint to see.
const int MAX_BODY_STEPS = 300;

// Kerr-Schild coordinates have x + iy = (r + ia) sin(theta) exp(i phi), z = r cos(theta) and t = v - r.
vec4 event_at(Ray ray, float v, float u, vec3 n) { return turned(vec4(v - 1.0 / u, n / u + ray.a * vec3(-n.y, n.x, 0.0))); }

vec4 event_of(Ray ray, State s) {
    float u = ray.origin.u + s.x[W];
    return event_at(ray, arrival - total_delay(ray, u, s.v[W], s.sums[DELAY]), u, unit_position(ray, s.x, s.sums[ANGLE]));
}

// The rate of t in Mino time, which is negative. spacetime/delay.glsl gives the rate of v.
float time_rate(Ray ray, State s) {
    Radial at = radial(ray, s.x[W]);
    float r2 = 1.0 / (at.u * at.u), polar = ray.a * (ray.b - ray.a * ray.e * (1.0 - s.x[Z] * s.x[Z]));
    return r2 * s.v[W] - (r2 + ray.a2) * dragging(ray, at, s.v[W]) - polar;
}

// The rate of the whole event in Mino time.
vec4 tangent_of(Ray ray, State s) {
    float r = 1.0 / (ray.origin.u + s.x[W]);
    vec3 n = unit_position(ray, s.x, s.sums[ANGLE]), dn = unit_velocity(ray, s.x, s.v, s.sums[ANGLE], s.rates[ANGLE]);
    return turned(vec4(time_rate(ray, s), r * (dn - r * s.v[W] * n) + ray.a * vec3(-dn.y, dn.x, 0.0)));
}

// The longest step that is nearly straight.
float straight_step(Ray ray, State s) { return MAX_TRAVEL / ((ray.origin.u + s.x[W]) * abs(time_rate(ray, s)) + 1e-9); }

// The gap from the body to an event, from the table's nearest column alone. `w` is the floor in the row VELOCITY.
vec4 rough_gap(vec4 event) {
    Moment at = moment_at(event.x + 0.5 * time_step);
    vec4 motion = entry(at.column, VELOCITY);
    return vec4(event.yzw - entry(at.column, POSITION).xyz - (at.share - 0.5) * time_step * motion.xyz, motion.w);
}

// Whether a ray at the time `t` can meet the body no more.
bool has_ended(Camera camera, Ray ray, bool escaped, State s, float t, float floor_radius) {
    Radial at = radial(ray, s.x[W]);
    bool sinking = !escaped && s.v[W] > 0.0 && (at.D < LEAST_D || at.u * floor_radius > 1.0);
    bool leaving = s.v[W] < 0.0 && at.u * outer_radius < 1.0;
    bool stalled = !from_outside(camera, ray) && at.D > -10.0 * LEAST_D;
    return sinking || leaving || stalled || !(t > oldest) || s.steps >= MAX_BODY_STEPS;
}

// One of the ray's passes by the body.
struct Pass {
    State from;     // the start of the step in which it happens
    float time;     // the Mino time into that step
    float score;    // The pass with the lowest is kept.
    int crossings;  // of the equator, before that step
    float side;
};

// Takes each step as a straight chord. A ray that winds around the hole passes the body several times. Each winding
// squeezes the picture, so a later pass is preferred to an earlier one that misses by as much. Among hits the first wins.
Pass best_pass(Camera camera, Ray ray, bool escaped, vec2 sweep) {
    State s = start(camera, ray);
    float side = sign(ray.n.z != 0.0 ? ray.n.z : ray.dn.z);
    Pass best = Pass(s, 0.0, NEVER, 0, side);
    vec4 gap = rough_gap(event_at(ray, arrival + 2.0 / camera.u, camera.u, ray.n));  // see first_delay
    int crossings = 0;
    bool nearing = true, last;
    do {
        float h = min(step_size(ray, s), (ray.origin.u + s.x[W]) * gap.w > 1.6 ? NEVER : straight_step(ray, s));  // far below the body, or not
        State next = advance(ray, s, h);
        vec4 event = event_of(ray, next), next_gap = rough_gap(event);
        last = has_ended(camera, ray, escaped, next, event.x, next_gap.w) || swept_angle(ray, next) > sweep.y;

        vec3 chord = next_gap.xyz - gap.xyz;
        float chord2 = dot(chord, chord) + 1e-20, least_at = -dot(gap.xyz, chord) / chord2, share = clamp(least_at, 0.0, 1.0);
        bool passing = least_at < 1.0 ? nearing || least_at > 0.0 : last;
        float miss = max(length(gap.xyz + share * chord) - body_radius - 0.05 * sqrt(chord2), 0.0);  // less the chord's own error
        float swept = least_at < 1.0 ? swept_angle(ray, next) : 0.0, score = miss / (1.0 + 0.25 * min(swept * swept, TAU * TAU));
        // Along a straight line, u times the distance gone grows evenly with Mino time.
        float before = share * (ray.origin.u + s.x[W]), after = (1.0 - share) * (ray.origin.u + next.x[W]);
        if (passing && swept > sweep.x && score < best.score) best = Pass(s, h * before / (before + after), score, crossings, side);

        bool crossed = side * next.x[Z] < 0.0;
        crossings += int(crossed);
        side = crossed ? -side : side;
        nearing = least_at >= 1.0;
        gap = next_gap;
        s = next;
    } while (!last);
    return best;
}

Approach closest_approach(Camera camera, Ray ray, bool escaped, vec2 sweep) {
    camera.step *= LONGER_STEPS;
    Pass pass = best_pass(camera, ray, escaped, sweep);
    State s = pass.from;
    float h = pass.time, reach, closing_rate = 0.0;
    vec4 event, tangent;
    int rounds = 0;
    bool worthwhile;
    do {  // The secant method, on the true ray, for the place where the gap stops closing.
        s = advance(ray, s, h);
        event = event_of(ray, s);
        tangent = tangent_of(ray, s);
        reach = 0.5 * min(step_size(ray, s), straight_step(ray, s));
        Separation apart = separation(event, tangent);
        float earlier = closing_rate, straight = dot(apart.rate, apart.rate) + 1e-20;
        closing_rate = -dot(apart.gap, apart.rate);
        float slope = rounds == 0 ? straight : clamp((earlier - closing_rate) / h, 0.2 * straight, 5.0 * straight);
        h = clamp(closing_rate / slope, -min(reach, s.time), reach);
        worthwhile = abs(h) > 0.02 * reach && (rounds == 0 || length(apart.gap) < 2.0 * body_radius + 0.25 * length(event.yzw));
    } while (worthwhile && ++rounds < 6);
    float r = 1.0 / (ray.origin.u + s.x[W]), rho2 = r * r + ray.a2 * s.x[Z] * s.x[Z];  // the affine parameter's rate
    bool closing = pass.side * pass.from.v[Z] < 0.0;
    Approach found = approach_from(event, tangent / rho2, rho2 * vec2(-min(reach, s.time), reach), pass.crossings, pass.side, closing);
    found.swept = swept_angle(ray, s);
    return found;
}

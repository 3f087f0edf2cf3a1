// Visits any places along a ray, in order, back from the camera. The integrator takes its usual long steps, and
// places inside a step come from a cubic Hermite curve. Times are Mino's.
#include "trace/hit.glsl"
#include "common/math.glsl"

struct Place {
    float w, du;  // see radial()
    float z, dz;  // cos(theta)
    vec2 xy;      // the rest of the unit position vector, with Boyer-Lindquist azimuth
    float delay;    // see spacetime/delay.glsl
};

#ifdef FLAT
// A straight line is known in closed form, and is one step long.
struct Walk {
    float t, h;  // the time into the step, and its length
    bool last;   // whether this step is the last
};

Walk begin_walk(Camera camera, Ray ray, bool escaped) {
    float L = sqrt(ray.L2) + 1e-6, peak = length(vec2(L * camera.u, ray.du));
    float at_camera = atan(L * camera.u, abs(ray.du));  // u goes as the sine of such an angle
    // The built-in atan is good to about 1e-5, which is enough for where a walk ends. The built-in asin can be far worse.
    float sine = min(L * camera.u_plus / peak, 1.0), at_ball = atan(sine, sqrt(1.0 - sine * sine));
    float angle = !escaped ? at_ball - at_camera : ray.du > 0.0 ? PI - at_camera : at_camera;
    return Walk(0.0, camera.u < camera.u_plus ? max(angle, 0.0) / L : 0.0, true);
}

void step_on(Disk disk, Ray ray, bool escaped, inout Walk walk) {}

Place place_at(Camera camera, Ray ray, Walk walk) {
    float L = sqrt(ray.L2) + 1e-6, t = min(walk.t, walk.h);
    vec2 turn = cos_sin(L * t);
    float c = turn.x, s = turn.y / L, u = max(camera.u * c + ray.du * s, 1e-7);
    vec3 n = ray.n * c + ray.dn * s;
    float delay = length(n / u - ray.n / camera.u) - 1.0 / camera.u - 1.0 / u;
    return Place(u, ray.du * c - ray.L2 * camera.u * s, n.z, ray.dn.z * c - ray.L2 * ray.n.z * s, n.xy, delay);
}
#else
#include "trace/integrator.glsl"

struct Walk {
    float t, h;  // the time into the step, and its length
    bool last;   // whether this step is the last
    State from, to;
};

Walk begin_walk(Camera camera, Ray ray, bool escaped) {
    State s = start(camera, ray);
    return Walk(0.0, 0.0, false, s, s);
}

// Takes the integrator's next step. The time walk.t may lie beyond that one too.
void step_on(Disk disk, Ray ray, bool escaped, inout Walk walk) {
    State s = walk.to;
    float h = step_size(ray, s), left = time_to_end(ray, s, escaped, disk.u_floor);
    walk.t -= walk.h;
    walk.h = clamp(left, 1e-9, h);
    walk.last = left <= h || s.steps + 1 >= MAX_STEPS;
    walk.from = s;
    walk.to = advance(ray, s, walk.h);
}

Place place_at(Camera camera, Ray ray, Walk walk) {
    float s = min(walk.t / walk.h, 1.0), rest = 1.0 - s;
    vec3 k = vec3(s * s * (3.0 - 2.0 * s), walk.h * s * rest * vec2(rest, -s));
    State a = walk.from, b = walk.to;
    Coordinates x = a.x + k.x * (b.x - a.x) + k.y * a.v + k.z * b.v;
    Coordinates v = a.v + k.x * (b.v - a.v) + k.y * a.f + k.z * b.f;
    vec2 sums = a.sums + k.x * (b.sums - a.sums) + k.y * a.rates + k.z * b.rates;
    float u = clamp(ray.origin.u + x[W], 1e-7, 0.9999 * camera.u_plus);
#ifdef KERR
    sums[ANGLE] -= azimuth_offset(camera, u);
#endif
    return Place(x[W], v[W], x[Z], v[Z], unit_position(ray, x, sums[ANGLE]).xy, total_delay(ray, u, v[W], sums[DELAY]));
}
#endif

// Moves on by `time`. False if the place just visited was the ray's end.
bool move_on(inout Walk walk, float time) {
    bool more = !walk.last || walk.t < walk.h;
    walk.t += time;
    return more;
}

// Whether place_at can be asked without stepping on first.
bool in_step(Walk walk) { return walk.t <= walk.h || walk.last; }

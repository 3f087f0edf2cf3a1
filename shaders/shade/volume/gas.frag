// A thick disk: the equation of transfer, dI = (B - I) dtau, summed from the camera back along the ray.
//
// No loop lies more than one deep in another. Each further level makes Microsoft's compiler take four times as long.
#define NEAREST_ENTRIES
#include "shade/volume/matter.glsl"

uniform float pixel;      // the width that a sample stands for
uniform float edge_rays;  // share a pixel on the shadow's edge, where images crowd into thin rings
uniform bool locating;    // Give the mean place of the gas that is seen, for shade/volume/detail.frag, instead of its light.

const int MAX_VISITS = 4000;
const float ARRIVED = 0.01;  // a ray that is this close to the gas, as a share of its height, starts to sample it
const float OPAQUE = 0.012;  // the share of light from further on that is not worth following
const float LOCATED = 0.5;   // the opacity beyond which gas no longer counts in that mean place

vec4 located = vec4(0.0);  // the weighted sum of places, and of their weights

// Rays that share a pixel stay together for this angle round the hole, so one ray stands for them all that far.
#ifdef FLAT
const float TOGETHER = 0.0;  // the black ball can end a straight ray at any angle
#else
const float TOGETHER = 1.4;
#endif

// A time in which the ray cannot reach the gas.
float clear_time(Ray ray, Place place, float u) {
    float spring = abs(ray.L2) + 2.0 * ray.a * ray.a * ray.e * ray.e + 1e-9;  // at least -z'' / z
    float gap = max(abs(place.z) - ceiling(u), 0.0), closing = -sign(place.z) * place.dz;
    float pull = sqrt(spring * (spring * place.z * place.z + place.dz * place.dz)) + 1e-9;
    float above = (sqrt(closing * closing + 2.0 * pull * gap) - closing) / pull;
    float beyond = (min(disk.u_outer, 0.3) - u) / max(abs(place.du), abs(ray.e));
    float inside = (u - disk.u_inner) / (max(abs(place.du), abs(ray.e)) + abs(ray.A) * u * u);
    return max(gap > 0.0 ? above : 0.0, max(beyond, inside));
}

// Whether the ray is outside the gas, and moving away from it.
bool leaving(Place place, float u) {
    return abs(place.z) > ceiling(u) && place.z * place.dz > 0.0 || (place.du > 0.0 ? u > disk.u_inner : u < disk.u_outer);
}

// The width that the ray stands for, in units of r, at u and after the angle `swept` round the hole.
float blur_at(vec2 spread, float u, float swept) {
    float ratio = u / camera.u, angle = min(swept, 2.8), chord = angle - angle * angle * angle / 24.0;
    return spread.x * sqrt((1.0 - ratio) * (1.0 - ratio) + ratio * chord * chord)
        + spread.y * smoothstep(1.4, 3.4, swept) * max(0.2 / u, 1.3);
}

// How far across the disk the equator was crossed between two places (u, z), from 0 outside to 1 inside. It is 0 if
// the equator was not crossed, and it fades where the disk looks thick.
float crossing(vec2 near, vec2 far, float blur) {
    float u = mix(near.x, far.x, near.y / (near.y - far.y));
    float across = clamp((u - disk.u_outer) / (disk.u_inner - disk.u_outer), 0.0, 1.0);
    return near.y * far.y < 0.0 ? across * min(12.0 * blur / ceiling(far.x), 1.0) : 0.0;
}

// How far the march along a ray has got.
struct Progress {
    float time, end;  // in Mino time from the camera
    float stride;     // the time since the last sample, or 0 if there was no gas in between
    vec2 last;        // u and z at the last place visited
    int visits;
    bool more;        // whether there can be gas further on
};

// Moves on from `place` by `time`, or as far as the end. Returns the time moved.
float move_from(Place place, float u, bool escaped, float time, inout Walk walk, inout Progress progress) {
    // No ray turns back from beyond r = 5, nor does one that is bound for the hole.
    bool gone = place.du < 0.0 ? u < min(disk.u_outer, 0.2) : !escaped && u > disk.u_inner;
    float left = progress.end - progress.time;
    time = min(time, left);
    progress.time = time < left ? progress.time + time : progress.end;
    progress.more = move_on(walk, time) && progress.more && !gone && left > 0.0 && ++progress.visits < MAX_VISITS;
    return time;
}

// Brings the walk up to date, and if the ray is between stretches of gas, moves it on to where the next may begin.
// That takes no samples, so it is cheap. Returns the sum of the crossings on the way.
float skip_to_gas(Ray ray, bool escaped, vec2 spread, inout Walk walk, inout Progress progress) {
    float crossings = 0.0, L = sqrt(abs(ray.L2));
    bool clear = progress.stride == 0.0;
    do {
        if (!in_step(walk) || walk.h == 0.0) step_on(disk, ray, escaped, walk);
        if (clear && in_step(walk)) {
            Place place = place_at(camera, ray, walk);
            float u = max(ray.origin.u + place.w, 1e-7), time = clear_time(ray, place, u);
            crossings += crossing(progress.last, vec2(u, place.z), blur_at(spread, u, L * progress.time));
            progress.last = vec2(u, place.z);
            clear = time * (L + abs(place.du) / u) > ARRIVED * ceiling(u);
            if (clear) move_from(place, u, escaped, time, walk, progress);
        }
    } while (progress.more && (clear || !in_step(walk)));
    return crossings;
}

// Adds the light of the gas, for as long as the ray stays in it and within the integrator's step. `spread` is the angle
// that the ray stands for: at the camera, and after passing round the hole. `near` is the latest sample.
void sample_gas(Ray ray, bool escaped, vec2 spread, inout Walk walk, inout Progress progress, inout Sample near, inout vec4 light, inout float landmark) {
    do {
        Place place = place_at(camera, ray, walk);
        float u = max(ray.origin.u + place.w, 1e-7), blur = blur_at(spread, u, sqrt(abs(ray.L2)) * progress.time), stride;
        Sample far = sample_at(ray, place, blur, stride);
        float time = max(progress.stride - max(walk.t - walk.h, 0.0), 0.0);
        vec4 added = stretch(near, far, time * share_within(progress.last.x, u, disk.u_outer, disk.u_inner));
        if (locating) {
            // The first and nearest gas counts most. A mean with gas far behind it would lie where there is none.
            float far2 = 0.03 + blur * blur / (spread.x * spread.x), front = max(1.0 - light.a / LOCATED, 0.0);
            located += added.a * front * front / (far2 * far2) * vec4(place.xy / clamp(u, disk.u_outer, disk.u_inner), place.z, 1.0);
        }
        light += (1.0 - light.a) * added;
        landmark += (1.0 - light.a) * crossing(progress.last, vec2(u, place.z), blur);
        near = far;
        progress.last = vec2(u, place.z);
        progress.stride = move_from(place, u, escaped, progress.stride > 0.0 && leaving(place, u) ? 0.0 : stride, walk, progress);
        progress.more = progress.more && light.a < (locating ? LOCATED : 1.0 - OPAQUE);
    } while (progress.more && progress.stride > 0.0 && in_step(walk));
}

void main() {
    vec2 here = pixel_here();
    float to_shadow = shadow_distance_at(here);
    vec2 slope = shadow_distance_slope(here, to_shadow, 1.0);
    float steepness = length(slope) + 1e-20, outside = to_shadow / steepness;
    float rays = outside > -0.9 && outside < 2.5 && edge_rays > 1.0 ? edge_rays : 0.0;  // after the pixel's central one
    vec2 spread = pixel * vec2(distance(look_at(lens, here), look_at(lens, here + vec2(0.0, 1.0))), 1.0 / (abs(outside) + 0.1));
    // Such rays keep the same distances from the edge all the way round it, so that no ring breaks up into dots.
    float gap = 1.8 * pixel / edge_rays, first = floor(outside / gap + 0.5 - 0.5 * rays) * gap - outside;
    float k = -0.5, total = 1e-9, landmark = 0.0;  // k counts the rays, and is negative for the central one
    vec4 front = vec4(0.0), behind = vec4(0.0), light = vec4(0.0);

    Ray ray = launch(camera, look_at(lens, here));
    Walk walk = begin_walk(camera, ray, true);
    Progress progress = Progress(0.0, 0.0, 0.0, vec2(0.0), 0, false);
    Sample near = Sample(0.0, vec2(0.0), 0.0, vec2(0.0), vec3(0.0));
    bool escaped = true;
    do {
        float offset = k < 0.0 ? 0.0 : first + k * gap;
        if (!progress.more) {  // The next ray begins.
            ray = launch(camera, look_at(lens, here + offset * slope / steepness));
            escaped = shadow_distance(camera, ray) > 0.0;
            float parting = rays > 0.0 ? TOGETHER * inversesqrt(abs(ray.L2) + 1e-12) : 1e30, from = k < 0.0 ? 0.0 : parting;
            walk = begin_walk(camera, ray, escaped);
            walk.t = from;
            progress = Progress(from, k < 0.0 ? parting : 1e30, 0.0, vec2(camera.u, from > 0.0 ? 0.0 : ray.n.z), 0, true);
            near = Sample(0.0, vec2(0.0), 0.0, vec2(0.0), vec3(0.0));
            light = vec4(0.0);
            landmark = abs(ray.n.z) < ceiling(camera.u) && ceiling(camera.u) < 12.0 * spread.x ? step(0.0, ray.dn.z) : 0.0;  // edge-on
        }
        landmark += (1.0 - light.a) * skip_to_gas(ray, escaped, spread, walk, progress);
        sample_gas(ray, escaped, spread, walk, progress, near, light, landmark);
        if (!progress.more) {
            // Gas that is nearly opaque is made wholly so, gradually, so that stopping early leaves no contour.
            vec4 whole = usable(ray, light / max(light.a, 1.0 - OPAQUE * smoothstep(0.6, 1.0 - OPAQUE, light.a)));
            float weight = k < 0.0 ? 0.0 : max(0.9 * pixel - abs(offset), 0.0);
            if (k < 0.0) front = whole;
            behind += weight * whole;
            total += weight;
            k++;
        }
    } while (progress.more || (k < rays && front.a < 1.0));
    write_level(front + (1.0 - front.a) * behind / total, landmark);
    if (locating) color = located.a > 1e-30 ? located * (min(light.a / LOCATED, 1.0) / located.a) : vec4(0.0);  // This stops a NaN.
}

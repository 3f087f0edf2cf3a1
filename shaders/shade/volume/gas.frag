// A thick disk: the equation of transfer, dI = (B - I) dtau, summed from the camera back along the ray.
#include "shade/volume/march.glsl"
#include "shade/disk/gas.glsl"
#include "shade/blackbody.glsl"
#include "trace/walk.glsl"

uniform float fineness;  // multiplies the number of samples

const int MAX_VISITS = 4000;
const float ARRIVED = 0.01;  // a ray that is this close to the gas, as a share of its height, starts to sample it
const float OPAQUE = 0.012;  // the share of light from further on that is not worth following

struct Matter {
    float density;  // per unit of length, before the radial and vertical profiles
    float height;   // as mean_profile takes it
    float heating;  // the change of log2 T
    vec2 vein;      // as wisp_between takes it
    vec3 color;     // used only if COLORED
};

// The share of the way between two values that lies from `low` to `high`.
float share_within(float from, float to, float low, float high) {
    vec2 ends = vec2(min(from, to), max(from, to) + 1e-6 * abs(max(from, to)) + 1e-9);  // never equal
    vec2 within = clamp(ends, low, high);
    return (within.y - within.x) / (ends.y - ends.x);
}

#ifdef VOXELS
#include "shade/volume/voxels.glsl"
#else
#include "shade/volume/clouds.glsl"
#endif

struct Sample {
    float height;
    vec2 vein;
    float absorption;  // optical depth per unit of Mino time, before the vertical profile and wisps
    vec2 glow;         // log2 of the temperature and of the shift
    vec3 color;
};

// The gas at `place`, and the time `stride` after which it should be sampled again.
Sample sample_at(Ray ray, Place place, float blur, out float stride) {
    float u = max(ray.origin.u + place.w, 1e-7), within = clamp(u, disk.u_outer, disk.u_inner), octaves = log2(disk.u_inner / within);
#ifdef FLAT
    float shift = flat_gas_shift(disk, ray, 1.0 / within);
#else
    float shift = gas_shift(disk, ray, radial(ray, within - ray.origin.u), place.du);
#endif
    shift = shift > 1e-4 ? min(shift, 1e4) : 1e-4;  // away from the gas it can be anything, NaN included
    vec3 gas = profile_at(octaves);
    vec3 rates = vec3(place.du / u, sqrt(max(ray.L2 - place.dz * place.dz, 0.0)), place.dz);
    stride = stride_at(u, place.z, rates, blur, gas.z);
    Matter matter = matter_at(place, within, octaves, blur, stride * abs(rates.x));
    float length_rate = (1.0 / (within * within) + ray.a * ray.a * place.z * place.z) / shift;  // as the gas measures it
    vec2 glow = vec2(gas.x + matter.heating, shown_shift(log2(shift), gas.y));
    return Sample(matter.height, matter.vein, depth * gas.z * matter.density * length_rate, glow, matter.color);
}

vec4 glowing(vec2 glow) { return vec4(min(gain * blackbody(glow.x, glow.y), BRIGHTEST), 1.0); }

// The light and opacity of the stretch between two samples, `time` long.
vec4 stretch(Sample near, Sample far, float time) {
    float tau = 0.5 * (near.absorption + far.absorption) * time * mean_profile(near.height, far.height);
    float nearness = near.absorption * (1.0 + tau * (0.33 + 0.2 * tau)) + 1e-20;  // thick gas shows its near side
    float near_share = nearness / (nearness + far.absorption);
    vec2 glow = mix(far.glow, near.glow, near_share);
#ifdef COLORED
    vec4 body = vec4(min(gain * shifted(mix(far.color, near.color, near_share), glow.y), BRIGHTEST), 1.0);
#else
    vec4 body = glowing(glow);
#endif
#ifdef VOXELS
    return (1.0 - exp(-tau)) * body;
#else
    Wisp wisp = wisp_between(near.vein, far.vein);
    float height = mix(near.height, far.height, wisp.at), reach = wisp.reach * (far.height - near.height);
    float absorption = mix(near.absorption, far.absorption, wisp.at) * wisp.density;
    float stopped = 1.0 - exp(-absorption * time * mean_profile(height - reach, height + reach));
    vec4 own = glowing(mix(near.glow, far.glow, wisp.at) + vec2(wisp.heating, 0.0));
    float before = exp(-tau * wisp.at), through = exp(-tau) * (1.0 - stopped);
    return before * stopped * (own - body) + (1.0 - through) * body;
#endif
}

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
        if (!in_step(walk) || walk.h == 0.0) catch_up(camera, disk, ray, escaped, walk);
        do {
            Place place = place_at(camera, ray, walk);
            float u = max(ray.origin.u + place.w, 1e-7), time = clear_time(ray, place, u);
            if (clear) {
                crossings += crossing(progress.last, vec2(u, place.z), blur_at(spread, u, L * progress.time));
                progress.last = vec2(u, place.z);
                clear = time * (L + abs(place.du) / u) > ARRIVED * ceiling(u);
            }
            if (clear) move_from(place, u, escaped, time, walk, progress);
            clear = clear && progress.more;
        } while (clear && in_step(walk));
    } while (clear);
    return crossings;
}

vec4 march(Ray ray, bool escaped, vec2 span, vec2 spread, inout float landmark) {
    Walk walk = begin_walk(camera, ray, escaped);
    walk.t = span.x;
    Progress progress = Progress(span.x, span.y, 0.0, vec2(camera.u, span.x > 0.0 ? 0.0 : ray.n.z), 0, true);
    Sample near = Sample(0.0, vec2(0.0), 0.0, vec2(0.0), vec3(0.0));
    vec4 light = vec4(0.0);
    landmark = abs(ray.n.z) < ceiling(camera.u) && ceiling(camera.u) < 12.0 * spread.x ? step(0.0, ray.dn.z) : 0.0;  // edge-on
    do {
        landmark += (1.0 - light.a) * skip_to_gas(ray, escaped, spread, walk, progress);
        do {
            Place place = place_at(camera, ray, walk);
            float u = max(ray.origin.u + place.w, 1e-7), blur = blur_at(spread, u, sqrt(abs(ray.L2)) * progress.time), stride;
            Sample far = sample_at(ray, place, blur, stride);
            float time = max(progress.stride - max(walk.t - walk.h, 0.0), 0.0);
            light += (1.0 - light.a) * stretch(near, far, time * share_within(progress.last.x, u, disk.u_outer, disk.u_inner));
            landmark += (1.0 - light.a) * crossing(progress.last, vec2(u, place.z), blur);
            near = far;
            progress.last = vec2(u, place.z);
            progress.stride = move_from(place, u, escaped, progress.stride > 0.0 && leaving(place, u) ? 0.0 : stride, walk, progress);
            progress.more = progress.more && light.a < 1.0 - OPAQUE;
        } while (progress.more && progress.stride > 0.0 && in_step(walk));
    } while (progress.more);
    // Gas that is nearly opaque is made wholly so, gradually, so that stopping early leaves no contour.
    return light / max(light.a, 1.0 - OPAQUE * smoothstep(0.6, 1.0 - OPAQUE, light.a));
}

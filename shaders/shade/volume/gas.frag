// A thick disk: the equation of transfer, dI = (B - I) dtau, summed from the camera back along the ray.
#include "shade/volume/march.glsl"
#include "shade/disk/gas.glsl"
#include "shade/blackbody.glsl"
#include "trace/walk.glsl"

uniform float fineness;  // multiplies the number of samples

const int MOST_SAMPLES = 4000;
const float OPAQUE = 0.008;  // the share of light from further on that is not worth following

struct Matter {
    float density;  // per unit of length, before the radial and vertical profiles
    float height;   // as mean_profile takes it
    float heating;  // the change of log2 T
    vec2 vein;      // as wisp_between takes it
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
    float u, z, height;
    vec2 vein;
    float absorption;  // optical depth per unit of Mino time, before the vertical profile and wisps
    vec2 glow;         // log2 of the temperature and of the shift
};

Sample sample_at(Ray ray, Place place, float blur, float stride) {
    float u = ray.origin.x + place.w, within = clamp(u, disk.u_outer, disk.u_inner), octaves = log2(disk.u_inner / within);
#ifdef FLAT
    float shift = flat_gas_shift(disk, ray, 1.0 / within);
#else
    float shift = gas_shift(disk, ray, radial(ray, within - ray.origin.x), place.du);
#endif
    shift = shift > 1e-4 ? min(shift, 1e4) : 1e-4;  // away from the gas it can be anything, NaN included
    vec3 gas = profile_at(octaves);
    Matter matter = matter_at(place, within, octaves, blur, stride);
    float length_rate = (1.0 / (within * within) + ray.a * ray.a * place.z * place.z) / shift;  // as the gas measures it
    vec2 glow = vec2(gas.x + matter.heating, shown_shift(log2(shift), gas.y));
    return Sample(u, place.z, matter.height, matter.vein, depth * gas.z * matter.density * length_rate, glow);
}

vec4 glowing(vec2 glow) { return vec4(min(gain * blackbody(glow.x, glow.y), BRIGHTEST), 1.0); }

// The light and opacity of the stretch between two samples, `time` long.
vec4 stretch(Sample near, Sample far, float time) {
    time *= share_within(near.u, far.u, disk.u_outer, disk.u_inner);
    float tau = 0.5 * (near.absorption + far.absorption) * time * mean_profile(near.height, far.height);
    float nearness = near.absorption * (1.0 + tau * (0.33 + 0.2 * tau)) + 1e-20;  // thick gas shows its near side
    vec4 body = glowing(mix(far.glow, near.glow, nearness / (nearness + far.absorption)));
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

// How far across the disk the equator was crossed, from 0 outside to 1 inside; 0 if it was not.
float crossing(Sample near, Sample far) {
    float u = mix(near.u, far.u, near.z / (near.z - far.z));
    return near.z * far.z < 0.0 ? clamp((u - disk.u_outer) / (disk.u_inner - disk.u_outer), 0.0, 1.0) : 0.0;
}

vec4 march(Ray ray, bool lit, vec2 spread, inout float landmark) {
    Walk walk = begin_walk(camera, ray, lit);
    Sample near = Sample(camera.u, ray.n.z, 0.0, vec2(0.0), 0.0, vec2(0.0));
    vec4 light = vec4(0.0);
    float time = 0.0, swept = 0.0;  // the last stride, and the angle gone round the hole
    int samples = 0;
    bool more;
    landmark = abs(ray.n.z) < ceiling(camera.u) && ceiling(camera.u) < 12.0 * spread.x ? step(0.0, ray.dn.z) : 0.0;  // edge-on
    do {
        catch_up(camera, disk, ray, lit, walk);
        do {
            Place place = place_at(camera, ray, walk);
            float u = max(ray.origin.x + place.w, 1e-7);
            vec3 rates = vec3(place.du / u, sqrt(max(ray.L2 - place.dz * place.dz, 0.0)), place.dz);
            swept += time * length(rates.yz);
            float blur = spread.x * distance(vec3(place.xy, place.z), ray.n * u / camera.u)
                + spread.y * smoothstep(1.4, 3.4, swept) * max(0.2 / u, 1.3);
            float interval = 1.0 / (fineness * sampling_rate(u, rates, blur) + 0.1);
            Sample far = sample_at(ray, place, blur, interval * abs(rates.x));
            light += (1.0 - light.a) * stretch(near, far, time - max(walk.t - walk.h, 0.0));
            landmark += (1.0 - light.a) * crossing(near, far) * min(12.0 * blur / ceiling(u), 1.0);  // if it looks thin
            near = far;
            time = max(interval, clear_time(ray, place, u));
            // No ray turns back from beyond r = 5, nor does one that is bound for the hole.
            bool gone = place.du < 0.0 ? u < min(disk.u_outer, 0.2) : !lit && u > disk.u_inner;
            more = move_on(walk, time) && !gone && light.a < 1.0 - OPAQUE && ++samples < MOST_SAMPLES;
        } while (more && in_step(walk));
    } while (more);
    return light / max(light.a, 1.0 - OPAQUE);  // so that stopping early leaves no contour
}

// The gas of a thick disk at one place, and the light of a short stretch of it.
#include "shade/blackbody.glsl"
#include "shade/disk/gas.glsl"
#include "shade/volume/march.glsl"

uniform float fineness;  // multiplies the number of samples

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

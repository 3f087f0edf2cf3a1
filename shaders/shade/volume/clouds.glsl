// The volume's own gas: the thin disk's, spread over a height and stirred in three dimensions.
#include "common/math.glsl"
#include "shade/volume/cloud_pattern.glsl"

uniform float thickness;   // the scale height over the radius

const float TALLEST = 1.2;  // billow, over the average

// How much of the clouds is left after averaging over `blur`, in units of r.
float sharpness(float blur) { return 1.0 / (1.0 + 100.0 * blur * blur); }

// The greatest |cos(theta)| that has gas at u.
float ceiling(float u) { return 3.0 * thickness * mix(1.0, TALLEST, structure * stirring); }

// The Mino time to the next sample, from the rates of ln u, of azimuth and of z. Clouds are long in azimuth, and a
// stride is longer where they are blurred, or where it ends in the thin gas along the top or a soft outer edge.
// `density` is the radial profile's.
float stride_at(float u, float z, vec3 rates, float blur, float density) {
    float detail = mix(0.45, 1.0, sharpness(blur));
    float time = 1.0 / (fineness * detail * length(rates * vec3(31.0, 14.0, max(27.0, 1.1 / thickness))) + 0.1);
    float high = smoothstep(0.55, 0.9, abs(z + 0.8 * time * rates.z) / ceiling(u));
    float far_out = 1.0 - smoothstep(1.0, 1.25, u * (1.0 + 0.8 * time * rates.x) / disk.u_outer);
    return time * (1.0 + 1.2 * high) * (1.0 + far_out * max(1.0 - density, 0.0));
}

// `blur` is the width that the ray stands for, and `stride` the change of radius between samples, in units of r.
Matter matter_at(Place place, float u, float octaves, float blur, float stride) {
    float turns = atan(place.xy.y, place.xy.x) / TAU + azimuth, rough = structure * stirring;
    vec2 cloud = clouds_at(in_clouds(turns, octaves, place.z, place.delay), 1.0);
    float sharp = sharpness(blur), billow = sharp * cloud.x, filament = stirring * (sharp * (0.3 * cloud.y - 0.5 * cloud.x) - 0.3);
    float height = place.z / (thickness * mix(1.0, clamp(0.8 + 0.22 * billow, 0.3, TALLEST), rough));
#ifdef FILAMENTS
    filament += sqrt(1.0 - stirring) * filaments(turns, octaves, place.delay, max(blur, stride) * vec2(0.16, 1.44));
#endif
    float cooling = 0.17 * rough * min(height * height, 6.0);  // the gas is hottest in its midplane
    return Matter(clumping(filament + 0.8 * stirring * billow) * u / thickness, height, heating(filament) - cooling, vec2(cloud.y, mix(0.15, 1.0, sharpness(11.0 * blur))), vec3(1.0));
}

// The mean, between two heights, of the vertical profile 35/96 (1 - (h/3)^2)^3. That is close to a Gaussian, with
// the same area and deviation, but it ends, and its integral is a polynomial. So no layer is too thin to be found.
float mean_profile(float from, float to) {
    float middle = (from + to) / 6.0, reach = max(abs(to - from) / 6.0, 0.002);
    vec2 x = clamp(middle + vec2(-reach, reach), -1.0, 1.0), x2 = x * x;
    vec2 integral = x * (1.0 + x2 * (x2 * (0.6 - x2 / 7.0) - 1.0));
    return 35.0 / 192.0 * max(integral.y - integral.x, 0.0) / reach;
}

// Wisps are hot, dense sheets that lie where the veins pass through zero. They are thinner than a stride.
struct Wisp {
    float at, reach;  // its middle and half its length, as shares of the stride
    float density;    // over that of the gas around, averaged over the stride
    float heating;
};

// Each place has its vein in x, and in y how crisp a wisp is there: a blurred one is wider and thinner.
Wisp wisp_between(vec2 from, vec2 to) {
    float change = to.x - from.x, crisp = to.y;
    vec2 ends = clamp((vec2(-0.2, 0.2) / crisp - from.x) / (abs(change) > 1e-6 ? change : 1e-6), 0.0, 1.0);
    float sheet = 7.0 * crisp * mean_profile(11.0 * crisp * from.x, 11.0 * crisp * to.x);
    float density = structure * stirring * mix(0.25, sheet, smoothstep(0.15, 0.4, crisp));  // in the end, its mean
    return Wisp(0.5 * (ends.x + ends.y), 0.5 * (ends.y - ends.x), density, heating(2.1 * stirring));
}

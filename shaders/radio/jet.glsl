// A jet along the spin axis, on both sides of the hole. Its shape is a model: a hollow sheath that widens as r^0.6, as
// that of M87 is seen to, with threads wound round it. Its Doppler beaming and the delay of its light are exact.
#include "common/footprint.glsl"
#include "common/table.glsl"
#include "shade/volume/march.glsl"

uniform sampler2D pattern;  // see assets/procedural/filaments.py
uniform vec3 jet;           // the sheath's radius at r = 1, the gas's final speed, and how far the pattern has moved
uniform float azimuth;      // in turns: to be added to a ray's, which is counted from the camera
uniform vec3 red_tint;      // of thin gas whose light is shifted down in frequency
uniform vec3 blue_tint;     // and of dense gas whose light is shifted up
uniform float wall;         // half the sheath's thickness, over its radius
uniform float gain;
uniform float extent;       // its length
uniform sampler2D profile;  // These two are the disk's: see shade/disk/gas.glsl.
uniform vec2 profile_axis;
uniform vec2 disk_depth;    // Its optical depth is x times its density, plus y.
uniform float fineness;     // multiplies the number of samples

const float PERIOD = 200.0;   // M, after which the pattern repeats along the jet
const float WINDING = 0.55;   // The threads turn this many times the change of r^0.4, so they keep their slant.
const float THINNING = 2.2;   // The emission goes as the sheath's radius to minus this power.
const float WIDEST = 2.3 ;    // in radii of the sheath, where the glow around it ends
const float BEAMING = 2.6;    // The intensity of a steady jet goes as g^(2 + alpha), and alpha is about 0.6.

struct Sample {
    float light;   // per unit of Mino time, at density 1
    float shift;
    float s;       // the distance from the axis, in radii of the sheath
    vec2 pattern;  // its place in the pattern: along the threads, and across them
    float blur;    // the width that the ray stands for, in the pattern
    float u, z;
};

#define NO_SAMPLE Sample(0.0, 1.0, 0.0, vec2(0.0), 0.0, 0.0, 0.0)

// Close to cos(2 pi x), and much cheaper.
vec2 waves(vec2 x) {
    x = abs(2.0 * fract(x) - 1.0);
    return x * x * (6.0 - 4.0 * x) - 1.0;
}

// Observed over emitted frequency, for gas that moves straight out past a hovering observer.
float jet_shift(Ray ray, Radial at, Place place, float speed) {
#ifdef FLAT
    float energy = ray.e, outward = place.du;
#else
    float u = at.u, ring = 1.0 + ray.a2 * u * u, sigma = sqrt(ring * ring - ray.a2 * u * u * at.D * (1.0 - place.z * place.z));
    float scale = inversesqrt(max(at.D, 1e-6) * (1.0 + ray.a2 * u * u * place.z * place.z));
    float energy = scale * (ray.e * sigma - 2.0 * ray.a * u * u * u * ray.b / sigma), outward = scale * place.du;
#endif
    return sqrt(1.0 - speed * speed) / max(energy - speed * outward, 1e-3);
}

// `spread` is the angle that the ray stands for at the camera.
Sample sample_at(Ray ray, Place place, float spread, out float stride) {
    Radial at = radial(ray, place.w);
    float u = max(at.u, 1e-7), r = 1.0 / u, radius = jet.x * exp2(0.6 * log2(r)), s = r * length(place.xy) / radius;
    float pace = r * r * sqrt(place.du * place.du + abs(ray.L2) * u * u) + 1e-6;  // M for each unit of Mino time
    float across_share = max(sqrt(abs(ray.L2)) * r / pace, 0.35);  // A ray that runs along the jet meets less change.
    float path = min(radius / across_share * max(0.2 / fineness, 0.35 * (s - 1.2) + 0.5 * max(s - WIDEST, 0.0)), 0.4 * r);
    stride = max(path / pace, (1.0 / extent - u) / max(abs(place.du), abs(ray.e)));

    float height = max(1.0 - u / camera.u_plus, 0.0), fading = max(1.0 - r * r / (extent * extent), 0.0);
    float g = jet_shift(ray, at, place, jet.y * sqrt(height));
    float light = gain * pace * height * fading * fading * exp2(BEAMING * log2(g) - THINNING * log2(radius));
    float along = (r + jet.y * (place.delay + r) - jet.z) / PERIOD;  // Light that left earlier shows the pattern further in.
    float across = atan(place.xy.y, place.xy.x) / TAU + azimuth + WINDING * jet.x * r / radius;
    float blur = 2.2 * spread * max(abs(1.0 / camera.u - r), 0.5 / camera.u) / (TAU * radius);
    vec2 in_pattern = vec2(along + 0.37 * step(0.0, place.z), across), swell = waves(across + 3.0 * in_pattern.x - vec2(0.0, 0.25));
    s *= 1.0 + 0.13 * swell.x * (1.0 + swell.y) * min(s, 1.0);  // The sheath is fluted, so its outline comes and goes.
    return Sample(light, g, s, in_pattern, blur, u, place.z);
}

// The integral of the wall's smooth profile, from 0 inside the sheath to 1 outside it.
float through_wall(float s) { return smoothstep(1.0 - wall, 1.0 + wall, s); }

// The mean density of the sheath along a stretch. The wall can be thinner than a stretch is long, so the pattern is read once,
// where the wall is crossed, and is averaged only over the way through it. That keeps the threads sharp.
float sheath_density(Sample near, Sample far) {
    float change = far.s - near.s;
    change = abs(change) > 1e-3 ? change : 1e-3;
    float share = (through_wall(near.s + change) - through_wall(near.s)) / change;
    vec2 ends = clamp((1.0 + wall * vec2(-0.7, 0.7) - near.s) / change, 0.0, 1.0), way = far.pattern - near.pattern;
    way.y -= round(way.y);
    float blur = max(far.blur, abs(ends.y - ends.x) * max(abs(way.x), abs(way.y)));
    float level = rough_log2(blur * float(textureSize(pattern, 0).x));
    vec2 threads = textureLod(pattern, near.pattern + 0.5 * (ends.x + ends.y) * way, level).xy;
    return 0.075 * share * exp(dot(threads, vec2(11.0, 2.0)));
}

// That of the soft glow around it, and of the knots that run along its middle.
float glow_density(Sample at) {
    float inside = max(1.0 - at.s * at.s / (WIDEST * WIDEST), 0.0), spine = max(1.0 - 6.0 * at.s * at.s, 0.0);
    float knot = 1.0 + dot(waves(at.pattern.x * vec2(5.0, 13.0)), vec2(0.45));
    return 0.2 * inside * inside * inside * inside + 1.3 * spine * spine * knot * knot;
}

// Adds the light of the stretch between two samples, `time` long. Alpha is the share of light that is stopped so far.
void add_stretch(Sample near, Sample far, float time, inout vec4 light) {
    float density = sheath_density(near, far) + glow_density(far), g = far.shift, hardness = g * g * g * (0.6 + 0.6 * density);
    vec3 tint = mix(red_tint, blue_tint, hardness / (1.0 + hardness));
    light.rgb += (1.0 - light.a) * 0.5 * time * (near.light + far.light) * density * tint;
    float u = mix(near.u, far.u, near.z / (near.z - far.z));
    if (near.z * far.z < 0.0 && u < disk.u_inner && u > disk.u_outer) {
        float density = table_at(profile, log2(disk.u_inner / u) * profile_axis.x + profile_axis.y).z;
        light.a += (1.0 - light.a) * (1.0 - exp(-disk_depth.x * density - disk_depth.y));
    }
}

// Whether a ray that is on its way out has left the jet for good.
bool has_left(Sample near, Sample far) { return far.u < 1.0 / extent || (far.u < 0.12 && far.s > max(1.04 * near.s, WIDEST) && near.u > far.u); }

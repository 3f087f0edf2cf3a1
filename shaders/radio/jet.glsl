// A jet along the spin axis, on both sides of the hole. Its shape is a model: a hollow sheath that widens as r^0.6, as
// that of M87 is seen to, with threads wound round it. Its Doppler beaming and the delay of its light are exact.
#include "common/footprint.glsl"
#include "shade/volume/march.glsl"

uniform sampler2D pattern;  // see assets/procedural/filaments.py
uniform vec3 jet;           // the sheath's radius at r = 1, the gas's final speed, and how far the pattern has moved
uniform float azimuth;      // in turns: to be added to a ray's, which is counted from the camera
uniform vec3 red_tint;      // of light that is shifted far down in frequency
uniform vec3 blue_tint;     // and far up
uniform float gain;
uniform float extent;       // its length
uniform float cover;        // the share of its light that the disk stops
uniform float fineness;     // multiplies the number of samples

const float PERIOD = 160.0;  // M, after which the pattern repeats along the jet
const float SHEATH = 0.16;   // the standard deviation of its wall, over its radius
const float WIDEST = 1.7;    // in radii of the sheath, where the gas ends
const float BEAMING = 2.6;   // The intensity of a steady jet goes as g^(2 + alpha), and alpha is about 0.6.

struct Sample {
    vec3 emission;  // per unit of Mino time
    float u, z;
};

#define NO_SAMPLE Sample(vec3(0.0), 0.0, 0.0)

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
    float u = max(at.u, 1e-7), r = 1.0 / u, radius = jet.x * exp2(0.6 * log2(r)), from_axis = r * length(place.xy), s = from_axis / radius;
    float pace = r * r * sqrt(place.du * place.du + abs(ray.L2) * u * u) + 1e-6;  // M for each unit of Mino time
    float least = 0.2 * radius / fineness, clear = max(0.85 * (from_axis - WIDEST * radius), r - extent);
    float path = min(max(least, clear), max(0.4 * r, r - extent));
    stride = min(path / pace, 0.5 * u / (abs(place.du) + 1e-9) + (r > extent ? (1.0 / extent - u) / max(abs(ray.e), abs(place.du)) : 0.0));
    if (r > extent) stride = max(stride, (1.0 / extent - u) / max(abs(ray.e), abs(place.du)));

    float height = max(1.0 - u / camera.u_plus, 0.0), g = jet_shift(ray, at, place, jet.y * sqrt(height));
    float along = (r + jet.y * (place.delay + r) - jet.z) / PERIOD;  // Light that left earlier shows the pattern further in.
    float turns = sign(place.z) * (atan(place.xy.y, place.xy.x) / TAU + azimuth);
    float blur = max(0.5 * least * abs(ray.b) * u * u / (pace * u * u) / (from_axis + 0.2 * radius), spread * abs(1.0 / camera.u - r) ) / (TAU * radius);
    float level = rough_log2(blur * float(textureSize(pattern, 0).x));
    float thread = 8.0 * textureLod(pattern, vec2(along + 0.37 * step(0.0, place.z), turns + 2.0 * along), level).x;
    float wall = (s - 1.0) / SHEATH, fading = max(1.0 - r / extent, 0.0), outer = max(1.0 - s * s / (WIDEST * WIDEST), 0.0);
    float density = exp(0.9 * thread - 0.5 * wall * wall) + 0.25 * outer * outer;
    float light = gain * pace * density * height * fading * fading / (radius * radius) * exp2(BEAMING * log2(g));
    return Sample(s < WIDEST ? light * mix(red_tint, blue_tint, g * g / (1.0 + g * g)) : vec3(0.0), u, place.z);
}

// Adds the light of the stretch between two samples, `time` long. Alpha is the share of light that is stopped so far.
void add_stretch(Sample near, Sample far, float time, inout vec4 light) {
    light.rgb += (1.0 - light.a) * 0.5 * time * (near.emission + far.emission);
    float u = mix(near.u, far.u, near.z / (near.z - far.z));
    if (near.z * far.z < 0.0 && u < disk.u_inner && u > disk.u_outer) light.a += (1.0 - light.a) * cover;
}

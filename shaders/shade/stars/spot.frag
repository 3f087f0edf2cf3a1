// The light of one image of a star, to be added by the blend "fill". Each shape sums to 1 over the pixels.
#include "post/tonemap.glsl"
#include "common/math.glsl"

uniform float sigma;
uniform vec2 spikes;  // their share of a bright star's light, and the length at which they begin to show

flat in vec4 spot;
flat in vec4 light;
#ifdef WIDE
flat in vec2 squeeze;
#endif

out vec4 color;

float gaussian(float x) { return exp(-0.5 * x * x / (sigma * sigma)) / (2.5066283 * sigma); }

// The integral of `gaussian` from 0, to within 2e-4.
float gaussian_sum(float x) {
    x = clamp(x / sigma, -6.0, 6.0);
    return 0.5 * tanh(x * (0.7978846 + 0.0356774 * x * x));
}

// Four arms and a round halo, which both fade to nothing at `reach`. `across` has the Gaussians of p.x and p.y.
float diffraction(vec2 p, vec2 across, float reach) {
    vec3 fade = max(1.0 - vec3(abs(p), length(p)) / reach, 0.0), cubed = fade * fade * fade;
    float halo = cubed.z * fade.z * fade.z * (42.0 / TAU) / reach;  // The integral of (1 - r)^5 over a disk is TAU / 42.
    return 0.5 * (dot(cubed.xy, across.yx) + halo) / reach;
}

void main() {
    vec2 offset = gl_FragCoord.xy - spot.xy;
#ifdef WIDE
    const mat2 TILT = mat2(0.9396926, 0.3420201, -0.3420201, 0.9396926);  // 20 degrees off the pixels' rows
    offset *= squeeze;
    vec2 tilted = TILT * offset, across = vec2(gaussian(tilted.x), gaussian(tilted.y));
#ifdef TRAILS
    vec2 along = normalize(spot.zw + vec2(1e-6, 0.0));
    float x = dot(offset, along), half_trail = max(length(spot.zw), 0.05 * sigma);
    float shape = gaussian(offset.y * along.x - offset.x * along.y) * (gaussian_sum(x + half_trail) - gaussian_sum(x - half_trail)) / (2.0 * half_trail);
#else
    float shape = across.x * across.y;
#endif
    float share = spikes.x * smoothstep(spikes.y, 2.0 * spikes.y, light.a);
    shape = mix(shape, diffraction(tilted, across, max(light.a, 1.0)), share);
#else
    float shape = exp(-0.5 * dot(offset, offset) / (sigma * sigma)) / (TAU * sigma * sigma);
#endif
    vec3 added = min(shape * light.rgb, BRIGHTEST);
    color = vec4(added, max(max(added.r, added.g), added.b) / BRIGHTEST);  // the share of the range that it takes up
}

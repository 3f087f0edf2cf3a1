// Gives the marched light of a thick disk its fine detail, to be blended over what lies behind it.
//
// Marching detail that fine would take a ray for every pixel, and many more samples along it. So a few rays find only
// where the gas that they see lies, and ever smaller copies of the clouds vary the light from there, and keep its mean.
#include "common/bounds.glsl"
#include "common/math.glsl"
#include "post/tonemap.glsl"
#include "shade/volume/cloud_pattern.glsl"
#include "trace/view.glsl"

uniform sampler2D light;
uniform sampler2D places;  // r (cos phi, sin phi) and cos(theta), times a weight, and that weight
uniform vec3 grid;         // texel t of `places` has its ray at the pixel position xy + z * t
uniform float pixel;       // the width that a sample stands for

out vec4 color;

const float FINEST = 0.1;  // of the pattern's side: about its shortest wavelength
const vec3 CONTRAST = vec3(0.2, 0.25, 0.32);  // Hotter gas gains more blue than red.

// By a quadratic B-spline, whose slopes are smooth.
vec3 place_here() {
    vec2 at = (gl_FragCoord.xy - grid.xy) / grid.z, f = fract(at);
    mat3x2 weights = mat3x2(0.5 * (1.0 - f) * (1.0 - f), 0.5 + f * (1.0 - f), 0.5 * f * f);
    vec4 sum = vec4(1e-12, 0.0, 0.0, 1e-12);
    EACH(j, 3) EACH(i, 3) sum += weights[i].x * weights[j].y * texelFetch(places, ivec2(at) + ivec2(i - 1, j - 1), 0);
    return sum.xyz / sum.a;
}

void main() {
    color = texelFetch(light, ivec2(gl_FragCoord.xy), 0);
    vec3 place = place_here();
    float r = length(place.xy) + 1e-6, octaves = clamp(log2(r * disk.u_inner), 0.0, 10.0);
    CloudPlace at = in_clouds(atan(place.y, place.x + 1e-20) / TAU + azimuth, octaves, place.z, 0.0);
    at.along *= 0.5;  // Small eddies are sheared more.
    // The pixel's footprint, in units of the pattern's side.
    vec2 around = vec2(-place.y, place.x) / (r * r * TAU);
    vec3 dx = vec3(dot(around, dFdx(place.xy)), dFdx(at.across)), dy = vec3(dot(around, dFdy(place.xy)), dFdy(at.across));
    float footprint = max(pixel, 0.6) * sqrt(dot(dx, dx) + dot(dy, dy));
    float sum = 0.0, variance = 0.0, frequency = 4.0, strength = 1.0;
    do {
        vec2 cloud = clouds_at(at, frequency);
        float weight = strength * (1.0 - smoothstep(0.4 * FINEST, FINEST, footprint * frequency));
        sum += weight * (0.6 * cloud.x + 1.06 - 1.33 * abs(cloud.y));  // Its mean is 0, and its deviation 1.
        variance += weight * weight;
        frequency *= 3.0;
        strength *= 0.85;
    } while (color.a > 0.0 && footprint * frequency < FINEST && frequency < 1000.0);
    vec3 contrast = structure * stirring * CONTRAST;
    color.rgb = min(color.rgb * exp(contrast * (sum - 0.5 * contrast * variance)), BRIGHTEST);
}

// Paint swatches, after James et al. (2015), fig. 13. Hue gives the azimuth, and swatches darken outward. The top
// has pale swatches with dark gaps between them; the underside has deep ones, checkered with white. The half around
// azimuth 180 is darker and has two dots on each swatch, so the halves can be told apart without seeing hue.
#include "shade/disk/spot.glsl"
#include "common/oklab.glsl"
#include "common/math.glsl"

// The integral of a train of pulses, each filling the middle `duty` of a unit cell.
vec2 pulse_integral(vec2 x, float duty) { return floor(x) * duty + clamp(fract(x) - 0.5 * (1.0 - duty), 0.0, duty); }

vec2 pulses(vec2 x, vec2 blur, float duty) {
    x = fract(x);
    blur = max(blur, 1e-3);
    return (pulse_integral(x + 0.5 * blur, duty) - pulse_integral(x - 0.5 * blur, duty)) / blur;
}

// How much of a pixel is covered by the dot in the middle of each unit cell. Dots too small to see become a tint.
float dots(vec2 x, vec2 blur) {
    const vec2 RADII = vec2(0.24, 0.24);
    vec2 p = (fract(x) - 0.5) / RADII;
    float edge = length(p / (length(p) + 1e-6) * blur / RADII) + 1e-4;
    float sharp = clamp(0.5 + (1.0 - length(p)) / edge, 0.0, 1.0);
    return mix(sharp, PI * RADII.x * RADII.y, smoothstep(0.25, 0.7, max(blur.x, blur.y)));
}

vec4 surface(Spot spot) {
    vec2 counts = vec2(24.0, 4.0), scale = counts / vec2(1.0, log2(disk.u_inner / disk.u_outer));
    vec2 at = vec2(spot.turns, spot.octaves) * scale, blur = polar_blur(spot) * scale;
    vec2 cell = mix(floor(at) + 0.5, at, clamp(4.0 * blur - 0.5, 0.0, 1.0)) / counts;  // small swatches run together
    vec2 inside = pulses(at, blur, 0.88), stripes = 2.0 * pulses(0.5 * at - 0.25, 0.5 * blur, 0.5) - 1.0;
    float hue = TAU * cell.x;
    vec3 top = oklch(0.76 + 0.14 * cos(hue) - 0.12 * cell.y, 0.09 + 0.08 * cell.y, hue);
    vec3 under = mix(oklch(0.58 + 0.11 * cos(hue) - 0.14 * cell.y, 0.15, hue), vec3(0.75), 0.5 + 0.5 * stripes.x * stripes.y);
    float painted = inside.x * inside.y * (1.0 - (cos(hue) < 0.0 ? dots(at * vec2(2.0, 1.0), blur * vec2(2.0, 1.0)) : 0.0));
    return vec4(shifted(mix(vec3(0.015), spot.hit.z > 0.0 ? top : under, painted), spot.log_shift), 1.0);
}

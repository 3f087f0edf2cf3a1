// Paint swatches, after James et al. (2015), fig. 13. Hue gives the azimuth and lightness the radius. The top has
// pale swatches with dark gaps between them; the underside has deep ones, checkered with white.
#include "disks/spot.glsl"
#include "lib/paint.glsl"
#include "lib/math.glsl"

// The integral of a train of pulses, each filling the middle `duty` of a unit cell.
vec2 pulse_integral(vec2 x, float duty) { return floor(x) * duty + clamp(fract(x) - 0.5 * (1.0 - duty), 0.0, duty); }

vec2 pulses(vec2 x, vec2 blur, float duty) {
    x = fract(x);
    blur = max(blur, 1e-3);
    return (pulse_integral(x + 0.5 * blur, duty) - pulse_integral(x - 0.5 * blur, duty)) / blur;
}

vec4 surface(Spot spot) {
    vec2 counts = vec2(24.0, 4.0), scale = counts / vec2(1.0, log2(disk.u_inner / disk.u_outer));
    vec2 at = vec2(spot.turns, spot.octaves) * scale, blur = polar_blur(spot) * scale;
    vec2 cell = mix(floor(at) + 0.5, at, clamp(4.0 * blur - 0.5, 0.0, 1.0)) / counts;  // small swatches run together
    vec2 inside = pulses(at, blur, 0.88), stripes = 2.0 * pulses(0.5 * at - 0.25, 0.5 * blur, 0.5) - 1.0;
    float hue = TAU * cell.x;
    vec3 top = oklch(0.88 - 0.26 * cell.y, 0.09 + 0.08 * cell.y, hue);
    vec3 under = mix(oklch(0.62 - 0.2 * cell.y, 0.15, hue), vec3(0.75), 0.5 + 0.5 * stripes.x * stripes.y);
    return vec4(shifted(mix(vec3(0.015), spot.hit.z > 0.0 ? top : under, inside.x * inside.y), spot.log_shift), 1.0);
}

// The light of the surface that has the normal n, and is seen at an angle whose cosine is mu.
#include "common/noise.glsl"
#include "shade/blackbody.glsl"

uniform float log_kelvin;  // the star's temperature
uniform vec2 beacon;       // the probe's phase at proper time 0, in flashes, and its flashes in a unit of that time

#ifdef PROBE
const vec3 WHITE_PAINT = vec3(0.85), UNLIT_LAMP = vec3(0.03), LIT_LAMP = vec3(14.0);
const float LAMP_WIDTH = 0.055;  // half the width of its strips, in radii
const float LAMP_SHARE = 0.155;  // of the surface that they cover

// Blue paint reflects one band of the spectrum, which a shift carries into green and red and then out of sight. The three
// numbers are log2 of the frequencies of red, green and blue, over the band's own at 460 nm.
vec3 blue_paint(float log_shift) {
    vec3 off_band = (vec3(-0.407, -0.245, 0.0) - log_shift) / 0.21;
    return 0.03 + 0.72 * exp(-min(off_band * off_band, 50.0));
}

// The probe's eighths are painted white and blue in turn. The beacon is the three rings between them, so that it shows
// from every side. `blur` is the filter's width in radii.
vec3 surface_light(vec3 n, float mu, float blur, float proper_time, float log_shift) {
    float flash = 1.0 - smoothstep(0.06, 0.16, abs(fract(beacon.x + beacon.y * proper_time + 0.5) - 0.5));
    float width = blur / max(mu, 0.2) + 1e-6, unresolved = smoothstep(0.15, 0.8, blur);
    vec3 sides = clamp(n / width, -1.0, 1.0);
    vec3 off_rings = 1.0 - 0.5 * (clamp((n + LAMP_WIDTH) / width, -1.0, 1.0) - clamp((n - LAMP_WIDTH) / width, -1.0, 1.0));
    float white = mix(0.5 + 0.5 * sides.x * sides.y * sides.z, 0.5, unresolved);
    float lamp = mix(1.0 - off_rings.x * off_rings.y * off_rings.z, LAMP_SHARE, unresolved);
    vec3 paint = mix(blue_paint(log_shift), WHITE_PAINT, white) * (0.35 + 0.65 * mu * mu);
    return shifted(mix(paint, mix(UNLIT_LAMP, LIT_LAMP, flash), lamp), log_shift);
}
#else
const float STAR_GAIN = 10.0;  // A star is this much brighter than a disk of the same temperature and brightness setting.

const float GRANULES = 20.0;   // across a radius
const vec3 MOTTLING = vec3(0.85, 1.05, 1.35);  // Hotter gas gains more blue than red.

// Bright cells of rising gas with dark lanes between them, and patches that are larger and smaller. The mean is 0.
// Each fades once it is too small for the filter, whose `width` is in radii.
float granulation(vec3 n, float width) {
    vec3 p = GRANULES * n, sharp = 1.0 - smoothstep(0.15, 0.7, width * GRANULES * vec3(1.0, 0.3, 3.0));
    float fine = gradient_noise(3.0 * p), cells = 0.278 - cell_distance2(p + 0.12 * fine);
    return dot(sharp, vec3(1.6 * cells, 0.5 * gradient_noise(0.3 * p), 0.3 * fine));
}

// A blackbody whose limb is 0.43 as bright as its middle, much like the Sun's. The factor's mean over the outline is 1.
// It is linear in the square of mu, so the filter's mean of it is exact.
vec3 surface_light(vec3 n, float mu, float blur, float proper_time, float log_shift) {
#if defined(PHOTON_RING) || defined(BODY)  // The ring's images are too thin to show it, and basic/body.frag is kept short.
    const float mottled = 0.0;
#else
    float mottled = granulation(n, blur / max(mu, 0.1));
#endif
    return STAR_GAIN * (0.6 + 0.8 * mu * mu) * max(1.0 + mottled * MOTTLING, 0.05) * blackbody(log_kelvin, log_shift);
}
#endif

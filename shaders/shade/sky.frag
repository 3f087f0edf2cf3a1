// Shades the sky. With TONEMAP nothing else is in the picture, and it goes straight to the display.
#include "post/tonemap.glsl"
#include "shade/blackbody.glsl"
#include "shade/horizon_grid.glsl"
#include "shade/shadow_edge.glsl"
#include "shade/sky_filter.glsl"
#include "shade/upscale.glsl"
#ifdef STARS
#include "shade/stars/glow.glsl"
#endif
#if defined(WORMHOLE) && defined(TRACED)
#include "shade/rim.glsl"
#endif

uniform samplerCube sky;
uniform sampler2D starlight;  // with STARLIGHT: the stars' spots, already shifted
uniform float gain;
#ifndef TRACED
uniform float sky_side;  // see shade/rim.glsl
#endif
uniform samplerCube other_sky;  // the one on a wormhole's other side
uniform mat3 to_other_sky;      // from this sky's axes
uniform float other_gain;
uniform mat3 sky_turn;  // multiplied from the right, undoes the part of `turn` that places the sky's picture

#ifndef TRACED
// In a smooth cell these change slowly, so cell.vert gives them as planes or as their values at the corners.
// With the point's size and the pixel's place, all the inputs fill the 15 vectors that WebGL2 promises.
flat in vec4 cell_taps;       // the stride and the count
flat in vec3 tap_size_plane;
#if defined(STARS) && defined(PINHOLE_ONLY)
flat in vec4 glow_terms;      // of 1, x, y and xy, in the sum of the three colors
flat in vec2 glow_color;      // the shares of red and blue
#endif
#endif

out vec4 color;

void main() {
    vec4 value = upscaled();
    vec3 direction = value.xyz, dx = dFdx(direction), dy = dFdy(direction), glow = vec3(0.0), behind = vec3(0.0);
#ifdef HORIZON
    behind = horizon_grid(normalize(direction * sky_turn), pixel * dx * sky_turn, pixel * dy * sky_turn);
#endif
#ifdef TRACED
    float escaped = escaped_share(pixel);  // the part of the pixel that lies outside the shadow
#if defined(WORMHOLE)
    widen_at_rim(value, escaped, pixel, direction, dx, dy);
#elif !defined(FLAT)
    // The whole sky crowds into the shadow's edge, again and again, so a pixel there shows its average.
    if (!has_escaped(value)) direction = vec3(0.0, 0.0, 1.0);
    if (escaped < 1.0) { dx = vec3(3.0 / pixel, 0.0, 0.0); dy = vec3(0.0, 3.0 / pixel, 0.0); }
#endif
    SkyTaps taps = sky_taps(plan_sky_taps(dx, dy), direction, dx, dy);
#ifdef STARS
    glow = star_glow(Beam(vec4(direction, 0.0), dx, dy), gl_FragCoord.xy);
#endif
#else
    vec3 place = vec3(1.0, gl_FragCoord.xy - middle);
    float escaped = float(has_escaped(value));
    SkyTaps taps = SkyTaps(cell_taps.xyz, cell_taps.w, dot(tap_size_plane, place));
#if defined(STARS) && !defined(PINHOLE_ONLY)
    glow = star_glow(Beam(value, dx, dy), gl_FragCoord.xy);  // A cell spans too much sky for its corners to do.
#elif defined(STARS)
    glow = dot(vec4(place, place.y * place.z), glow_terms) * vec3(glow_color.x, 1.0 - glow_color.x - glow_color.y, glow_color.y);
#endif
#endif
    vec3 light = gain * filtered_sky(sky, direction, taps) + glow;
#if defined(WORMHOLE) && defined(TRACED)
    // A pixel on the rim is drawn once, with the near side, so that both skies are mixed in linear light.
    float share = sky_side > 0.0 ? escaped : float(escaped == 0.0);
    taps.stride = to_other_sky * taps.stride;
    taps.log_size2 += 2.0 * log2(float(textureSize(other_sky, 0).x) / sky_filter.x);
    if (share > 0.0 && share < 1.0) light = mix(other_gain * filtered_sky(other_sky, to_other_sky * direction, taps), light, share);
#else
    const float share = 1.0;
#endif
#ifdef SHIFTED
    light = shifted(light, shown_shift(-log2(energy_of(value)), log_gravity));
#endif
#ifdef STARLIGHT
    light += share * texelFetch(starlight, ivec2(gl_FragCoord.xy), 0).rgb;
#endif
    light = min(light, BRIGHTEST);
    // Alpha is the share of a star's spot that may be added here: none in the shadow, and never enough to overflow.
    float room = 1.0 - max(max(light.r, light.g), light.b) / BRIGHTEST;
#ifdef WORMHOLE
    room *= share * step(0.0, sky_side);
#else
    light = escaped * light + (1.0 - escaped) * behind;
    room *= escaped;
#endif
#ifdef TONEMAP
    color = tonemap(light, gl_FragCoord.xy);
#else
    color = vec4(light, room);
#endif
#if defined(WORMHOLE) && defined(TRACED)
    if (share == 0.0) color = vec4(0.0);  // The two sides are added together.
#endif
}

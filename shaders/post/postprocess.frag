// Mixes the flare into the picture's linear light, and with TONEMAP turns that into display values.
#include "post/tonemap.glsl"

uniform sampler2D light;
uniform sampler2D flare;
uniform float bloom;
uniform vec2 origin;    // of this tile in the picture
uniform vec2 to_flare;  // 1 / the picture's size
out vec4 color;

#ifdef METERED
flat in vec3 metered;  // see post/meter.vert

float peak_of(vec3 light) { return max(max(light.r, light.g), light.b); }

// Brings bright regions down to just under white, by a factor that follows the light `around` a pixel. So their texture
// keeps its contrast, and their hue holds. Only light near the pixel's own counts, or there would be dark halos.
vec3 ease_highlights(vec3 light, vec3 around) {
    float own = peak_of(light), level = clamp(peak_of(around), 0.6 * own, 1.8 * own);
    return light * pow(1.0 + metered.z * level, -0.9);
}
#else
const vec3 metered = vec3(1.0, 1.0, 0.0);
#endif

void main() {
    vec3 exposed = sanitize(texelFetch(light, ivec2(gl_FragCoord.xy), 0).rgb);
#ifdef BLOOM
    vec3 around = textureLod(flare, (origin + gl_FragCoord.xy) * to_flare, 0.0).rgb;
    exposed = mix(exposed, around, bloom * metered.y);
#endif
#if defined(BLOOM) && defined(METERED)
    exposed = ease_highlights(metered.x * exposed, 1.2 * metered.x * around);  // The flare is wider than a highlight.
#endif
#ifdef TONEMAP
    color = tonemap(exposed, origin + gl_FragCoord.xy);
#else
    color = vec4(exposed, 1.0);
#endif
}

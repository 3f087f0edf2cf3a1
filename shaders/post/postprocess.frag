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

// Light far above white grows only as its square root, which spreads six stops of highlights over three. All three
// channels are scaled alike, so the hue holds.
vec3 ease_highlights(vec3 light, float strength) {
    return light * inversesqrt(1.0 + strength * max(max(light.r, light.g), light.b));
}
#else
const vec3 metered = vec3(1.0, 1.0, 0.0);
#endif

void main() {
    vec3 exposed = sanitize(texelFetch(light, ivec2(gl_FragCoord.xy), 0).rgb);
#ifdef BLOOM
    exposed = mix(exposed, textureLod(flare, (origin + gl_FragCoord.xy) * to_flare, 0.0).rgb, bloom * metered.y);
#endif
#ifdef METERED
    exposed = ease_highlights(metered.x * exposed, metered.z);
#endif
#ifdef TONEMAP
    color = tonemap(exposed, origin + gl_FragCoord.xy);
#else
    color = vec4(exposed, 1.0);
#endif
}

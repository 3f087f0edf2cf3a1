// Mixes the flare into the picture's linear light, and with TONEMAP turns that into display values.
#include "post/tonemap.glsl"

uniform sampler2D light;
uniform sampler2D flare;
uniform float bloom;
uniform vec2 origin;    // of this tile in the picture
uniform vec2 to_flare;  // 1 / the picture's size
out vec4 color;

void main() {
    vec3 exposed = sanitize(texelFetch(light, ivec2(gl_FragCoord.xy), 0).rgb);
#ifdef BLOOM
    exposed = mix(exposed, textureLod(flare, (origin + gl_FragCoord.xy) * to_flare, 0.0).rgb, bloom);
#endif
#ifdef TONEMAP
    color = tonemap(exposed, origin + gl_FragCoord.xy);
#else
    color = vec4(exposed, 1.0);
#endif
}

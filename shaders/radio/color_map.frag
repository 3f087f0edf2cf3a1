// Shows the intensity of radio light by a color map, over whatever is behind it.
#include "post/tonemap.glsl"
#include "radio/stokes_map.glsl"

// The colors, by the square root of the intensity, which leaves room for the faint end. They are display values with
// TONEMAP, and otherwise linear light.
uniform sampler2D colors;

out vec4 color;

void main() {
    float entries = float(textureSize(colors, 0).x), level = sqrt(clamp(stokes_at(gl_FragCoord.xy).x, 0.0, 1.0));
    vec3 shown = textureLod(colors, vec2((0.5 + level * (entries - 1.0)) / entries, 0.5), 0.0).rgb;
#ifdef TONEMAP
    color = vec4(shown + dither(gl_FragCoord.xy), 1.0);
#else
    color = vec4(shown, sqrt(max(max(shown.r, shown.g), shown.b)));
#endif
}

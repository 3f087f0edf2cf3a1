// A photograph, in thin clouds that take its colors and fade away from it.
#include "common/noise.glsl"
#include "shade/skies/flat.glsl"

uniform sampler2D glow;  // the photograph, blurred

vec3 sky_color(vec3 direction, float texel) {
    const vec3 NIGHT = vec3(0.003, 0.006, 0.022);
    vec3 place = on_sheet(direction);
    vec2 beyond = (abs(place.xy) - place.z) / vec2(length(transpose(axes)[0]), length(transpose(axes)[1]));
    float gap = length(max(beyond, 0.0));  // from the photograph's edge, roughly in radians

    vec3 tint = textureLod(glow, 0.5 + 0.55 * place.xy / length(place), 0.0).rgb;
    tint *= (tint + 1e-4) / (max(max(tint.r, tint.g), tint.b) + 1e-4);  // richer, since blurring turns colors gray
    float clouds = exp(1.1 * fbm(5.0 * direction + 3.0, 3, 0.6) * smoothstep(-0.05, 0.3, gap));
    vec3 around = clouds * (NIGHT + tint * (0.035 + 0.2 * exp(-7.0 * gap)));

    vec4 photo = flat_picture(place) * clamp(0.5 - max(beyond.x, beyond.y) / texel, 0.0, 1.0);
    return photo.rgb + (1.0 - photo.a) * around;
}

// Paints part of one face of the sky's cube map. With ENCODE, the map holds 8-bit sRGB.
#include "post/tonemap.glsl"
#if defined(NEBULA)
#include "shade/skies/nebula.glsl"
#elif defined(GRID)
#include "shade/skies/grid.glsl"
#elif defined(SWATCHES)
#include "shade/skies/swatches.glsl"
#elif defined(CUBE)
#include "shade/skies/face.glsl"
#elif defined(PHOTO)
#include "shade/skies/photo.glsl"
#else
#include "shade/skies/panorama.glsl"
#endif

uniform mat3 face_axes;  // the directions of growing column and row, and of the face's middle
uniform float face;      // its size in texels

out vec4 color;

void main() {
    vec2 place = gl_FragCoord.xy;
    vec3 on_face = vec3(2.0 * place / face - 1.0, 1.0);
    float texel = 2.0 / face * pow(dot(on_face, on_face), -0.75);
    color = vec4(clamp(sky_color(normalize(face_axes * on_face), texel), 0.0, BRIGHTEST), 1.0);
#ifdef ENCODE
    color.rgb = encode_srgb(color.rgb) + 0.7 * dither(place);  // too little to change a pixel that is only copied
#endif
}

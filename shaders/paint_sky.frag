// Paints one face of the sky's cube map.
#if defined(NEBULA)
#include "skies/nebula.glsl"
#elif defined(GRID)
#include "skies/grid.glsl"
#elif defined(SWATCHES)
#include "skies/swatches.glsl"
#else
#include "skies/panorama.glsl"
#endif

uniform mat3 face_axes;  // the directions of growing column and row, and of the face's middle
uniform float face;      // its size in texels
uniform float first_row;

out vec4 color;

void main() {
    vec3 on_face = vec3(2.0 * (gl_FragCoord.xy + vec2(0.0, first_row)) / face - 1.0, 1.0);
    float texel = 2.0 / face * pow(dot(on_face, on_face), -0.75);
    color = vec4(clamp(sky_color(normalize(face_axes * on_face), texel), 0.0, 6e4), 1.0);  // half floats end at 65504
}

// The stars' glow at this pixel. It is so smooth that a cell which is interpolated takes it from its corners.
#include "shade/upscale.glsl"
#include "shade/stars/glow.glsl"

#ifdef TRACED
vec3 upscaled_glow(Beam beam) { return star_glow(beam, gl_FragCoord.xy); }
#else
flat in vec3 corner_glows[4];

vec3 upscaled_glow(Beam beam) {
    vec2 p = (gl_FragCoord.xy - middle.xy) * middle.z + 0.5;
    return mix(mix(corner_glows[0], corner_glows[1], p.x), mix(corner_glows[2], corner_glows[3], p.x), p.y);
}
#endif

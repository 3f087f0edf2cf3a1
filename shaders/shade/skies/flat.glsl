// A flat picture: one face of a cube, or a photograph.
#include "shade/skies/sheet.glsl"

uniform mat3 axes;  // gives right, down and forward, scaled so that the picture's edges are where right = +-forward

vec3 on_sheet(vec3 direction) { return axes * direction; }

vec4 flat_picture(vec3 place) { return sheet(0.5 + 0.5 * place.xy / max(place.z, 1e-3)); }

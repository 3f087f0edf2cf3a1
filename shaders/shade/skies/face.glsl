// One of the user's six cube faces.
#include "shade/skies/flat.glsl"

vec3 sky_color(vec3 direction, float texel) { return flat_picture(on_sheet(direction)).rgb; }

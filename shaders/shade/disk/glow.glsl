// Gas that glows as a blackbody, and by Kirchhoff's law emits as much as it absorbs.
#include "shade/disk/spot.glsl"

vec4 surface(Spot spot) {
    float filament = filaments(spot.turns, spot.octaves, spot.hit.w, polar_blur(spot));
    float opacity = 1.0 - exp(-depth * spot.gas.z * clumping(filament));
    return opacity * vec4(blackbody(spot.gas.x + heating(filament), spot.log_shift), 1.0);
}

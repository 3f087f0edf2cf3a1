// Short strokes along the light's electric field: straight ticks on a square grid, or curved lines from scattered seeds.
// Each stroke is a row of quads, and each vertex follows the field from the stroke's seed to its own place.
#include "common/noise.glsl"
#include "radio/stokes_map.glsl"

uniform ivec3 seeds;      // the first column and row, counted from the picture's center, and the number of columns
uniform vec3 seed_grid;   // the picture's center, and the distance between seeds, in pixels
uniform float scatter;    // of a seed, as a share of that distance
uniform int pieces;       // in each half of a stroke
uniform vec2 stroke;      // its greatest half length and its half width, in pixels
uniform vec2 target_size;

out vec4 place;  // the pixels along and across the stroke from its seed, its half length, and its opacity

const float FAINTEST = 0.08, FULL = 0.5;  // polarized light, as a share of the top of the color map

// The unit direction of the electric field on the screen, on the side of `before`. Its angle is half that of Q + iU.
vec2 direction_at(vec2 pixel, vec2 before) {
    vec2 twice = stokes_at(pixel).yz;
    float polarized = length(twice);
    vec2 half_angle = twice.x > 0.0 ? vec2(polarized + twice.x, twice.y) : vec2(twice.y, polarized - twice.x);
    vec2 direction = polarized > 1e-6 ? -normalize(half_angle).yx : before;
    return dot(direction, before) < 0.0 ? -direction : direction;
}

void main() {
    int quad = gl_VertexID / 6, corner = gl_VertexID % 6, number = quad / (2 * pieces);
    int joint = quad % (2 * pieces) - pieces + ((0x32 >> corner) & 1);  // counted from the seed
    float side = float((0x2C >> corner) & 1) * 2.0 - 1.0;
    ivec2 cell = seeds.xy + ivec2(number % seeds.z, number / seeds.z);
    vec3 chance = random3(uint(cell.x + 4096) * 8191u + uint(cell.y + 4096));
    vec2 at = seed_grid.xy + seed_grid.z * (vec2(cell) + 0.5 + scatter * (chance.xy - 0.5));
    float strength = smoothstep(FAINTEST, FULL, length(stokes_at(at).yz));
    float reach = stroke.x * mix(0.35, 1.0, strength), way = joint < 0 ? -1.0 : 1.0;
    float stride = way * (reach + 2.0 * stroke.y) / float(pieces);
    vec2 direction = direction_at(at, vec2(0.8, 0.6));
    for (int k = 0; k < abs(joint) && strength > 0.0; k++) {
        if (pieces > 1) direction = direction_at(at + 0.5 * stride * direction, direction);
        at += stride * direction;
    }
    float across = side * (2.0 * stroke.y + 1.0);
    place = vec4(float(abs(joint)) * stride, across, reach, min(5.0 * strength, 1.0));
    at += across * vec2(-direction.y, direction.x);
    gl_Position = strength > 0.0 ? vec4(2.0 * at / target_size - 1.0, 0.0, 1.0) : vec4(3.0, 3.0, 0.0, 1.0);
}
